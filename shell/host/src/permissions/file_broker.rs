//! Gives a sandboxed plugin copies of the files that the user picks, and writes changes back.
//!
//! A sandbox's rules cannot be widened once it runs. Files are therefore copied into the plugin's
//! private folder, each under its full original path. The plugin may be changing that folder, and
//! its granted ones, at any moment. So in both directions each file is opened once, as an
//! [`OpenFile`], and no link in those folders is followed.

mod copy_in;
mod failure;
mod write_back;

pub use write_back::WriteBackEvent;

use super::{AccessMode, SensitivePaths};
use crate::{
    concurrency::FolderWatcher,
    store::{
        OpenFile,
        files::{delete, folder_of, resolve},
    },
};
use copy_in::{copy_in, copy_stream};
use parking_lot::Mutex;
use std::{
    fs,
    io::{self, Read},
    path::{Component, Path, PathBuf},
    sync::Arc,
    thread,
    time::Duration,
};
use tempfile::TempDir;
use write_back::{Original, WritableCopies, check_replaceable};

const WRITABLE: &str = "own";
/// The mirrors of the file system in the private folder, which hold the copies.
const READ_ONLY_MIRROR: &str = "lent";
const WRITABLE_MIRROR: &str = "own/handed-over";
/// The time between retries of a failed write-back, while the plugin runs.
const RETRY_DELAY: Duration = Duration::from_secs(2);
/// The times between the last retries, for which a command or a closing window waits.
const FINAL_RETRY_DELAYS: [Duration; 2] = [Duration::from_millis(100), Duration::from_millis(400)];

/// Stages files in the private folder of one sandboxed helper.
pub struct FileBroker {
    folder: TempDir,
    sensitive_paths: Arc<SensitivePaths>,
    /// The paths that the sandbox lets the plugin read and write directly.
    read: Vec<PathBuf>,
    write: Vec<PathBuf>,
    /// Files are copied while this lock is held, so only one transfer runs at a time.
    copies: Mutex<WritableCopies>,
    watcher: Mutex<Option<FolderWatcher>>,
}

impl FileBroker {
    /// `folder` must have been prepared by [`Self::create_dirs`].
    pub(super) fn new(
        folder: TempDir,
        sensitive_paths: Arc<SensitivePaths>,
        read: Vec<PathBuf>,
        write: Vec<PathBuf>,
    ) -> Self {
        Self {
            folder,
            sensitive_paths,
            read,
            write,
            copies: Mutex::default(),
            watcher: Mutex::default(),
        }
    }

