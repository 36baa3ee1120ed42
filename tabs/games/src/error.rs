//! The library's error type.

use tab_kit::database::DatabaseError;

/// A result with the library's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure. Each message is written for the user, and gives the cause and then the remedy.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Database(#[from] DatabaseError),
    #[error("A path is not valid Unicode ({0}). Rename the file and try again.")]
    Encoding(#[from] serde_json::Error),
    #[error("That game is no longer in the library.")]
    NoSuchGame,
    #[error("{0}")]
    Invalid(String),
    #[error("{title} could not be started: {cause}")]
    Launch { title: String, cause: String },
    #[error("{0} is already running.")]
    AlreadyRunning(String),
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error.into())
    }
}
