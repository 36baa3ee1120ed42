//! Why a part cannot be used, as data.

use crate::{ImportDef, MAX_DEPTH, Policy};
use serde::Serialize;
use std::{fmt, sync::Arc};

/// A part that cannot be created.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// Its id.
    pub part: Arc<str>,
    /// The immediate reason.
    pub cause: Cause,
    /// The part where the trouble starts, which may be this one.
    pub root: Arc<str>,
}

impl Rejection {
    pub(crate) fn at_root(part: &Arc<str>, cause: Cause) -> Self {
        Self { part: part.clone(), cause, root: part.clone() }
    }
}

/// The reason for a [`Rejection`], or for an import left empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// Nothing matches an import.
    Missing {
        /// The import.
        import: ImportDef,
        /// Up to eight exports that almost match.
        near_misses: Vec<NearMiss>,
    },
    /// Several exports match an import that takes one.
    Ambiguous {
        /// The import.
        import: ImportDef,
        /// The parts that match.
        candidates: Vec<Arc<str>>,
    },
    /// The part that would match is itself rejected.
    Dependency {
        /// The import.
        import: ImportDef,
        /// The rejected part.
        provider: Arc<str>,
    },
    /// The part would have to exist before it can be created.
    Cycle {
        /// Each part imports the next, and the last imports the first.
        path: Arc<[Arc<str>]>,
    },
    /// Its constructor returned an error or panicked.
    Failed {
        /// What it said.
        message: String,
    },
    /// It tops a chain of more than [`MAX_DEPTH`] imports.
    TooDeep,
}

/// An export that would match an import but for one thing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NearMiss {
    /// The part that exports it.
    pub part: Arc<str>,
    /// What differs.
    pub mismatch: Mismatch,
}

/// What keeps a [`NearMiss`] from matching.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mismatch {
    /// It has this other major version.
    Version(u32),
    /// It has this other name, or none.
    Name(Option<String>),
    /// Its part has this creation policy.
    Policy(Policy),
    /// It lacks this metadata key.
    Metadata(String),
    /// Its part is switched off, for this reason.
    Unavailable(String),
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is rejected: {}", self.part, self.cause)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing { import, near_misses } => {
                write!(f, "nothing provides {import}")?;
                near_misses.iter().try_for_each(|miss| write!(f, "; {miss}"))
            }
            Self::Ambiguous { import, candidates } => {
                write!(f, "{import} has several providers ({}); choose one", candidates.join(", "))
            }
            Self::Dependency { import, provider } => {
                write!(f, "{import} comes from {provider}, which is rejected")
            }
            Self::Cycle { path } => {
                f.write_str("its imports form a cycle (")?;
                path.iter().try_for_each(|part| write!(f, "{part} -> "))?;
                write!(f, "{}); make one of them lazy", path.first().map_or("", |part| part))
            }
            Self::Failed { message } => write!(f, "its constructor failed: {message}"),
            Self::TooDeep => {
                write!(f, "it tops a chain of more than {MAX_DEPTH} imports; shorten the chain")
            }
        }
    }
}

impl fmt::Display for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = &self.part;
        match &self.mismatch {
            Mismatch::Version(version) => write!(f, "{part} exports version {version}"),
            Mismatch::Name(Some(name)) => write!(f, "{part} exports it under the name {name:?}"),
            Mismatch::Name(None) => write!(f, "{part} exports it with no name"),
            Mismatch::Policy(policy) => write!(f, "{part} exports it, but is {policy}"),
            Mismatch::Metadata(key) => write!(f, "{part} exports it without the metadata {key:?}"),
            Mismatch::Unavailable(reason) => write!(f, "{part} exports it, but {reason}"),
        }
    }
}
