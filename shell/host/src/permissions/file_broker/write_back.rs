//! Writes a plugin's changes to its copies back to the user's files.
//!
//! A file that another program has changed in the meantime is never replaced. That counts as a
//! [`Failure`], so both versions survive.

use super::{
    copy_in::{ContentStamp, CopiedFile, MAX_BYTES, MAX_FILES, Version, list},
    failure::{Failure, copy_content},
};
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
    io,
    path::{Path, PathBuf},
};

/// A folder's copy with more entries than this is not even listed. Below it, only the files that
/// exceed the limits are refused.
const MAX_LISTED: usize = 10 * MAX_FILES;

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

/// The files and bytes in one original, as far as the broker has copied or written them.
struct Usage {
    files: usize,
    bytes: u64,
}

/// The copies that a plugin may change. Each is identified by its path in the private folder.
#[derive(Default)]
pub(super) struct WritableCopies {
    originals: BTreeMap<PathBuf, Original>,
    /// The version of each copy that needs no write-back. `None` is a failure without content,
    /// which has been given up.
    synced: HashMap<PathBuf, Option<Version>>,
    /// Each copy's original, as it was when it was last copied or written.
    stamps: HashMap<PathBuf, ContentStamp>,
    failures: BTreeMap<PathBuf, Failure>,
    events: Vec<WriteBackEvent>,
}

impl WritableCopies {
    pub fn add(&mut self, copy: PathBuf, original: Original, files: Vec<CopiedFile>) {
        self.stamps.retain(|path, _| !path.starts_with(&copy));
        self.synced.retain(|path, version| version.is_some() || *path != copy);
        self.originals.insert(copy, original);
        for file in files {
            self.stamps.insert(file.path.clone(), file.original);
            self.synced.insert(file.path, Some(file.version));
        }
    }

