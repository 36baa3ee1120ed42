//! Gives a sandboxed plugin copies of the files that the user picks, and writes changes back.
//!
//! A sandbox's rules cannot be widened once it runs. Files are therefore copied into the plugin's
//! private folder, each under its full original path. The plugin cannot create links or pipes
//! there, so the host can safely read and write that folder.

use super::{AccessMode, SensitivePaths};
use crate::{
    concurrency::FolderWatcher,
    platform,
    store::{
        OpenFile,
        files::{Durability, folder_of, resolve, write_atomically},
    },
};
use parking_lot::Mutex;
use std::{
    collections::{BTreeSet, HashMap},
    fs::{self, File},
    io::{self, Read as _},
    path::{Component, Path, PathBuf},
    sync::Arc,
};
use tempfile::TempDir;

const WRITABLE: &str = "own";
const MAX_BYTES: u64 = 1 << 30;
const MAX_FILES: usize = 10_000;

#[derive(Default)]
struct WritableCopies {
    /// The original files and folders that receive the plugin's changes.
    originals: BTreeSet<PathBuf>,
    /// The file identity of each copy when it last matched its original.
    synced: HashMap<PathBuf, [i64; 3]>,
    watch: Option<FolderWatcher>,
}

/// Stages files in the private folder of one sandboxed helper.
pub struct FileBroker {
    folder: TempDir,
    sensitive_paths: Arc<SensitivePaths>,
    /// The paths that the sandbox lets the plugin read and write directly.
    read: Vec<PathBuf>,
    write: Vec<PathBuf>,
    /// Files are copied while this lock is held, so only one transfer runs at a time.
    shared: Mutex<WritableCopies>,
}

impl FileBroker {
    /// `folder` must have been prepared by [`Self::create_dirs`].
    pub(super) fn new(
        folder: TempDir,
        sensitive_paths: Arc<SensitivePaths>,
        read: Vec<PathBuf>,
        write: Vec<PathBuf>,
    ) -> Self {
        Self { folder, sensitive_paths, read, write, shared: Mutex::default() }
    }

    /// Creates the subfolders that a private folder needs. This can be done ahead of time.
    pub fn create_dirs(folder: TempDir) -> io::Result<TempDir> {
        fs::create_dir_all(folder.path().join(WRITABLE)).map(|()| folder)
    }

    pub(super) fn root(&self) -> &Path {
        self.folder.path()
    }

    /// The plugin's temporary folder.
    pub(super) fn writable(&self) -> PathBuf {
        self.root().join(WRITABLE)
    }

    fn read_only_root(&self) -> PathBuf {
        self.root().join("lent")
    }

    fn writable_root(&self) -> PathBuf {
        self.writable().join("handed-over")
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

    /// Returns a path at which the plugin can read the file or folder, copying it if necessary.
    pub fn stage_read_only(&self, original: &Path) -> io::Result<PathBuf> {
        if self.can_access(original, AccessMode::Read) {
            return Ok(original.into());
        }
        let _guard = self.shared.lock();
        let copy = mirrored_path(&self.read_only_root(), original);
        copy_in(original, &copy).map(|_| copy)
    }

    /// Returns a path at which the plugin can read this regular file. If a copy is necessary, it is
    /// made from the descriptor.
    pub fn stage_open_file(&self, file: &OpenFile) -> io::Result<PathBuf> {
        if self.can_read(file) {
            return Ok(file.real_path().into());
        }
        let _guard = self.shared.lock();
        let copy = mirrored_path(&self.read_only_root(), file.path());
        let mut source = file.reader()?.take(MAX_BYTES + 1);
        write_atomically(&copy, Durability::Cache, |copy| match io::copy(&mut source, copy)? {
            0..=MAX_BYTES => Ok(()),
            _ => Err(too_large(file.path())),
        })?;
        Ok(copy)
    }

    /// Returns a path at which the plugin can read and write the file or folder, which need not
    /// exist. Changes reach the original at the next `write_back`.
    pub fn stage_writable(&self, original: &Path) -> io::Result<PathBuf> {
        if self.can_access(original, AccessMode::Write) {
            return Ok(original.into());
        }
        // Write back first, or the new copy would overwrite the plugin's earlier changes.
        self.write_back()?;
        let mut shared = self.shared.lock();
        let copy = mirrored_path(&self.writable_root(), original);
        fs::create_dir_all(folder_of(&copy))?;
        if original.exists() {
            for file in copy_in(original, &copy)? {
                shared.synced.insert(file.clone(), platform::file_identity(&file.metadata()?));
            }
        }
        shared.originals.insert(original.into());
        Ok(copy)
    }

    /// The folder in which to run a command so that relative paths in its arguments still work.
    pub fn working_folder(&self, real: &Path) -> io::Result<PathBuf> {
        let folder = if self.can_access(real, AccessMode::Write) {
            real.into()
        } else {
            mirrored_path(&self.writable_root(), real)
        };
        fs::create_dir_all(&folder).map(|()| folder)
    }

    /// Starts writing back whenever the plugin changes a copy. Errors are passed to `failed`.
    pub fn write_back_on_change(
        self: &Arc<Self>,
        failed: impl Fn(io::Error) + Send + 'static,
    ) -> notify::Result<()> {
        let mut shared = self.shared.lock();
        let broker = Arc::downgrade(self);
        let changed = move || {
            if let Some(Err(error)) = broker.upgrade().map(|broker| broker.write_back()) {
                failed(error);
            }
        };
        fs::create_dir_all(self.writable_root())?;
        let watch = match &mut shared.watch {
            Some(watch) => watch,
            None => shared.watch.insert(FolderWatcher::new(|_| true, changed)?),
        };
        watch.add_recursive(&self.writable_root())
    }

    /// Atomically replaces each original whose copy has changed. Nothing is ever deleted.
    pub fn write_back(&self) -> io::Result<()> {
        let WritableCopies { originals, synced, .. } = &mut *self.shared.lock();
        let mut outcome = Ok(());
        for original in &*originals {
            let mirrored = mirrored_path(&self.writable_root(), original);
            // The plugin may not turn a staged file into a folder, or a folder into a file.
            if mirrored.is_dir() != original.is_dir() || !mirrored.exists() {
                continue;
            }
            for relative in files_in(&mirrored)? {
                let copy = joined(&mirrored, &relative);
                let target = joined(original, &relative);
                let Ok(identity) = copy.metadata().map(|file| platform::file_identity(&file))
                else {
                    continue;
                };
                if synced.insert(copy.clone(), identity) != Some(identity)
                    && let Err(error) = self.copy_back(&copy, &target, original)
                {
                    outcome = Err(io::Error::other(format!(
                        "cannot write {}: {error}",
                        target.display()
                    )));
                }
            }
        }
        outcome
    }

    fn copy_back(&self, copy: &Path, target: &Path, staged_root: &Path) -> io::Result<()> {
        let real = resolve(target).0;
        if target != staged_root
            && (!real.starts_with(resolve(staged_root).0)
                || self.sensitive_paths.allows_escape(&real, AccessMode::Write))
        {
            return Err(io::Error::other("a confined plugin may not change that"));
        }
        let old = real.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is no plain file"));
        }
        write_atomically(&real, Durability::Kept, |file| {
            io::copy(&mut File::open(copy)?, file).map(drop)
        })
    }

