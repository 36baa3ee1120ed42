//! Copies of libraries, named by their digests. Helpers load these copies, so a rebuild cannot
//! change running code, and the code that runs is the code that was probed.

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

/// The folder of copies, which several processes may share.
pub struct LibraryCache {
    folder: PathBuf,
}

/// A shared lock on a copy, which stops every process from sweeping the copy away.
pub struct Lease {
    pub source: Source,
    _lock: Option<File>,
}

impl LibraryCache {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// Copies the file into the cache. It must not have changed since it was listed. An error is
    /// the reason for refusing the library.
    pub fn insert(&self, library: &Library) -> Result<Lease, String> {
        let unreadable = |error| match fs::read_link(&library.path) {
            Ok(target) => format!(
                "it is a link to {}, which cannot be read: {error}; mend or remove the link",
                target.display()
            ),
            Err(_) => format!("it cannot be read: {error}"),
        };
        let file = platform::with_retries(|| File::open(&library.path)).map_err(unreadable)?;
        // If the cache is full, read-only or mounted `noexec`, the helper makes its own copy.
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

    /// Leases the copy of a probed library, and copies it again if it has been deleted.
    pub fn lease(&self, library: &Library, digest: Digest) -> Result<Lease, String> {
        let found = self.find(&library.path, digest, library.stamp.0);
        let lease = found.or_else(|_| self.insert(library))?;
        if lease.source.digest != digest {
            return Err("it has changed since it was checked".into());
        }
        Ok(lease)
    }

    /// Deletes the copies that are neither `wanted` nor leased.
    pub fn sweep(&self, wanted: &HashSet<Digest>) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let digest = Digest::try_from(entry.file_name().to_string_lossy().into_owned());
            if !digest.is_ok_and(|digest| wanted.contains(&digest)) {
                // The next sweep retries anything that cannot be deleted now.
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
        let lock = File::open(folder.join(LOCK))?;
        let copy = library_in(&folder);
        lock.lock_shared()?;
        // A power cut can leave a copy truncated.
        if copy.metadata()?.len() != length {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let source = Source { original: original.into(), digest, copy: Some(copy.into()) };
        Ok(Lease { source, _lock: Some(lock) })
    }

    fn copy(&self, mut file: &File, original: &Path) -> io::Result<Lease> {
        fs::create_dir_all(&self.folder)?;
        if !platform::allows_execution(&self.folder) {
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

/// Windows refuses to delete a loaded library. The rest of its folder must then be kept too.
fn delete_unless_loaded(folder: &Path) -> io::Result<()> {
    let copy = library_in(folder);
    for library in [library_in(&package::current_system_folder(&package::folder_of(&copy))), copy] {
        if library.exists() {
            fs::remove_file(library)?;
        }
    }
    fs::remove_dir_all(folder)
}
