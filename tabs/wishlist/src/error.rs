//! The crate's error type.

use std::path::{Path, PathBuf};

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
    #[error(
        "{} was saved by a newer Tabshell (format {found}) and was left as it is. Update Tabshell to open it.",
        path.display()
    )]
    NewerDatabase { path: PathBuf, found: u32 },
    #[error(
        "{} is damaged: {source}. Restore it from a backup, or move it away to start an empty wishlist.",
        path.display()
    )]
    Damaged { path: PathBuf, source: rusqlite::Error },
    #[error(
        "{} has been emptied, though it held a wishlist. Restore it from a backup, or move it away to start an empty wishlist.",
        .0.display()
    )]
    Emptied(PathBuf),
    #[error("Cannot open {}: {reason}. Check its permissions and the free disk space.", path.display())]
    Open { path: PathBuf, reason: String },
    #[error("{} is read-only, so the wishlist cannot be changed. Make it writable and try again.", .0.display())]
    ReadOnly(PathBuf),
    #[error(
        "The wishlist database failed: {0}. Nothing was changed. Check the free disk space and try again."
    )]
    Database(#[from] rusqlite::Error),
}

impl Error {
    /// Whether the database is unusable, so that only a backup can recover the wishlist.
    pub fn needs_backup(&self) -> bool {
        matches!(self, Self::Damaged { .. } | Self::Emptied(_))
    }

    /// Converts a generic SQLite error that occurred while opening `path` into a specific error.
    pub fn while_opening(self, path: &Path) -> Self {
        use rusqlite::ErrorCode::{DatabaseCorrupt, NotADatabase, Unknown};
        let Self::Database(source) = self else { return self };
        let path = path.to_owned();
        match source.sqlite_error_code() {
            // SQLite has no error code for a missing table or an unreadable value.
            None | Some(DatabaseCorrupt | NotADatabase | Unknown) => Self::Damaged { path, source },
            Some(_) => Self::Open { path, reason: source.to_string() },
        }
    }
}
