//! The crate's error types.

use crate::rejection::{Cause, Rejection};
use std::sync::Arc;

/// The error type of a part's constructor.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// A result whose error is the container's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a query or a change failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No export matches, or several do.
    #[error("{0}")]
    Unresolved(Box<Cause>),
    /// The requested part or a dependency of it cannot be created. This holds the root cause.
    #[error("{0}")]
    Rejected(Box<Rejection>),
    /// The part behind a lazy import or a factory is no longer usable.
    #[error("{0} was removed, replaced or rejected; import it again")]
    Gone(Arc<str>),
    /// The export has the contract's id, but a different Rust type.
    #[error("the export is no `{0}`; give each contract an id of its own")]
    WrongType(&'static str),
    /// A constructor took more imports than its part declares.
    #[error("a constructor took an import that its part does not declare")]
    Undeclared,
    /// A batch added a part whose id is already in use.
    #[error("there is already a part {0}; remove it in the same batch to replace it")]
    DuplicatePart(Arc<str>),
    /// A batch named a part that is not in the container.
    #[error("there is no part {0}")]
    UnknownPart(Arc<str>),
    /// An `on_changing` callback refused the change, or itself tried to change the container.
    #[error("the change was refused: {0}")]
    Refused(Arc<str>),
    /// A directory catalog or a provider failed.
    #[error("{0}")]
    Source(Arc<str>),
    /// The container has been dropped.
    #[error("the container has been dropped")]
    Closed,
}

impl Error {
    /// The error for a part that is itself the root cause of its rejection.
    pub(crate) fn rejected(part: &Arc<str>, cause: Cause) -> Self {
        Self::Rejected(Box::new(Rejection::root_cause(part, cause)))
    }
}
