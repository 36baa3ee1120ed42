use crate::{Cause, Rejection};
use std::sync::Arc;

/// What a constructor may fail with.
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
    /// The part asked for, or one that it needs, cannot be created. This holds the root cause.
    #[error("{0}")]
    Rejected(Box<Rejection>),
    /// The part behind a lazy import or a factory is no longer usable.
    #[error("{0} was removed, replaced or rejected; import it again")]
    Gone(Arc<str>),
    /// The export has the contract's id, but another Rust type.
    #[error("the export is no `{0}`; give each contract an id of its own")]
    WrongType(&'static str),
    /// A constructor took more imports than its part declares.
    #[error("a constructor took an import that its part does not declare")]
    Undeclared,
    /// A batch added a part whose id is taken.
    #[error("there is already a part {0}; remove it in the same batch to replace it")]
    DuplicatePart(Arc<str>),
    /// A batch named a part that is not there.
    #[error("there is no part {0}")]
    UnknownPart(Arc<str>),
    /// A listener refused the change, or the change came from inside such a listener.
    #[error("the change was refused: {0}")]
    Refused(Arc<str>),
    /// A directory catalog or a provider could not do its work.
    #[error("{0}")]
    Source(Arc<str>),
    /// The container has been dropped.
    #[error("the container has been dropped")]
    Closed,
}
