//! Cover images on disk, downloaded when they are first wanted.

use image::{DynamicImage, ImageReader, Limits, RgbaImage};
use std::io::{Cursor, Write as _};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use crate::services::{Failure, Steam, patiently};

/// About 200 MB of Steam's header images.
const MAX_FILES: usize = 4_000;
const MAX_SIDE: u32 = 4_096;

/// Why there is no picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    NotDownloaded,
    /// The download failed, and is not worth trying again before this time.
    Until(Instant),
}

pub struct CoverFiles {
    folder: PathBuf,
    steam: Arc<Steam>,
    pruned: Once,
}

impl CoverFiles {
    pub fn new(data_folder: &Path, steam: Arc<Steam>) -> Self {
        Self { folder: data_folder.join("covers"), steam, pruned: Once::new() }
    }

    /// The cover at `path` on Steam's image host, at most `width` wide.
    pub fn load(&self, path: &str, width: u32, may_download: bool) -> Result<RgbaImage, Missing> {
        // The path ends in the picture's version, so a new picture gets a new file.
        let name: String =
            path.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let file = self.folder.join(&name[..name.len().min(200)]);
        let image = match std::fs::read(&file).ok().and_then(|bytes| decode(&bytes)) {
            Some(image) => image,
            None if may_download => self.download(path, &file)?,
            None => return Err(Missing::NotDownloaded),
        };
        Ok(if image.width() > width { image.thumbnail(width, width) } else { image }.into_rgba8())
    }

    fn download(&self, path: &str, file: &Path) -> Result<DynamicImage, Missing> {
        let after =
            |minutes: u64| Missing::Until(Instant::now() + Duration::from_secs(60 * minutes));
        let bytes = patiently(|| self.steam.cover(path)).map_err(|failure| match failure {
            Failure::Status(404) => after(24 * 60),
            _ => after(2),
        })?;
        let image = decode(&bytes).ok_or_else(|| after(60))?;
        self.pruned.call_once(|| self.prune());
        // A cover that cannot be kept is downloaded again next time.
        let _ = self.keep(file, &bytes);
        Ok(image)
    }

    fn keep(&self, file: &Path, bytes: &[u8]) -> std::io::Result<()> {
        if !self.folder.is_dir() {
            std::fs::create_dir(&self.folder)?;
        }
        let mut whole = tempfile::NamedTempFile::new_in(&self.folder)?;
        whole.write_all(bytes)?;
        whole.persist(file)?;
        Ok(())
    }

    /// Deletes the oldest files beyond the limit.
    fn prune(&self) {
        let entries = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries
            .map(|it| (it.metadata().and_then(|it| it.modified()).ok(), it.path()))
            .collect();
        files.sort_unstable();
        for (_, path) in files.iter().rev().skip(MAX_FILES) {
            let _ = std::fs::remove_file(path);
        }
    }
}

fn decode(bytes: &[u8]) -> Option<DynamicImage> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?;
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_SIDE), Some(MAX_SIDE));
    reader.limits(limits);
    reader.decode().ok().filter(|image| image.width() > 0 && image.height() > 0)
}
