//! The `Pictures` service: lets a sandboxed plugin read a picture that another plugin has named.

use super::part::{ServiceCall, part};
use crate::composition::ShellPart;
use std::{
    fs::File,
    io::Read as _,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::{Error, Result, services::Pictures};

const MAX_BYTES: u64 = 64 << 20;

/// Checks that a file is a permitted picture, and stages a copy of it.
pub struct PicturesService;

impl PicturesService {
    pub fn part(self) -> ShellPart {
        part::<_, dyn Pictures>("Pictures", Arc::new(self), |service_call| service_call)
    }
}

impl Pictures for ServiceCall<PicturesService> {
    fn readable(&self, path: &Path) -> Result<PathBuf> {
        let Some(broker) = &self.caller.broker else { return Ok(path.into()) };
        if !self.caller.pictures.allows(path) {
            return Err(Error::new(format!(
                "no plugin that can read {} has named it as an `image`",
                path.display()
            )));
        }
        if !is_picture(path) {
            return Err(Error::new(format!("{} is no picture of at most 64 MiB", path.display())));
        }
        Ok(broker.stage_read_only(path)?)
    }
}

fn is_picture(path: &Path) -> bool {
    let mut start = Vec::new();
    path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_BYTES)
        && File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)).is_ok()
        && has_picture_signature(&start)
}

/// Whether a file that starts like this is a PNG, JPEG, GIF or WebP image.
fn has_picture_signature(start: &[u8]) -> bool {
    let signatures: [&[u8]; 4] = [b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"];
    let is_webp = start.starts_with(b"RIFF") && start.get(8..12) == Some(b"WEBP");
    is_webp || signatures.iter().any(|signature| start.starts_with(signature))
}
