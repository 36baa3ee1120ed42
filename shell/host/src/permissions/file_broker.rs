//! Files that the user hands to a confined plugin.
//!
//! Its rules cannot be widened once it runs, so it gets copies in its private folder, under their
//! whole real paths. It cannot make links or pipes there, so the shell can safely go in and out.

use super::SensitivePaths;
use crate::{
    concurrency::FolderWatcher,
    platform,
    store::files::{Durability, folder_of, resolve, write_atomically},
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
struct Shared {
    /// The files and folders whose changes go back.
    originals: BTreeSet<PathBuf>,
    /// How each copy was when it last matched its original.
    settled: HashMap<PathBuf, [i64; 3]>,
    watch: Option<FolderWatcher>,
}

pub struct FileBroker {
    folder: TempDir,
    places: Arc<SensitivePaths>,
    /// What the plugin can reach by itself.
    read: Vec<PathBuf>,
    write: Vec<PathBuf>,
    /// Guards what has been shared. Files are copied under it, one hand-over at a time.
    shared: Mutex<Shared>,
}

impl FileBroker {
    /// The folder must have been furnished.
    pub(super) fn new(
        folder: TempDir,
        places: Arc<SensitivePaths>,
        read: Vec<PathBuf>,
        write: Vec<PathBuf>,
    ) -> Self {
        Self { folder, places, read, write, shared: Mutex::default() }
    }

    /// Makes what a private folder must hold. It can be done ahead of time.
    pub fn furnish(folder: TempDir) -> io::Result<TempDir> {
        fs::create_dir_all(folder.path().join(WRITABLE)).map(|()| folder)
    }

    pub(super) fn root(&self) -> &Path {
        self.folder.path()
    }

    /// The plugin's temporary folder.
    pub(super) fn writable(&self) -> PathBuf {
        self.root().join(WRITABLE)
    }

    fn lent(&self) -> PathBuf {
        self.root().join("lent")
    }

    fn mirror(&self) -> PathBuf {
        self.writable().join("handed-over")
    }

    /// Whether the plugin can reach the path by itself.
    pub fn reaches(&self, path: &Path, write: bool) -> bool {
        let (real, readable) = (resolve(path).0, self.read.iter().filter(|_| !write));
        real.starts_with(resolve(&self.writable()).0)
            || self.write.iter().chain(readable).any(|granted| real.starts_with(granted))
    }

    /// A path at which the plugin can read the file or folder.
    pub fn lend(&self, original: &Path) -> io::Result<PathBuf> {
        if self.reaches(original, false) {
            return Ok(original.into());
        }
        let (_turn, copy) = (self.shared.lock(), under(&self.lent(), original));
        copy_in(original, &copy).map(|_| copy)
    }

    /// A path at which the plugin can read and write the file or folder, which need not exist.
    /// What it writes there reaches the original at the next [`Self::settle`].
    pub fn share(&self, original: &Path) -> io::Result<PathBuf> {
        if self.reaches(original, true) {
            return Ok(original.into());
        }
        // Or an earlier change would be written over.
        self.settle()?;
        let (mut shared, copy) = (self.shared.lock(), under(&self.mirror(), original));
        fs::create_dir_all(folder_of(&copy))?;
        for file in if original.exists() { copy_in(original, &copy)? } else { Vec::new() } {
            shared.settled.insert(file.clone(), platform::file_identity(&file.metadata()?));
        }
        shared.originals.insert(original.into());
        Ok(copy)
    }

    /// Where a command runs, so that the relative paths in its arguments need no change.
    pub fn working_folder(&self, real: &Path) -> io::Result<PathBuf> {
        let folder =
            if self.reaches(real, true) { real.into() } else { under(&self.mirror(), real) };
        fs::create_dir_all(&folder).map(|()| folder)
    }

    /// From now on, settles whenever the plugin has written. `failed` hears of errors.
    pub fn settle_as_it_writes(
        self: &Arc<Self>,
        failed: impl Fn(io::Error) + Send + 'static,
    ) -> notify::Result<()> {
        let (mut shared, broker) = (self.shared.lock(), Arc::downgrade(self));
        let changed = move || {
            if let Some(Err(error)) = broker.upgrade().map(|broker| broker.settle()) {
                failed(error);
            }
        };
        fs::create_dir_all(self.mirror())?;
        let watch = match &mut shared.watch {
            Some(watch) => watch,
            None => shared.watch.insert(FolderWatcher::new(|_| true, changed)?),
        };
        watch.add(&self.mirror(), true)
    }

    /// Replaces, atomically, each original whose copy has changed. Nothing is ever deleted.
    pub fn settle(&self) -> io::Result<()> {
        let (Shared { originals, settled, .. }, mut outcome) = (&mut *self.shared.lock(), Ok(()));
        for original in &*originals {
            let mirrored = under(&self.mirror(), original);
            // A file that was handed over does not become a folder.
            if mirrored.is_dir() != original.is_dir() || !mirrored.exists() {
                continue;
            }
            for relative in files_in(&mirrored)? {
                let (copy, target) = (joined(&mirrored, &relative), joined(original, &relative));
                let Ok(identity) = copy.metadata().map(|file| platform::file_identity(&file))
                else {
                    continue;
                };
                if settled.insert(copy.clone(), identity) != Some(identity)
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

    fn copy_back(&self, copy: &Path, target: &Path, handed: &Path) -> io::Result<()> {
        let real = resolve(target).0;
        if target != handed
            && (!real.starts_with(resolve(handed).0) || self.places.is_way_out(&real, true))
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

    /// The text with the real paths in place of the copies'.
    pub fn in_real_terms(&self, text: &str) -> String {
        let [lent, mirror] =
            [self.lent(), self.mirror()].map(|folder| folder.to_string_lossy().into_owned());
        text.replace(&lent, "").replace(&mirror, "")
    }
}

/// A name that is no text is made so, as JSON must carry it.
fn under(root: &Path, path: &Path) -> PathBuf {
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

/// Joining an empty path would add a slash.
fn joined(base: &Path, relative: &Path) -> PathBuf {
    base.components().chain(relative.components()).collect()
}

fn too_much(path: &Path) -> io::Error {
    io::Error::other(format!(
        "{} is too large to hand to a confined plugin (over {MAX_FILES} files or 1 GiB); give the \
         plugin that folder on the Plugins page, or with `tabshell plugins grant`",
        path.display()
    ))
}

/// The plain files in a folder, by relative path, or the empty path for a file. Links are left out.
fn files_in(root: &Path) -> io::Result<Vec<PathBuf>> {
    if !root.is_dir() {
        return Ok(vec![PathBuf::new()]);
    }
    let (mut files, mut folders, mut seen) = (Vec::new(), vec![PathBuf::new()], 0);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(root.join(&folder)).into_iter().flatten().flatten() {
            seen += 1;
            match entry.file_type() {
                _ if seen > MAX_FILES => return Err(too_much(root)),
                Ok(kind) if kind.is_dir() => folders.push(folder.join(entry.file_name())),
                Ok(kind) if kind.is_file() => files.push(folder.join(entry.file_name())),
                _ => {}
            }
        }
    }
    Ok(files)
}

/// Returns the files that it made.
fn copy_in(original: &Path, copy: &Path) -> io::Result<Vec<PathBuf>> {
    let files = files_in(original)?;
    let sizes = files.iter().filter_map(|file| joined(original, file).metadata().ok());
    if sizes.map(|file| file.len()).sum::<u64>() > MAX_BYTES {
        return Err(too_much(original));
    }
    fs::create_dir_all(if original.is_dir() { copy } else { folder_of(copy) })?;
    let mut made = Vec::new();
    for file in files {
        let (from, to) = (joined(original, &file), joined(copy, &file));
        let unreadable =
            |error| io::Error::other(format!("cannot read {}: {error}", from.display()));
        let mut source = File::open(&from).map_err(unreadable)?.take(MAX_BYTES + 1);
        write_atomically(&to, Durability::Cache, |file| match io::copy(&mut source, file)? {
            0..=MAX_BYTES => Ok(()),
            _ => Err(too_much(&from)),
        })?;
        made.push(to);
    }
    Ok(made)
}
