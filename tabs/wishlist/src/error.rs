use std::path::PathBuf;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, worded for the user: the cause, then what to do.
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
    #[error("Cannot import {}: {reason}", path.display())]
    Import { path: PathBuf, reason: String },
    #[error("Cannot write {}: {source}. Check that its folder exists and is writable.", path.display())]
    Write { path: PathBuf, source: std::io::Error },
    #[error(
        "{} was saved by a newer Tabshell (format {found}) and was left as it is. Update Tabshell to open it.",
        path.display()
    )]
    NewerDatabase { path: PathBuf, found: u32 },
    #[error(
        "Cannot open {}: {source}. Restore the file from a backup, or move it away to start an empty wishlist.",
        path.display()
    )]
    Open { path: PathBuf, source: rusqlite::Error },
    #[error(
        "The wishlist database failed: {0}. Nothing was changed. Check the free disk space and try again."
    )]
    Database(#[from] rusqlite::Error),
}