    /// Replaces the paths of copies in `text` with the paths of their originals.
    pub fn restore_original_paths(&self, text: &str) -> String {
        text.replace(&*self.read_only_root().to_string_lossy(), "")
            .replace(&*self.writable_root().to_string_lossy(), "")
    }
}

/// The location of `path` in a mirror of the file system at `root`. JSON needs UTF-8, so other file
/// names are converted lossily.
fn mirrored_path(root: &Path, path: &Path) -> PathBuf {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name.to_string_lossy()),
            Component::ParentDir => _ = names.pop(),
            _ => {}
        }
    }
    root.join(names.iter().map(|name| &**name).collect::<PathBuf>())
}

/// Like [`Path::join`], but adds no trailing slash if `relative` is empty.
fn joined(base: &Path, relative: &Path) -> PathBuf {
    base.components().chain(relative.components()).collect()
}

fn too_large(path: &Path) -> io::Error {
    io::Error::other(format!(
        "{} is too large to hand to a confined plugin (over {MAX_FILES} files or 1 GiB); give the \
         plugin that folder on the Plugins page, or with `tabshell plugins grant`",
        path.display()
    ))
}

/// The relative paths of the regular files under `root`, excluding links. If `root` is not a
/// folder, the result is one empty path.
fn files_in(root: &Path) -> io::Result<Vec<PathBuf>> {
    if !root.is_dir() {
        return Ok(vec![PathBuf::new()]);
    }
    let mut files = Vec::new();
    let mut folders = vec![PathBuf::new()];
    let mut seen = 0;
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(root.join(&folder)).into_iter().flatten().flatten() {
            seen += 1;
            match entry.file_type() {
                _ if seen > MAX_FILES => return Err(too_large(root)),
                Ok(kind) if kind.is_dir() => folders.push(folder.join(entry.file_name())),
                Ok(kind) if kind.is_file() => files.push(folder.join(entry.file_name())),
                _ => {}
            }
        }
    }
    Ok(files)
}

/// Copies a file or folder, and returns the paths of the new files.
fn copy_in(original: &Path, copy: &Path) -> io::Result<Vec<PathBuf>> {
    let files = files_in(original)?;
    let sizes = files.iter().filter_map(|file| joined(original, file).metadata().ok());
    if sizes.map(|file| file.len()).sum::<u64>() > MAX_BYTES {
        return Err(too_large(original));
    }
    fs::create_dir_all(if original.is_dir() { copy } else { folder_of(copy) })?;
    let mut made = Vec::new();
    for file in files {
        let from = joined(original, &file);
        let to = joined(copy, &file);
        let unreadable =
            |error| io::Error::other(format!("cannot read {}: {error}", from.display()));
        let mut source = File::open(&from).map_err(unreadable)?.take(MAX_BYTES + 1);
        write_atomically(&to, Durability::Cache, |file| match io::copy(&mut source, file)? {
            0..=MAX_BYTES => Ok(()),
            _ => Err(too_large(&from)),
        })?;
        made.push(to);
    }
    Ok(made)
}
