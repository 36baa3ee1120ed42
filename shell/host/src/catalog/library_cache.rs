//! Copies of libraries, named by their contents. Helpers load these, so a rebuild cannot change
//! code that is running, and the code that runs is the code that was probed.

use super::{FileStamp, Library};
use crate::{
    ids::Digest,
    loader::{Source, package},
    platform,
    store::files::move_into_place,
};
use std::{
    collections::HashSet,
    env::consts::DLL_EXTENSION,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

const LOCK: &str = "lock";

pub struct LibraryCache {
    folder: PathBuf,
}

/// While it lives, no process sweeps the copy away.
pub struct Lease {
    pub source: Source,
    _lock: Option<File>,
}

impl LibraryCache {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// Reads the file, which must still be as it was found. Errors are reasons for a refusal.
    pub fn take(&self, library: &Library) -> Result<Lease, String> {
        let unreadable = |error| match fs::read_link(&library.path) {
            Ok(target) => format!(
                "it is a link to {}, which cannot be read: {error}; mend or remove the link",
                target.display()
            ),
            Err(_) => format!("it cannot be read: {error}"),
        };
        let file = platform::with_retries(|| File::open(&library.path)).map_err(unreadable)?;
        // With a cache that is full, read-only or closed to code, the helper makes its own copy.
        let lease = self.copy(&file, &library.path).or_else(|_| {
            let digest = Digest::of(File::open(&library.path)?)?;
            let source = Source { original: library.path.clone().into(), digest, copy: None };
            Ok(Lease { source, _lock: None })
        });
        if FileStamp::of(&file.metadata().map_err(unreadable)?) != library.stamp {
            return Err("it changed while it was being read; try again".into());
        }
        lease.map_err(unreadable)
    }

    /// The copy of contents that have been probed. It is made again if it has been deleted.
    pub fn lease(&self, library: &Library, digest: Digest) -> Result<Lease, String> {
        let found = self.find(&library.path, digest, library.stamp.0);
        let lease = found.or_else(|_| self.take(library))?;
        let is_same = lease.source.digest == digest;
        is_same.then_some(lease).ok_or_else(|| "it has changed since it was checked".into())
    }

    /// Deletes the copies that are neither `wanted` nor leased.
    pub fn sweep(&self, wanted: &HashSet<Digest>) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let digest = Digest::try_from(entry.file_name().to_string_lossy().into_owned());
            if !digest.is_ok_and(|digest| wanted.contains(&digest)) {
                // What cannot go now is tried again by the next sweep.
                let _ = remove(&entry.path());
            }
        }
    }

    /// Deletes a copy that may be damaged. Helpers that have loaded it are unaffected.
    pub fn discard(&self, digest: Digest) {
        let _ = delete_unless_loaded(&self.folder_of(digest));
    }

    fn folder_of(&self, digest: Digest) -> PathBuf {
        self.folder.join(String::from(digest))
    }

    fn find(&self, original: &Path, digest: Digest, length: u64) -> io::Result<Lease> {
        let folder = self.folder_of(digest);
        let (lock, copy) = (File::open(folder.join(LOCK))?, library_in(&folder));
        lock.lock_shared()?;
        // A power cut can leave a copy short.
        if copy.metadata()?.len() != length {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let source = Source { original: original.into(), digest, copy: Some(copy.into()) };
        Ok(Lease { source, _lock: Some(lock) })
    }

    fn copy(&self, mut file: &File, original: &Path) -> io::Result<Lease> {
        fs::create_dir_all(&self.folder)?;
        if !platform::allows_code(&self.folder) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let staging = tempfile::tempdir_in(&self.folder)?;
        let lock = File::create(staging.path().join(LOCK))?;
        lock.lock_shared()?;
        let copy = library_in(staging.path());
        let length = io::copy(&mut file, &mut File::create(&copy)?)?;
        let digest = Digest::of(File::open(&copy)?)?;
        if let Ok(lease) = self.find(original, digest, length) {
            return Ok(lease);
        }
        self.discard(digest);
        // Windows does not rename a folder with an open file in it.
        drop(lock);
        move_into_place(staging.path(), &self.folder_of(digest))?;
        self.find(original, digest, length)
    }
}

fn library_in(folder: &Path) -> PathBuf {
    folder.join(format!("plugin.{DLL_EXTENSION}"))
}

fn remove(folder: &Path) -> io::Result<()> {
    let lock = File::create(folder.join(LOCK))?;
    lock.try_lock()?;
    let deleted = delete_unless_loaded(folder);
    // Older Windows keeps a deleted file in its folder for as long as it is open.
    drop(lock);
    deleted.or_else(|_| fs::remove_dir(folder))
}

/// Windows refuses to delete a library that is loaded. All of its folder must then stay.
fn delete_unless_loaded(folder: &Path) -> io::Result<()> {
    let copy = library_in(folder);
    for library in [library_in(&package::own_system(&package::folder_of(&copy))), copy] {
        if library.exists() {
            fs::remove_file(library)?;
        }
    }
    fs::remove_dir_all(folder)
}
