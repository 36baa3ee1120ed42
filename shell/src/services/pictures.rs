use super::part::{Calling, part};
use crate::composition::ShellPart;
use std::{
    fs::File,
    io::Read as _,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sdk::{Error, Result, services::Pictures};

const MAX_BYTES: u64 = 64 << 20;

pub struct Gallery;

impl Gallery {
    pub fn part(self) -> ShellPart {
        part::<_, dyn Pictures>("Pictures", Arc::new(self), |calling| calling)
    }
}

impl Pictures for Calling<Gallery> {
    fn readable(&self, path: &Path) -> Result<PathBuf> {
        let Some(handover) = &self.caller.handover else { return Ok(path.into()) };
        if !self.caller.pictures.has(path) {
            return Err(Error::new(format!(
                "no plugin that can read {} has named it as an `image`",
                path.display()
            )));
        }
        if !is_picture(path) {
            return Err(Error::new(format!("{} is no picture of at most 64 MiB", path.display())));
        }
        Ok(handover.lend(path)?)
    }
}

fn is_picture(path: &Path) -> bool {
    let mut start = Vec::new();
    path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_BYTES)
        && File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)).is_ok()
        && image::guess_format(&start).is_ok_and(|format| {
            use image::ImageFormat::{Gif, Jpeg, Png, WebP};
            matches!(format, Png | Jpeg | WebP | Gif)
        })
}
