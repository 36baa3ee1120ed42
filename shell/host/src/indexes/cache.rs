//! Verified copies of indexes, icons and READMEs, by their hashes. They answer while offline.

use crate::store::files::{Durability, delete, write_atomically};
use std::{
    fs,
    io::{self, Write as _},
    path::PathBuf,
};
use tab_index::Sha256;

/// A folder of files that are named by their contents.
pub struct Cache(pub PathBuf);

impl Cache {
    /// `None` if the file is missing or damaged.
    pub fn read(&self, hash: Sha256) -> Option<Vec<u8>> {
        fs::read(self.path(hash)).ok().filter(|bytes| Sha256::of(bytes) == hash)
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let path = self.path(Sha256::of(bytes));
        write_atomically(&path, Durability::Cache, |file| file.write_all(bytes))
            .map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))
    }

    pub fn remove(&self, hash: Sha256) {
        // A file that stays only takes up space.
        let _ = delete(&self.path(hash));
    }

    fn path(&self, hash: Sha256) -> PathBuf {
        self.0.join(hash.to_string())
    }
}