    /// Stops retrying the files at or under `copy`, which are about to be replaced. Fails if one of
    /// them is the only place that has its content.
    pub fn release(&mut self, copy: &Path) -> io::Result<()> {
        let mut affected = self.failures.iter().filter(|(path, _)| path.starts_with(copy));
        let could_be_kept = |failure: &Failure| failure.version.is_some() && !failure.is_kept();
        if let Some((_, failure)) = affected.find(|(_, failure)| could_be_kept(failure)) {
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
        let mut earlier = std::mem::take(&mut self.failures);
        let originals = std::mem::take(&mut self.originals);
        for (staged, original) in &originals {
            let copies = original.copies_and_targets(root, staged);
            let mut is_too_large = copies.is_err();
            let mut usage = self.usage_of(staged);
            for (copy, target) in copies.unwrap_or_default() {
                let file = match root.open_beneath(&copy) {
                    Ok(file) => file,
                    Err(error) if is_gone(&error) => continue,
                    Err(error) => {
                        let reason = format!(
                            "the plugin's copy cannot be read: {error}; tell the plugin's author"
                        );
                        self.refuse(copy, &target, &reason, &mut earlier);
                        continue;
                    }
                };
                let version = Some(Version::of(file.metadata()));
                if !file.metadata().is_file() || self.synced.get(&copy) == Some(&version) {
                    continue;
                }
                let stamp = self.stamps.get(&copy).copied();
                if !usage.try_replace(stamp, file.metadata().len()) {
                    is_too_large = true;
                    continue;
                }
                // A file that was staged both alone and in its folder is visited twice.
                let failure = earlier.remove(&copy).or(self.failures.remove(&copy));
                match original.write(&file, &target, stamp, sensitive_paths) {
                    Ok(stamp) => {
                        self.stamps.insert(copy.clone(), stamp);
                        self.synced.insert(copy, version);
                        if let Some(failure) = failure {
                            failure.delete_kept_file();
                            self.events.push(WriteBackEvent::Recovered(target));
                        }
                    }
                    Err(error) => self.fail(copy, failure, |failure| {
                        Failure::new(&file, &target, &error, failure, &original.unsaved_folder)
                    }),
                }
            }
            if is_too_large {
                let reason = format!(
                    "a confined plugin can save at most 1 GiB and {MAX_FILES} files there, and what \
                     exceeds that is not saved; give the plugin access to it on the Plugins page"
                );
                self.refuse(staged.clone(), &original.real_path, &reason, &mut earlier);
            }
        }
        self.originals = originals;
    }

    /// Files whose copies the plugin has deleted count too, because their originals stay.
    fn usage_of(&self, staged: &Path) -> Usage {
        let stamps = self.stamps.iter().filter(|(copy, _)| copy.starts_with(staged));
        let sizes = stamps.map(|(_, stamp)| stamp.size);
        Usage { files: sizes.clone().count(), bytes: sizes.sum() }
    }

    /// Records that `copy` can be neither written nor kept, unless that has been given up.
    fn refuse(
        &mut self,
        copy: PathBuf,
        target: &Path,
        reason: &str,
        earlier: &mut BTreeMap<PathBuf, Failure>,
    ) {
        if self.synced.get(&copy) != Some(&None) {
            let failure = earlier.remove(&copy).or(self.failures.remove(&copy));
            self.fail(copy, failure, |failure| Failure::without_content(target, reason, failure));
        }
    }

    /// Records the failure that `renew` makes of the `earlier` one. The user is told of the first,
    /// and again if that changes whether there is content to keep.
    fn fail(
        &mut self,
        copy: PathBuf,
        earlier: Option<Failure>,
        renew: impl FnOnce(Option<Failure>) -> Failure,
    ) {
        let had_content = earlier.as_ref().map(|failure| failure.version.is_some());
        let failure = renew(earlier);
        if had_content != Some(failure.version.is_some()) {
            self.events.push(WriteBackEvent::Failed(failure.description.clone()));
        }
        self.failures.insert(copy, failure);
    }
}

/// Whether the plugin has deleted the copy, or has replaced it with something that has no content.
fn is_gone(error: &io::Error) -> bool {
    use io::ErrorKind::{InvalidInput, NotADirectory, NotFound};
    matches!(error.kind(), NotFound | NotADirectory | InvalidInput)
}

impl Usage {
    /// Counts a file of `size` bytes in place of the `old` one, if that is within the limits.
    fn try_replace(&mut self, old: Option<ContentStamp>, size: u64) -> bool {
        let files = self.files + usize::from(old.is_none());
        let bytes = self.bytes.saturating_sub(old.map_or(0, |old| old.size)).saturating_add(size);
        let fits = files <= MAX_FILES && bytes <= MAX_BYTES;
        if fits {
            *self = Self { files, bytes };
        }
        fits
    }
}

impl Original {
    /// Each file or unreadable entry that the plugin has at `staged`, with the path that it is
    /// written back to. Fails if there are too many to list.
    fn copies_and_targets(
        &self,
        root: &OpenFile,
        staged: &Path,
    ) -> io::Result<Vec<(PathBuf, PathBuf)>> {
        let folder = match root.open_beneath(staged) {
            Ok(folder) if self.is_folder => folder,
            _ => return Ok(vec![(staged.into(), self.real_path.clone())]),
        };
        let listing = list(&folder, MAX_LISTED)?;
        let paths = listing.files.into_iter().map(|(path, _)| path).chain(listing.unreadable);
        Ok(paths.map(|path| (staged.join(&path), self.real_path.join(&path))).collect())
    }

    /// Replaces `target`, unless it differs from `expected`. Returns the new file's stamp.
    fn write(
        &self,
        copy: &OpenFile,
        target: &Path,
        expected: Option<ContentStamp>,
        sensitive_paths: &SensitivePaths,
    ) -> io::Result<ContentStamp> {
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
        check_unchanged(&path, expected)?;
        write_atomically(&path, Durability::Kept, |file| {
            copy_content(copy, file)?;
            // Writing to the disk takes long enough for another edit.
            file.sync_all()?;
            check_unchanged(&path, expected)
        })?;
        Ok(ContentStamp::of(&path.symlink_metadata()?))
    }
}

/// A file that has been deleted passes, because writing it loses nothing.
fn check_unchanged(path: &Path, expected: Option<ContentStamp>) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(found) if Some(ContentStamp::of(&found)) != expected => Err(io::Error::other(
            "it was changed after the plugin got its copy, so it is left as it is",
        )),
        _ => Ok(()),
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
