//! How a client reads an index's files. Nothing that is read here is trusted yet.

use crate::error::{Error, Result};
use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::PathBuf,
};

/// Reads files from one index.
pub trait Fetcher {
    /// Copies `file`, a path within the index, to `output`. It must fail with [`Error::TooLarge`]
    /// rather than write more than `limit` bytes.
    fn fetch(&self, file: &str, limit: u64, output: &mut dyn Write) -> Result<()>;

    fn read(&self, file: &str, limit: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.fetch(file, limit, &mut bytes)?;
        Ok(bytes)
    }
}

/// Reads an index from a folder.
pub struct FolderFetcher(pub PathBuf);

impl Fetcher for FolderFetcher {
    fn fetch(&self, file: &str, limit: u64, output: &mut dyn Write) -> Result<()> {
        let path = self.0.join(file);
        let failed = |error: io::Error| match error.kind() {
            // Its drive may not be connected.
            _ if !self.0.is_dir() => Error::Unreachable {
                file: file.into(),
                reason: "there is no such folder; check the index's address".into(),
            },
            io::ErrorKind::NotFound => Error::NotFound { file: file.into() },
            _ => Error::FetchFailed { file: file.into(), reason: error.to_string() },
        };
        // Opening a named pipe would block forever.
        if !fs::metadata(&path).map_err(failed)?.is_file() {
            return Err(Error::malformed(file, "it is not a regular file"));
        }
        copy_limited(file, File::open(&path).map_err(failed)?, limit, output)
    }
}

/// Copies `input` as [`Fetcher::fetch`] must.
pub fn copy_limited(
    file: &str,
    mut input: impl Read,
    limit: u64,
    output: &mut dyn Write,
) -> Result<()> {
    let mut buffer = vec![0; 64 << 10];
    let mut total = 0;
    loop {
        let count = match input.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            // A reader may carry this crate's own error.
            Err(error) => {
                return Err(error.downcast().unwrap_or_else(|error: io::Error| {
                    Error::FetchFailed { file: file.into(), reason: error.to_string() }
                }));
            }
        };
        total += count as u64;
        if total > limit {
            return Err(Error::TooLarge { file: file.into(), limit });
        }
        output.write_all(&buffer[..count]).map_err(Error::io("save", file.as_ref()))?;
    }
}
