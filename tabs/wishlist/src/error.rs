//! The crate's error type.

use std::path::PathBuf;
use tab_kit::database::DatabaseError;

/// A result whose error is this crate's [`Error`] by default.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error, worded for the user: first the cause, then what to do.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Invalid(String),
    #[error("“{0}” is already on the wishlist. Edit that entry instead.")]
    Duplicate(String),
    #[error("That game was removed from the wishlist in the meantime. Add it again.")]
    Gone,
    #[error("The import was cancelled. Nothing was changed.")]
    Cancelled,
    #[error("Steam: {0}")]
    Steam(#[from] tab_kit::http::HttpError),
    #[error("Cannot import {name}: {reason}")]
    Import { name: String, reason: String },
    #[error("Cannot write {}: {source}. Check that its folder exists and is writable.", path.display())]
    Write { path: PathBuf, source: std::io::Error },
    #[error(transparent)]
    Database(#[from] DatabaseError),
}

impl Error {
    /// Whether the database is unusable, so that only a backup can recover the wishlist.
    pub fn needs_backup(&self) -> bool {
        matches!(self, Self::Database(error) if error.needs_backup())
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error.into())
    }
}
