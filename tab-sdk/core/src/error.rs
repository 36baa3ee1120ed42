//! The error type of calls between plugins. It wraps `Fault`, the form that an error has on the
//! wire.

use std::fmt;
use tab_compose::BoxError;
use tab_protocol::message::Fault;
pub use tab_protocol::message::FaultKind as ErrorKind;

/// A result whose error can cross from one plugin to another.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. `?` turns any standard error into one.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Fault);

impl Error {
    /// An error with a message for the user. Name the cause and the remedy.
    pub fn new(message: impl fmt::Display) -> Self {
        Self(Fault::new(ErrorKind::Failed, message))
    }

    /// The error of an optional method that a provider does not implement.
    pub(crate) fn unsupported(method: &str) -> Self {
        Self(Fault::new(ErrorKind::Unsupported, format!("this provider has no method {method:?}")))
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    #[doc(hidden)]
    pub fn from_fault(fault: Fault) -> Self {
        Self(fault)
    }

    #[doc(hidden)]
    pub fn into_fault(self) -> Fault {
        self.0
    }
}

// `Error` must not implement `std::error::Error`, or this impl would overlap with `From<T> for T`.
impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        let mut message = error.to_string();
        for cause in std::iter::successors(error.source(), |cause| cause.source()) {
            let cause = cause.to_string();
            if !message.contains(&cause) {
                message = format!("{message}: {cause}");
            }
        }
        Self::new(message)
    }
}

impl From<Error> for BoxError {
    fn from(error: Error) -> Self {
        error.to_string().into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}
