//! The types with which a plugin asks for files that the user names or picks.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// What a plugin does with a file or a folder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FileAccess {
    /// It only reads.
    #[default]
    Read,
    /// It reads and writes.
    Write,
}

/// An argument of a command that names a file or a folder. See
/// [`Subcommand::file_arguments`](crate::services::Subcommand::file_arguments).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FileArgument {
    /// The path as the user typed it: a whole argument, or the value in `--option=value`.
    pub path: PathBuf,
    /// What the command does with it.
    pub access: FileAccess,
    /// Whether it is a folder.
    pub folder: bool,
}

impl FileArgument {
    /// A file that the command reads.
    pub fn read(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), access: FileAccess::Read, folder: false }
    }

    /// A file that the command creates or changes.
    pub fn write(path: impl Into<PathBuf>) -> Self {
        Self { access: FileAccess::Write, ..Self::read(path) }
    }

    /// Makes the argument a folder, which must exist.
    pub fn folder(self) -> Self {
        Self { folder: true, ..self }
    }
}
