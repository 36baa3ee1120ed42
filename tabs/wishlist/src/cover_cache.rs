//! The disk cache of cover images. A cover is downloaded the first time it is needed.

use image::{DynamicImage, ImageReader, Limits, RgbaImage};
use std::io::{Cursor, Write as _};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use crate::services::Steam;
use tab_kit::http::{HttpError, with_retries};

/// About 200 MB of Steam's header images.
const MAX_FILES: usize = 4_000;
const MAX_SIDE: u32 = 4_096;

/// Why a cover is not available.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CoverError {
    /// The cover is not cached, and downloads are off.
    NotDownloaded,
    /// The download failed, and should not be retried before this time.
    RetryAfter(Instant),
}

/// Loads covers from the `covers` folder, and downloads the missing ones from Steam.
pub struct CoverCache {
    folder: PathBuf,
    steam: Arc<Steam>,
    pruned: Once,
}

impl CoverCache {
    pub fn new(data_folder: &Path, steam: Arc<Steam>) -> Self {
        Self { folder: data_folder.join("covers"), steam, pruned: Once::new() }
    }

    /// Loads the cover that has `path` on Steam's image host, scaled down to at most `width`
    /// pixels.
    pub fn load(
        &self,
        path: &str,
        width: u32,
        may_download: bool,
    ) -> Result<RgbaImage, CoverError> {
        // The path ends in the picture's version, so a new picture gets a new file.
        let name: String =
            path.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let file = self.folder.join(&name[..name.len().min(200)]);
        let image = match std::fs::read(&file).ok().and_then(|bytes| decode(&bytes)) {
            Some(image) => image,
            None if may_download => self.download(path, &file)?,
            None => return Err(CoverError::NotDownloaded),
        };
        Ok(if image.width() > width { image.thumbnail(width, width) } else { image }.into_rgba8())
    }

    fn download(&self, path: &str, file: &Path) -> Result<DynamicImage, CoverError> {
        let retry_after_minutes = |minutes: u64| {
            CoverError::RetryAfter(Instant::now() + Duration::from_secs(60 * minutes))
        };
        let bytes = with_retries(|| self.steam.cover(path)).map_err(|error| match error {
            HttpError::Status(404) => retry_after_minutes(24 * 60),
            _ => retry_after_minutes(2),
        })?;
        let image = decode(&bytes).ok_or_else(|| retry_after_minutes(60))?;
        self.pruned.call_once(|| self.prune());
        // If the cover cannot be saved, it is downloaded again next time.
        let _ = self.save(file, &bytes);
        Ok(image)
    }

    fn save(&self, file: &Path, bytes: &[u8]) -> std::io::Result<()> {
        if !self.folder.is_dir() {
            std::fs::create_dir(&self.folder)?;
        }
        let mut temporary = tempfile::NamedTempFile::new_in(&self.folder)?;
        temporary.write_all(bytes)?;
        temporary.persist(file)?;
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
    limits.max_image_width = Some(MAX_SIDE);
    limits.max_image_height = Some(MAX_SIDE);
    reader.limits(limits);
    reader.decode().ok().filter(|image| image.width() > 0 && image.height() > 0)
}
