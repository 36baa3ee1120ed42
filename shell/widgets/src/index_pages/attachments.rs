//! Fetches and decodes the icons and READMEs that are on screen.

use super::{readme::Readme, task::Task};
use egui::{ColorImage, Context, TextureHandle};
use std::{collections::HashMap, io::Cursor, sync::Arc};
use tab_host::{host::Host, indexes::Source};
use tab_index::{FileRef, Sha256};
use tab_sdk::Result;

const MAX_DOWNLOADS: usize = 2;
const MAX_KEPT: usize = 500;
const MAX_ICON_SIDE: u32 = 1024;
const TEXTURE_SIDE: u32 = 128;

/// The decoded files of one kind, by their hashes.
pub struct Attachments<T> {
    loaded: HashMap<Sha256, Result<T, String>>,
    loading: Vec<(Sha256, Task<T>)>,
}

impl<T> Default for Attachments<T> {
    fn default() -> Self {
        Self { loaded: HashMap::new(), loading: Vec::new() }
    }
}

impl<T: Send + 'static> Attachments<T> {
    /// Lets the files that failed be fetched again.
    pub fn forget_failures(&mut self) {
        self.loaded.retain(|_, result| result.is_ok());
    }

    /// Returns `None` until the file has arrived. There is no queue: a file that has to wait is
    /// asked for again in the next frame, unless it has scrolled away.
    fn get(
        &mut self,
        host: &Arc<Host>,
        source: &Source,
        file: FileRef,
        decode: impl FnOnce(&[u8]) -> Result<T> + Send + 'static,
    ) -> Option<&Result<T, String>> {
        if self.loaded.len() > MAX_KEPT {
            self.loaded.clear();
        }
        self.loading.retain(|(hash, task)| {
            let Some(result) = task.poll() else { return true };
            self.loaded.insert(*hash, result.map_err(|error| error.to_string()));
            false
        });
        let is_known = self.loaded.contains_key(&file.sha256)
            || self.loading.iter().any(|(hash, _)| *hash == file.sha256);
        if !is_known && self.loading.len() < MAX_DOWNLOADS {
            let source = source.clone();
            let task = Task::start(host, move |host, _| {
                decode(&host.indexes().attachment(&source, file)?)
            });
            self.loading.push((file.sha256, task));
        }
        self.loaded.get(&file.sha256)
    }
}

impl Attachments<Readme> {
    pub fn readme(
        &mut self,
        host: &Arc<Host>,
        source: &Source,
        file: FileRef,
    ) -> Option<&Result<Readme, String>> {
        self.get(host, source, file, |bytes| Ok(Readme::parse(&String::from_utf8_lossy(bytes))))
    }
}

impl Attachments<TextureHandle> {
    pub fn icon(
        &mut self,
        context: &Context,
        host: &Arc<Host>,
        source: &Source,
        file: FileRef,
    ) -> Option<&TextureHandle> {
        let context = context.clone();
        let decode = move |bytes: &[u8]| {
            Ok(context.load_texture("plugin icon", decode_png(bytes)?, Default::default()))
        };
        self.get(host, source, file, decode)?.as_ref().ok()
    }
}

fn decode_png(bytes: &[u8]) -> Result<ColorImage> {
    let mut limits = image::Limits::default();
    limits.max_image_width = Some(MAX_ICON_SIDE);
    limits.max_image_height = Some(MAX_ICON_SIDE);
    limits.max_alloc = Some(32 << 20);
    let mut reader = image::ImageReader::with_format(Cursor::new(bytes), image::ImageFormat::Png);
    reader.limits(limits);
    let icon =
        image::imageops::thumbnail(&reader.decode()?.into_rgba8(), TEXTURE_SIDE, TEXTURE_SIDE);
    Ok(ColorImage::from_rgba_unmultiplied([TEXTURE_SIDE as usize; 2], &icon))
}
