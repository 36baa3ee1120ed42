//! Why a database cannot be used.

use std::path::{Path, PathBuf};

pub(super) type Result<T, E = DatabaseError> = std::result::Result<T, E>;

/// Why a database cannot be used. Each message gives the cause and then the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants")]
pub enum DatabaseError {
    #[error(
        "{} was saved by a newer Tabshell or plugin (format {found}) and was left as it is. Update Tabshell or the plugin to open it.",
        path.display()
    )]
    Newer { path: PathBuf, found: u32 },
    #[error(
        "{} is damaged: {source}. Restore it from a backup, or move it away to start afresh.",
        path.display()
    )]
    Damaged { path: PathBuf, source: rusqlite::Error },
    #[error(
        "{} has been emptied. Restore it from a backup, or move it away to start afresh.",
        .0.display()
    )]
    Emptied(PathBuf),
    #[error("Cannot open {}: {reason}. Check its permissions and the free disk space.", path.display())]
    Open { path: PathBuf, reason: String },
    #[error("Cannot write {}: {source}. Check that its folder exists and is writable.", path.display())]
    Write { path: PathBuf, source: std::io::Error },
    #[error("{} is read-only, so nothing can be changed. Make it writable and try again.", .0.display())]
    ReadOnly(PathBuf),
    #[error(
        "The database failed: {0}. Nothing was changed. Check the free disk space and try again."
    )]
    Sqlite(#[from] rusqlite::Error),
}

impl DatabaseError {
    /// Whether the file is unusable, so that only a backup can recover its data.
    pub fn needs_backup(&self) -> bool {
        matches!(self, Self::Damaged { .. } | Self::Emptied(_))
    }

    /// Classifies an error from the first reading of the database at `path`.
    pub(super) fn while_opening(self, path: &Path) -> Self {
        use rusqlite::ErrorCode::{DatabaseCorrupt, NotADatabase, Unknown};
        let path = path.to_owned();
        match self {
            Self::Newer { found, .. } => Self::Newer { path, found },
            Self::Sqlite(source) => match source.sqlite_error_code() {
                // SQLite has no error code for a missing table or an unreadable value.
                None | Some(DatabaseCorrupt | NotADatabase | Unknown) => {
                    Self::Damaged { path, source }
                }
                Some(_) => Self::Open { path, reason: source.to_string() },
            },
            other => other,
        }
    }
}
