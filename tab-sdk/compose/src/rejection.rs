//! The reasons why a part cannot be used, as serializable data and as text.

use crate::definition::{ImportDef, Policy};
use serde::Serialize;
use std::{fmt, sync::Arc};

/// The longest chain of imports that a container follows.
///
/// A part that needs a longer chain is rejected.
pub const MAX_DEPTH: usize = 1000;

/// A part that cannot be created, and the reason.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// The id of the rejected part.
    pub part: Arc<str>,
    /// The immediate reason.
    pub cause: Cause,
    /// The id of the part that is the root cause. It may be the rejected part itself.
    pub root: Arc<str>,
}

impl Rejection {
    /// A rejection whose root cause is the part itself.
    pub(crate) fn root_cause(part: &Arc<str>, cause: Cause) -> Self {
        Self { part: part.clone(), cause, root: part.clone() }
    }
}

/// The reason for a [`Rejection`], or for an import that gets no export.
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
    /// The part's constructor returned an error or panicked.
    Failed {
        /// The message of the error or the panic.
        message: String,
    },
    /// The part depends on a chain of more than [`MAX_DEPTH`] imports.
    TooDeep,
}

/// An export that has the contract id that an import asks for, but does not match the import.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NearMiss {
    /// The part that exports it.
    pub part: Arc<str>,
    /// The reason why it does not match.
    pub mismatch: Mismatch,
}

/// The reason why a [`NearMiss`] does not match.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mismatch {
    /// The export has a different major version, given here.
    Version(u32),
    /// The export has a different name, given here, or has no name.
    Name(Option<String>),
    /// The exporting part has an incompatible creation policy, given here.
    Policy(Policy),
    /// The export lacks this metadata key.
    Metadata(String),
    /// The exporting part is switched off, for this reason.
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
                for near_miss in near_misses {
                    write!(f, "; {near_miss}")?;
                }
                Ok(())
            }
            Self::Ambiguous { import, candidates } => {
                write!(f, "{import} has several providers ({}); choose one", candidates.join(", "))
            }
            Self::Dependency { import, provider } => {
                write!(f, "{import} comes from {provider}, which is rejected")
            }
            Self::Cycle { path } => {
                f.write_str("its imports form a cycle (")?;
                for part in path.iter() {
                    write!(f, "{part} -> ")?;
                }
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