    /// Creates the subfolders that a private folder needs. This can be done ahead of time.
    pub fn create_dirs(folder: TempDir) -> io::Result<TempDir> {
        fs::create_dir_all(folder.path().join(WRITABLE)).map(|()| folder)
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    /// The plugin's temporary folder.
    pub(super) fn writable(&self) -> PathBuf {
        self.root().join(WRITABLE)
    }

    /// Whether the sandbox lets the plugin use `path` directly, without a copy.
    pub fn can_access(&self, path: &Path, mode: AccessMode) -> bool {
        self.allows(&resolve(path).0, mode)
    }

    /// Whether the sandbox lets the plugin read this file directly.
    pub fn can_read(&self, file: &OpenFile) -> bool {
        self.allows(file.real_path(), AccessMode::Read)
    }

    fn allows(&self, real: &Path, mode: AccessMode) -> bool {
        let is_under = |granted: &[PathBuf]| granted.iter().any(|root| real.starts_with(root));
        real.starts_with(resolve(&self.writable()).0)
            || is_under(&self.write)
            || mode == AccessMode::Read && is_under(&self.read)
    }

    /// Opens a file or folder that the user has chosen. A link that the plugin could have made is
    /// refused, unless it leads to something that the plugin can read anyway.
    pub fn open_original(&self, path: &Path) -> io::Result<OpenFile> {
        let real = self.resolve_original(path, AccessMode::Read)?;
        let file = OpenFile::open(path)?;
        if file.real_path() != real {
            return Err(io::Error::other("it changed while it was being opened; try again"));
        }
        Ok(file)
    }

    /// Resolves `path`, which need not exist, without letting the plugin redirect it.
    fn resolve_original(&self, path: &Path, mode: AccessMode) -> io::Result<PathBuf> {
        let (real, links) = resolve(path);
        let is_controlled = |link: &PathBuf| self.allows(link, AccessMode::Write);
        if links.iter().any(is_controlled) && !self.allows(&real, mode) {
            return Err(io::Error::other(format!(
                "it leads to {} through a link that the plugin could have made; choose that path \
                 itself if you mean it",
                real.display()
            )));
        }
        Ok(real)
    }

    /// Returns a path at which the plugin can read the file or folder, copying it if necessary.
    pub fn stage_read_only(&self, original: &Path) -> io::Result<PathBuf> {
        self.stage_for_reading(original, READ_ONLY_MIRROR)
    }

    /// Like [`Self::stage_read_only`], but a relative path from [`Self::working_folder`] leads to
    /// the copy. Changes to the copy are discarded.
    pub fn stage_without_write_back(&self, original: &Path) -> io::Result<PathBuf> {
        self.stage_for_reading(original, WRITABLE_MIRROR)
    }

    fn stage_for_reading(&self, original: &Path, mirror: &str) -> io::Result<PathBuf> {
        let staged = self.open_original(original).and_then(|file| self.stage_in(&file, mirror));
        staged.map_err(|error| failure("read", original, &error))
    }

    /// Returns a path at which the plugin can read this file. If a copy is necessary, it is made
    /// from the descriptor.
    pub fn stage_open_file(&self, file: &OpenFile) -> io::Result<PathBuf> {
        self.stage_in(file, READ_ONLY_MIRROR).map_err(|error| failure("read", file.path(), &error))
    }

    fn stage_in(&self, file: &OpenFile, mirror: &str) -> io::Result<PathBuf> {
        if self.can_read(file) {
            return Ok(file.real_path().into());
        }
        self.check_folder_has_no_secrets(file)?;
        let _guard = self.copies.lock();
        let copy = mirrored_path(mirror, file.path());
        copy_in(file, &OpenFile::open(self.root())?, &copy)?;
        Ok(self.root().join(copy))
    }

    /// Saves all of `stream` as a read-only copy of `name`, and returns the path of that copy.
    pub fn stage_stream(&self, name: &Path, stream: impl Read) -> io::Result<PathBuf> {
        let copy = mirrored_path(READ_ONLY_MIRROR, name);
        copy_stream(stream, None, &OpenFile::open(self.root())?, &copy)
            .map_err(|error| failure("read", name, &error))?;
        Ok(self.root().join(copy))
    }

    fn check_folder_has_no_secrets(&self, file: &OpenFile) -> io::Result<()> {
        if file.metadata().is_dir()
            && self.sensitive_paths.allows_escape(file.real_path(), AccessMode::Read)
        {
            let reason = "a plugin could escape from its sandbox with it; choose a narrower folder";
            return Err(io::Error::other(reason));
        }
        Ok(())
    }

    /// Fails if a file could not be saved at `path`, so that the user learns this before any work
    /// is done.
    pub fn check_saveable(path: &Path) -> io::Result<()> {
        let real = resolve(path).0;
        let checked = folder_of(&real).metadata().and_then(|_| check_replaceable(&real));
        checked.map_err(|error| failure("write", path, &error))
    }

    /// Returns a path at which the plugin can read and write the file or folder. A file need not
    /// exist. Content that cannot be written back is kept in `unsaved_folder`.
    pub fn stage_writable(&self, original: &Path, unsaved_folder: &Path) -> io::Result<PathBuf> {
        let stage = || {
            let real_path = self.resolve_original(original, AccessMode::Write)?;
            if self.allows(&real_path, AccessMode::Write) {
                return Ok(real_path);
            }
            let existing = match self.open_original(&real_path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => None,
                opened => Some(opened?),
            };
            let root = OpenFile::open(self.root())?;
            let copy = mirrored_path(WRITABLE_MIRROR, original);
            let mut copies = self.copies.lock();
            // Write back first, or the new copy would overwrite the plugin's earlier changes.
            copies.write_back(&root, &self.sensitive_paths);
            copies.release(&copy)?;
            root.create_folders(folder_of(&copy))?;
            let mut files = Vec::new();
            if let Some(existing) = &existing {
                self.check_folder_has_no_secrets(existing)?;
                files = copy_in(existing, &root, &copy)?;
            }
            let is_folder = existing.is_some_and(|file| file.metadata().is_dir());
            let unsaved_folder = unsaved_folder.into();
            copies.add(copy.clone(), Original { real_path, is_folder, unsaved_folder }, files);
            Ok(self.root().join(copy))
        };
        stage().map_err(|error| failure("use", original, &error))
    }

    /// The folder in which to run a command so that relative paths in its arguments still work.
    pub fn working_folder(&self, real: &Path) -> io::Result<PathBuf> {
        let folder = self.mirror_of_working_folder(real);
        fs::create_dir_all(&folder).map(|()| folder)
    }

    /// The path that [`Self::working_folder`] creates.
    pub(super) fn mirror_of_working_folder(&self, real: &Path) -> PathBuf {
        if self.can_access(real, AccessMode::Write) {
            real.into()
        } else {
            self.root().join(mirrored_path(WRITABLE_MIRROR, real))
        }
    }

    /// Starts writing back whenever the plugin changes a copy, and retrying the writes that fail.
    pub fn write_back_on_change(
        self: &Arc<Self>,
        report: impl Fn(WriteBackEvent) + Send + 'static,
    ) -> notify::Result<()> {
        let weak = Arc::downgrade(self);
        let changed = move || {
            while let Some(broker) = weak.upgrade() {
                let has_failures = broker.write_back();
                let events = broker.copies.lock().take_events();
                drop(broker);
                events.into_iter().for_each(&report);
                if !has_failures {
                    break;
                }
                thread::sleep(RETRY_DELAY);
            }
        };
        OpenFile::open(self.root())?.create_folders(WRITABLE_MIRROR.as_ref())?;
        let mut watcher = self.watcher.lock();
        let watcher = match &mut *watcher {
            Some(watcher) => watcher,
            None => watcher.insert(FolderWatcher::new(|_| true, changed)?),
        };
        watcher.add_recursive(&self.root().join(WRITABLE_MIRROR))
    }

    /// Writes back once, and returns whether a write failed.
    fn write_back(&self) -> bool {
        let mut copies = self.copies.lock();
        // If the private folder has been deleted, there is nothing left to write.
        if !copies.is_empty()
            && let Ok(root) = OpenFile::open(self.root())
        {
            copies.write_back(&root, &self.sensitive_paths);
        }
        copies.has_failures()
    }

    /// Writes back when a command or the plugin has ended. A write that fails is retried briefly.
    /// The error then says where its content is kept.
    pub fn finish_write_back(&self) -> io::Result<()> {
        let mut delays = FINAL_RETRY_DELAYS.into_iter();
        while self.write_back()
            && let Some(delay) = delays.next()
        {
            thread::sleep(delay);
        }
        let failures = self.copies.lock().give_up();
        if failures.is_empty() { Ok(()) } else { Err(io::Error::other(failures.join("\n"))) }
    }

    /// Replaces the paths of copies in `text` with the paths of their originals.
    pub fn restore_original_paths(&self, text: &str) -> String {
        text.replace(&*self.root().join(READ_ONLY_MIRROR).to_string_lossy(), "")
            .replace(&*self.root().join(WRITABLE_MIRROR).to_string_lossy(), "")
    }
}

impl Drop for FileBroker {
    fn drop(&mut self) {
        // `TempDir` gives up at a folder that the plugin has made unreadable. If this fails too, the
        // folder is tried again when the app exits.
        let _ = delete(self.root());
    }
}

fn failure(verb: &str, path: &Path, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot {verb} {}: {error}", path.display()))
}

/// The location of `path` in a mirror of the file system. JSON needs UTF-8, so other file
/// names are converted lossily.
fn mirrored_path(mirror: &str, path: &Path) -> PathBuf {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name.to_string_lossy()),
            Component::ParentDir => _ = names.pop(),
            _ => {}
        }
    }
    [mirror].into_iter().chain(names.iter().map(|name| &**name)).collect()
}
