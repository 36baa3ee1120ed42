//! Why an index could not be fetched, trusted or changed.

use std::{io, path::Path};

pub type Result<T> = std::result::Result<T, Error>;

/// A failure, worded for the user. `file` is a path within the index.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// No connection could be made.
    #[error("cannot fetch {file}: {reason}")]
    Unreachable { file: String, reason: String },
    #[error("cannot fetch {file}: {reason}")]
    FetchFailed { file: String, reason: String },
    #[error("cannot fetch {file}: there is no such file; check the index's address")]
    NotFound { file: String },
    #[error("cannot fetch {file}: the download stalled; try again later")]
    Stalled { file: String },
    #[error("{file} is refused: it is larger than the {limit} bytes that it may have")]
    TooLarge { file: String, limit: u64 },
    #[error("{file} is refused: the server redirects to {target}, which is not a web address")]
    BadRedirect { file: String, target: String },
    #[error("the download was cancelled")]
    Cancelled,
    #[error("{file} is refused: {reason}; it may have been changed after it was signed")]
    BadSignature { file: String, reason: String },
    #[error("{file} is refused: it is signed by {signer}, a key that is not allowed to sign it")]
    WrongSigner { file: String, signer: String },
    #[error(
        "the index's keys do not match the fingerprint {expected}; check the link with its publisher"
    )]
    WrongFingerprint { expected: String },
    #[error("{file} is refused: its size or SHA-256 hash differs from what was signed")]
    Changed { file: String },
    #[error("the index is refused: it is older than one that was seen before; try again later")]
    Older,
    #[error("the index is refused: it has the serial of the last one, but other contents")]
    SameSerial,
    #[error("the index is refused: it is not the one that was at this address before")]
    OtherIndex,
    #[error(
        "the index is refused: it expires more than two years from now; check the system's clock, or ask its publisher to renew it"
    )]
    DistantExpiry,
    #[error("{file} has a newer format ({format}); update the app")]
    NewerFormat { file: String, format: u64 },
    #[error("{file} is malformed: {reason}")]
    Malformed { file: String, reason: String },
    /// A request that cannot be carried out. The text has the cause and the remedy.
    #[error("{0}")]
    Invalid(String),
    #[error("cannot {verb} {path}: {error}")]
    Io { verb: &'static str, path: String, error: io::Error },
}

impl Error {
    /// Whether the index could not be reached. A server that fails after that does not count.
    pub fn is_offline(&self) -> bool {
        matches!(self, Self::Unreachable { .. })
    }

    pub(crate) fn io(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Io { verb, path: path.display().to_string(), error }
    }

    pub(crate) fn malformed(file: &str, reason: impl ToString) -> Self {
        Self::Malformed { file: file.into(), reason: reason.to_string() }
    }
}
