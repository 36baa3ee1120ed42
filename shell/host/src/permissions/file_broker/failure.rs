//! Describes a write-back that has failed, and keeps its content.
//!
//! The content is kept at once in a lasting folder, so that it survives even if the app is killed.
//! The kept file is deleted when a retry succeeds.

use super::copy_in::Version;
use crate::{
    platform,
    store::{
        OpenFile,
        files::{Durability, folder_of, write_atomically},
    },
};
use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

/// A copy whose last write-back failed.
pub(super) struct Failure {
    /// The file that keeps the content, and the version of the copy that it holds.
    kept: Option<(PathBuf, Version)>,
    /// `None` if the content is unreadable or too large, so that it cannot be kept.
    pub version: Option<Version>,
    pub description: String,
}

pub(super) fn copy_content(copy: &OpenFile, destination: &mut File) -> io::Result<()> {
    // The plugin may still be appending. That changes the version, so the rest is written later.
    let mut content = io::Read::take(copy.reader()?, copy.metadata().len());
    io::copy(&mut content, destination).map(drop)
}

impl Failure {
    /// Keeps the content of `copy`, and reuses the file from an `earlier` failure if possible.
    pub fn new(
        copy: &OpenFile,
        target: &Path,
        error: &io::Error,
        earlier: Option<Self>,
        unsaved_folder: &Path,
    ) -> Self {
        let version = Version::of(copy.metadata());
        let earlier = earlier.and_then(|failure| failure.kept);
        let keep_in = |folder: &Path| keep_in_new_folder(copy, target, folder);
        let kept = match earlier.clone() {
            Some((path, kept_version)) if kept_version == version => Ok(path),
            Some((path, _)) => keep_at(copy, &path).map(|()| path),
            // If a full disk is the cause, the temporary folder may be on another one.
            None => keep_in(unsaved_folder).or_else(|_| keep_in(&std::env::temp_dir())),
        };
        let outcome = match &kept {
            Ok(path) => format!("The new content is kept in {}", path.display()),
            Err(error) => format!("The new content could not be kept elsewhere either: {error}"),
        };
        let description = format!("cannot write {}: {error}. {outcome}", target.display());
        Self {
            kept: kept.ok().map(|path| (path, version)).or(earlier),
            version: Some(version),
            description,
        }
    }

    /// A failure whose content cannot be kept. The file from an `earlier` failure stays.
    pub fn without_content(target: &Path, reason: &str, earlier: Option<Self>) -> Self {
        let description = format!("cannot write {}: {reason}", target.display());
        Self { kept: earlier.and_then(|failure| failure.kept), version: None, description }
    }

    pub fn is_kept(&self) -> bool {
        self.kept.as_ref().is_some_and(|(_, version)| Some(*version) == self.version)
    }

    pub fn delete_kept_file(&self) {
        if let Some((path, _)) = &self.kept {
            // A file that is left behind does no harm.
            let _ = fs::remove_file(path).and_then(|()| fs::remove_dir(folder_of(path)));
        }
    }
}

/// Each kept file gets a folder of its own, so that it can have its original name.
fn keep_in_new_folder(copy: &OpenFile, target: &Path, parent: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(parent)?;
    let prefix = jiff::Timestamp::now().strftime("%Y-%m-%d-").to_string();
    let folder = tempfile::Builder::new().prefix(&prefix).tempdir_in(parent)?;
    platform::make_private(folder.path())?;
    let name = target.file_name().unwrap_or_default();
    keep_at(copy, &folder.path().join(name))?;
    Ok(folder.keep().join(name))
}

fn keep_at(copy: &OpenFile, path: &Path) -> io::Result<()> {
    write_atomically(path, Durability::Kept, |file| copy_content(copy, file))
}
