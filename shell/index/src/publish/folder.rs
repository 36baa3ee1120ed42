//! Writes an index's files so that a reader, or a kill, never finds a partial one.

use crate::{
    error::{Error, Result},
    layout,
    signing::{Namespace, signer_of},
};
use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Files are written under this name first. The lock makes one name enough, and the next run
/// overwrites whatever a killed one left.
const STAGING_FILE: &str = ".staging";

/// An index's folder, locked against other publishers.
pub struct Folder {
    pub path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Waits for any other publisher, and completes a change that was interrupted.
    pub fn lock(path: &Path) -> Result<Self> {
        let lock = File::create(path.join(".lock")).map_err(Error::io("write in", path))?;
        lock.lock().map_err(Error::io("lock", path))?;
        let folder = Self { path: path.into(), _lock: lock };
        if let Ok(signature) = fs::read(path.join(layout::PENDING_SIGNATURE))
            && let Ok(index) = File::open(path.join(layout::INDEX))
            && signer_of(layout::INDEX, Namespace::Index, index, &signature).is_ok()
        {
            folder.rename(layout::PENDING_SIGNATURE, layout::INDEX_SIGNATURE)?;
        }
        Ok(folder)
    }

    pub fn write(&self, file: &str, mut contents: impl Read) -> Result<()> {
        let path = self.path.join(file);
        let mut stage = || {
            fs::create_dir_all(path.with_file_name(""))?;
            let mut staged = File::create(self.path.join(STAGING_FILE))?;
            io::copy(&mut contents, &mut staged)?;
            staged.sync_all()
        };
        stage().map_err(Error::io("write", &path))?;
        self.rename(STAGING_FILE, file)
    }

    /// Two files cannot be replaced in one step. So the new signature is first published under
    /// another name, which clients also try. Replacing `index.json` then makes the change.
    pub fn replace_index(&self, bytes: &[u8], signature: &str) -> Result<()> {
        self.write(layout::PENDING_SIGNATURE, signature.as_bytes())?;
        self.write(layout::INDEX, bytes)?;
        self.rename(layout::PENDING_SIGNATURE, layout::INDEX_SIGNATURE)
    }

    fn rename(&self, from: &str, to: &str) -> Result<()> {
        let to = self.path.join(to);
        fs::rename(self.path.join(from), &to).map_err(Error::io("write", &to))
    }
}
