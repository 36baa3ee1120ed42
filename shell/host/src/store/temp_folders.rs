//! Temporary folders that are deleted when the app exits, or by its next run if it is killed.

use super::files::delete;
use parking_lot::Mutex;
use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};
use tempfile::TempDir;

const ROOT_PREFIX: &str = "tabshell-run-";
const LOCK_FILE: &str = "lock";

/// The folder that holds all temporary folders of one run.
struct Root {
    /// Shows other runs that the folder is in use. It is declared first so that it closes first.
    _lock: File,
    folder: RootFolder,
}

/// Unlike a plain `TempDir`, this is deleted even if a plugin has left an unreadable folder in it.
struct RootFolder(TempDir);

impl Drop for RootFolder {
    fn drop(&mut self) {
        // Nobody is left to tell.
        let _ = delete(self.0.path());
    }
}

/// Creates the temporary folders of this run of the app.
#[derive(Default)]
pub struct TempFolders {
    /// Created on first use.
    root: Mutex<Option<Root>>,
}

impl TempFolders {
    /// Creates a folder that only the current user can access.
    pub fn folder(&self) -> io::Result<TempDir> {
        let mut root = self.root.lock();
        // The system's cleanup of old temporary files may have deleted it.
        root.take_if(|root| !root.folder.0.path().exists());
        let root = match &mut *root {
            Some(root) => root,
            None => root.insert(create_root()?),
        };
        tempfile::Builder::new().prefix("").tempdir_in(&root.folder.0)
    }

    /// Returns `path` if it is UTF-8, which JSON requires. Otherwise returns a new symlink to it.
    /// A sandboxed plugin sees only its own folders, so its link must be `inside` one of those.
    pub fn utf8_path(&self, path: PathBuf, inside: Option<&Path>) -> io::Result<PathBuf> {
        if path.to_str().is_some() {
            return Ok(path);
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = inside.map_or_else(|| self.folder(), tempfile::tempdir_in)?;
        let link = folder.keep().join(&*name);
        crate::platform::symlink(&path, &link)?;
        Ok(link)
    }

    /// Deletes every folder that was created so far.
    pub fn clear(&self) {
        *self.root.lock() = None;
    }
}

fn create_root() -> io::Result<Root> {
    let root = tempfile::Builder::new().prefix(ROOT_PREFIX).tempdir()?;
    crate::platform::make_private(root.path())?;
    // Lock the file before giving it its name, or another run could see it unlocked and delete
    // the folder.
    let lock = tempfile::NamedTempFile::new_in(&root)?;
    lock.as_file().lock()?;
    let lock = lock.persist(root.path().join(LOCK_FILE))?;
    std::thread::spawn(|| delete_abandoned_roots(&std::env::temp_dir()));
    Ok(Root { _lock: lock, folder: RootFolder(root) })
}

/// Deletes the root folders of runs that were killed, which are those that nobody has locked.
fn delete_abandoned_roots(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let lock = entry.path().join(LOCK_FILE);
        if entry.file_name().as_encoded_bytes().starts_with(ROOT_PREFIX.as_bytes())
            && lock.is_file()
            && File::open(lock).is_ok_and(|lock| lock.try_lock().is_ok())
        {
            // If this fails, the next run tries again.
            let _ = delete(&entry.path());
        }
    }
}
