//! The library's error type.

use std::path::PathBuf;

/// A result with the library's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure. Each message is written for the user, and gives the cause and then the remedy.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("The game library {} cannot be opened: {cause}. \
         Check its permissions; if it is damaged, restore it from a backup or move it away to start afresh.", path.display())]
    Unopenable { path: PathBuf, cause: String },
    #[error("The game library {} has been emptied. \
         Restore it from a backup, or move it away to start afresh.", .0.display())]
    Emptied(PathBuf),
    #[error("The game library {} was written by a newer Tabshell \
         (format {found}; this one reads up to {known}). Update Tabshell. The file is unchanged.", path.display())]
    Newer { path: PathBuf, found: u32, known: u32 },
    #[error(
        "The game library could not be read or written: {0}. Nothing was changed. Check the disk's free space and try again."
    )]
    Database(#[from] rusqlite::Error),
    #[error("A path is not valid Unicode ({0}). Rename the file and try again.")]
    Encoding(#[from] serde_json::Error),
    #[error("That game is no longer in the library.")]
    NoSuchGame,
    #[error("{0}")]
    Invalid(String),
    #[error("{title} could not be started: {cause}")]
    Launch { title: String, cause: String },
}
