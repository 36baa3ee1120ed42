//! Temporary folders that end with this run of the app, or with the next run if this one is killed.

use parking_lot::Mutex;
use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};
use tempfile::TempDir;

const PREFIX: &str = "tabshell-run-";
const LOCK: &str = "lock";

#[derive(Default)]
pub struct TempFolders {
    /// Guards the folder, which is made on first use, and the lock that shows it to be in use.
    root: Mutex<Option<(File, TempDir)>>,
}

impl TempFolders {
    /// A new folder that only this user can enter.
    pub fn folder(&self) -> io::Result<TempDir> {
        let mut root = self.root.lock();
        // A cleaner of old temporary files may have taken it.
        root.take_if(|(_, folder)| !folder.path().exists());
        let (_, root) = match &mut *root {
            Some(root) => root,
            None => root.insert(make_root()?),
        };
        tempfile::Builder::new().prefix("").tempdir_in(root)
    }

    /// A name for `path` that JSON can carry: itself, or else a link to it.
    pub fn as_text(&self, path: PathBuf) -> io::Result<PathBuf> {
        if path.to_str().is_some() {
            return Ok(path);
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let link = self.folder()?.keep().join(&*name);
        crate::platform::symlink(&path, &link).map(|()| link)
    }

    pub fn clear(&self) {
        *self.root.lock() = None;
    }
}

fn make_root() -> io::Result<(File, TempDir)> {
    let root = tempfile::Builder::new().prefix(PREFIX).tempdir()?;
    crate::platform::make_private(root.path())?;
    // It gets its name only once it is locked, or another run could take it for a leftover.
    let lock = tempfile::NamedTempFile::new_in(&root)?;
    lock.as_file().lock()?;
    let lock = lock.persist(root.path().join(LOCK))?;
    std::thread::spawn(|| sweep(&std::env::temp_dir()));
    Ok((lock, root))
}

fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let lock = entry.path().join(LOCK);
        if entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && lock.is_file()
            && File::open(lock).is_ok_and(|lock| lock.try_lock().is_ok())
        {
            // What cannot go now is tried again by the next run.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
