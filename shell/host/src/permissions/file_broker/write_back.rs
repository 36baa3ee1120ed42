//! Writes a plugin's changes to its copies back to the user's files.
//!
//! When a write fails, the new content is kept at once in a lasting folder, so that it survives even
//! if the app is killed. The kept file is deleted when a retry succeeds.

use super::copy_in::{Version, files_in};
use crate::{
    permissions::{AccessMode, SensitivePaths},
    platform,
    store::{
        OpenFile,
        files::{Durability, folder_of, write_atomically},
    },
};
use std::{
    collections::{BTreeMap, HashMap},
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

/// A file or folder of the user's that receives the plugin's changes.
pub(super) struct Original {
    /// Its path, without links, when it was staged.
    pub real_path: PathBuf,
    pub is_folder: bool,
    /// The folder in which to keep content that cannot be written.
    pub unsaved_folder: PathBuf,
}

/// Something about a write-back that the user should be told.
pub enum WriteBackEvent {
    /// A write has failed. The text gives the cause, and says where the content is kept.
    Failed(String),
    /// A retry has written this file.
    Recovered(PathBuf),
}

/// A copy whose last write-back failed.
struct Failure {
    /// The file that keeps the content, and the version of the copy that it holds.
    kept: Option<(PathBuf, Version)>,
    version: Version,
    description: String,
}

/// The copies that a plugin may change. Each is identified by its path in the private folder.
#[derive(Default)]
pub(super) struct WritableCopies {
    originals: BTreeMap<PathBuf, Original>,
    /// The version of each copy that needs no write-back.
    synced: HashMap<PathBuf, Version>,
    failures: BTreeMap<PathBuf, Failure>,
    events: Vec<WriteBackEvent>,
}

impl WritableCopies {
    pub fn add(&mut self, copy: PathBuf, original: Original, files: Vec<(PathBuf, Version)>) {
        self.originals.insert(copy, original);
        self.synced.extend(files);
    }

    /// Stops retrying the files at or under `copy`, which are about to be replaced. Fails if one of
    /// them is the only place that has its content.
    pub fn release(&mut self, copy: &Path) -> io::Result<()> {
        let mut affected = self.failures.iter().filter(|(path, _)| path.starts_with(copy));
        if let Some((_, failure)) = affected.find(|(_, failure)| !failure.is_kept()) {
            return Err(io::Error::other(failure.description.clone()));
        }
        self.failures.retain(|path, _| !path.starts_with(copy));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.originals.is_empty()
    }

    pub fn has_failures(&self) -> bool {
        !self.failures.is_empty()
    }

    pub fn take_events(&mut self) -> Vec<WriteBackEvent> {
        std::mem::take(&mut self.events)
    }

    /// Stops retrying, and returns the description of each failure. The kept files stay.
    pub fn give_up(&mut self) -> Vec<String> {
        let mut descriptions = Vec::new();
        for (copy, failure) in std::mem::take(&mut self.failures) {
            self.synced.insert(copy, failure.version);
            descriptions.push(failure.description);
        }
        descriptions
    }

    /// Atomically replaces each original whose copy has changed. No original is ever deleted.
    pub fn write_back(&mut self, root: &OpenFile, sensitive_paths: &SensitivePaths) {
        // A failure whose copy has gone is not retried. Its kept file stays.
        let mut earlier_failures = std::mem::take(&mut self.failures);
        for (staged, original) in &self.originals {
            for (copy, target) in original.copies_and_targets(root, staged) {
                // The plugin may have deleted the copy, or replaced it with something else.
                let Ok(file) = root.open_beneath(&copy) else { continue };
                let version = Version::of(file.metadata());
                if !file.metadata().is_file() || self.synced.get(&copy) == Some(&version) {
                    continue;
                }
                // A file that was staged both alone and in its folder is visited twice.
                let earlier = earlier_failures.remove(&copy).or(self.failures.remove(&copy));
                let Err(error) = original.write(&file, &target, sensitive_paths) else {
                    self.synced.insert(copy, version);
                    if let Some(failure) = earlier {
                        failure.delete_kept_file();
                        self.events.push(WriteBackEvent::Recovered(target));
                    }
                    continue;
                };
                let is_first = earlier.is_none();
                let kept = earlier.and_then(|failure| failure.kept);
                let failure = Failure::new(&file, &target, &error, kept, &original.unsaved_folder);
                if is_first {
                    self.events.push(WriteBackEvent::Failed(failure.description.clone()));
                }
                self.failures.insert(copy, failure);
            }
        }
    }
}

impl Original {
    /// Each file that the plugin has at `staged`, with the path that it is written back to.
    fn copies_and_targets(&self, root: &OpenFile, staged: &Path) -> Vec<(PathBuf, PathBuf)> {
        if !self.is_folder {
            return vec![(staged.into(), self.real_path.clone())];
        }
        let files = root.open_beneath(staged).and_then(|folder| files_in(&folder, usize::MAX));
        let files = files.unwrap_or_default().into_iter();
        files.map(|(file, _)| (staged.join(&file), self.real_path.join(&file))).collect()
    }

    fn write(
        &self,
        copy: &OpenFile,
        target: &Path,
        sensitive_paths: &SensitivePaths,
    ) -> io::Result<()> {
        // In a folder it is the plugin that chooses the names, and not the user.
        if self.is_folder && sensitive_paths.allows_escape(target, AccessMode::Write) {
            return Err(io::Error::other("a confined plugin may not change that"));
        }
        let base_path = if self.is_folder { &self.real_path } else { folder_of(&self.real_path) };
        let base = OpenFile::open(base_path)?;
        if base.real_path() != base_path {
            return Err(io::Error::other("its folder has been replaced by a link"));
        }
        let subfolder = folder_of(target).strip_prefix(base_path).map_err(io::Error::other)?;
        let folder = base.create_folders(subfolder)?;
        let path = folder.entry(target.file_name().unwrap_or_default());
        check_replaceable(&path)?;
        write_atomically(&path, Durability::Kept, |file| copy_content(copy, file))
    }
}

/// A rename replaces anything, whatever its permissions, so they have to be checked here.
pub(super) fn check_replaceable(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(old) if !old.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(old) if old.permissions().readonly() || !platform::may_write(path) => {
            Err(io::Error::other("it is read-only; make it writable, or choose another name"))
        }
        _ => Ok(()),
    }
}

fn copy_content(copy: &OpenFile, destination: &mut File) -> io::Result<()> {
    // The plugin may still be appending. That changes the version, so the rest is written later.
    let mut content = io::Read::take(copy.reader()?, copy.metadata().len());
    io::copy(&mut content, destination).map(drop)
}

impl Failure {
    /// Keeps the content of `copy`, and reuses the file from an `earlier` failure if possible.
    fn new(
        copy: &OpenFile,
        target: &Path,
        error: &io::Error,
        earlier: Option<(PathBuf, Version)>,
        unsaved_folder: &Path,
    ) -> Self {
        let version = Version::of(copy.metadata());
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
        Self { kept: kept.ok().map(|path| (path, version)).or(earlier), version, description }
    }

    fn is_kept(&self) -> bool {
        self.kept.as_ref().is_some_and(|(_, version)| *version == self.version)
    }

    fn delete_kept_file(&self) {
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
