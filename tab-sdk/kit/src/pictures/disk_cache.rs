//! The folder of downloaded pictures.

use super::decode::decode;
use image::{ImageFormat, codecs::jpeg::JpegEncoder};
use sha2::{Digest as _, Sha256};
use std::io::{self, Cursor, Write as _};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How long to wait before asking again for a URL that gave no picture.
const FAILURE_LIFETIME: Duration = Duration::from_secs(7 * 24 * 3600);
/// The least disk space that a file takes. Counting it bounds the number of empty failure markers.
const BLOCK_BYTES: u64 = 4096;

/// Where and how downloaded pictures are stored. The user may delete the folder at any time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DiskCache {
    /// Beyond this, the oldest files are deleted. The default is 200 MiB.
    pub max_bytes: u64,
    /// A larger picture is shrunk to fit into this many pixels. The default is 1024 by 1024.
    pub max_size: [u32; 2],
    /// The name of a URL's file. The default is its SHA-256 digest, with `.jpg`.
    pub file_name: fn(&str) -> String,
    pub(super) folder: PathBuf,
}

impl DiskCache {
    /// Keep nothing else in `folder`, because its files are deleted to make room.
    pub fn new(folder: PathBuf) -> Self {
        Self { max_bytes: 200 << 20, max_size: [1024; 2], file_name: digest_name, folder }
    }

    pub(super) fn path(&self, url: &str) -> PathBuf {
        self.folder.join((self.file_name)(url))
    }

    fn failure_marker(&self, url: &str) -> PathBuf {
        self.path(url).with_extension("none")
    }

    /// Whether the URL has recently given no picture.
    pub(super) fn has_failed(&self, url: &str) -> bool {
        let failed = self.failure_marker(url).metadata().and_then(|marker| marker.modified());
        failed.is_ok_and(|time| time.elapsed().is_ok_and(|age| age < FAILURE_LIFETIME))
    }

    /// Whether the URL has a file that can be decoded.
    pub(super) fn has_picture(&self, url: &str) -> bool {
        let bytes = std::fs::read(self.path(url)).unwrap_or_default();
        decode(Cursor::new(bytes), [u32::MAX; 2]).is_some()
    }

    /// Stores a download, or a failure marker if it is not a picture.
    pub(super) fn store(&self, url: &str, bytes: &[u8]) -> io::Result<()> {
        match self.encode_again(bytes) {
            Some(bytes) => self.write(&self.path(url), &bytes),
            None => self.store_failure(url),
        }
    }

    pub(super) fn store_failure(&self, url: &str) -> io::Result<()> {
        self.write(&self.failure_marker(url), &[])
    }

    /// Other plugins may be shown these files, so the cache holds only what this code has encoded.
    fn encode_again(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        let image = decode(Cursor::new(bytes), self.max_size)?.into_rgba8();
        let mut file = Cursor::new(Vec::new());
        if image.pixels().any(|pixel| pixel[3] < u8::MAX) {
            image.write_to(&mut file, ImageFormat::Png).ok()?;
        } else {
            JpegEncoder::new_with_quality(&mut file, 90).encode_image(&image).ok()?;
        }
        Some(file.into_inner())
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        std::fs::create_dir_all(&self.folder)?;
        self.make_room(bytes.len() as u64)?;
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(bytes)?;
        file.persist(path)?;
        Ok(())
    }

    /// Deletes the oldest files until `extra_bytes` further bytes fit.
    fn make_room(&self, extra_bytes: u64) -> io::Result<()> {
        let describe = |entry: std::fs::DirEntry| {
            let file = entry.metadata().ok()?;
            Some((file.modified().ok()?, file.len().max(BLOCK_BYTES), entry.path()))
        };
        let mut files: Vec<_> = self.folder.read_dir()?.flatten().filter_map(describe).collect();
        files.sort();
        let mut total =
            extra_bytes.max(BLOCK_BYTES) + files.iter().map(|(_, bytes, _)| bytes).sum::<u64>();
        for (_, bytes, path) in files {
            if total > self.max_bytes {
                // Another thread or process may have deleted the file already.
                _ = std::fs::remove_file(path);
                total -= bytes;
            }
        }
        Ok(())
    }
}

fn digest_name(url: &str) -> String {
    Sha256::digest(url).iter().map(|byte| format!("{byte:02x}")).collect::<String>() + ".jpg"
}
