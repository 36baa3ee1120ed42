//! The `Pictures` service: lets a sandboxed plugin read a picture that another plugin has offered.

use super::part::{ServiceCall, part};
use crate::{composition::ShellPart, store::OpenFile};
use std::{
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
        let file = self.caller.pictures.open(path)?;
        if !is_picture(&file) {
            return Err(Error::new(format!(
                "{} is not a PNG, JPEG, GIF or WebP file of at most 64 MiB",
                path.display()
            )));
        }
        Ok(broker.stage_open_file(&file)?)
    }
}

fn is_picture(file: &OpenFile) -> bool {
    let mut start = Vec::new();
    file.metadata().is_file()
        && file.metadata().len() <= MAX_BYTES
        && file.reader().and_then(|reader| reader.take(32).read_to_end(&mut start)).is_ok()
        && has_picture_signature(&start)
}

/// Whether a file that starts like this is a PNG, JPEG, GIF or WebP image.
fn has_picture_signature(start: &[u8]) -> bool {
    let signatures: [&[u8]; 4] = [b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"];
    let is_webp = start.starts_with(b"RIFF") && start.get(8..12) == Some(b"WEBP");
    is_webp || signatures.iter().any(|signature| start.starts_with(signature))
}
