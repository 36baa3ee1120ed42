//! Covers as textures: loaded off the drawing thread, and only for what is on screen.

use lru::LruCache;
use parking_lot::{Condvar, Mutex};
use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Instant;
use tab_sdk::egui::{self, ColorImage, Rect, TextureHandle, TextureOptions, Ui};
use tab_sdk::theme::Colors;

use crate::cover_files::{CoverFiles, Missing};
use crate::model::Item;

/// The shape of Steam's header images.
pub const ASPECT: f32 = 460.0 / 215.0;
/// So that a slow download does not hold up the covers that are on disk.
const LOADERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Size {
    Row,
    Full,
}

impl Size {
    /// In pixels. A row's cover is sharp at twice the usual scale.
    fn width(self) -> u32 {
        match self {
            Self::Row => 120,
            Self::Full => 690,
        }
    }

    /// How many textures are kept: about 16 MB of each size.
    fn capacity(self) -> NonZeroUsize {
        NonZeroUsize::MIN.saturating_add(if self == Self::Row { 600 } else { 20 })
    }
}

type Request = (Size, String);

#[derive(Default)]
struct Queue {
    /// What the latest frame lacked, most urgent last. Covers that were scrolled past drop out.
    wanted: Vec<Request>,
    taken: HashSet<Request>,
    done: Vec<(Request, Result<ColorImage, Missing>)>,
    may_download: bool,
    is_closed: bool,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    has_work: Condvar,
}

pub struct Covers {
    /// By [`Size`], then by the cover's path.
    caches: [LruCache<String, Result<TextureHandle, Missing>>; 2],
    lacking: Vec<Request>,
    may_download: bool,
    shared: Arc<Shared>,
}

impl Default for Covers {
    fn default() -> Self {
        Self {
            caches: [Size::Row, Size::Full].map(|size| LruCache::new(size.capacity())),
            lacking: Vec::new(),
            may_download: false,
            shared: Arc::default(),
        }
    }
}

impl Covers {
    /// Paints a game's cover, or a plain tile while there is none.
    pub fn paint(&mut self, ui: &Ui, item: &Item, size: Size, rect: Rect) {
        let radius = if size == Size::Row { 2 } else { tab_sdk::theme::RADIUS };
        match item.cover().and_then(|path| self.texture(path, size)) {
            Some(texture) => egui::Image::from_texture((texture, rect.size()))
                .corner_radius(radius)
                .paint_at(ui, rect),
            None => {
                _ = ui.painter().rect_filled(
                    rect,
                    radius,
                    Colors::of(ui).control_hover.gamma_multiply(0.6),
                )
            }
        }
    }

    /// Whether there is a picture to show now, which is asked for if not.
    pub fn has(&mut self, item: &Item, size: Size) -> bool {
        item.cover().is_some_and(|path| self.texture(path, size).is_some())
    }

    fn texture(&mut self, path: &str, size: Size) -> Option<egui::TextureId> {
        let is_worth_asking = match self.caches[size as usize].get(path) {
            Some(Ok(texture)) => return Some(texture.id()),
            Some(Err(Missing::NotDownloaded)) => self.may_download,
            Some(Err(Missing::Until(time))) => Instant::now() > *time,
            None => true,
        };
        if is_worth_asking {
            self.lacking.push((size, path.to_owned()));
        }
        None
    }

    /// Call it after each frame. `files` is called once, when the first cover is needed.
    pub fn load(
        &mut self,
        ui: &Ui,
        may_download: bool,
        files: impl FnOnce() -> Option<CoverFiles>,
    ) {
        let mut queue = self.shared.queue.lock();
        for (request, image) in std::mem::take(&mut queue.done) {
            queue.taken.remove(&request);
            self.lacking.retain(|other| *other != request);
            let texture = image.map(|it| ui.load_texture("cover", it, TextureOptions::LINEAR));
            self.caches[request.0 as usize].put(request.1, texture);
            ui.request_repaint();
        }
        (self.may_download, queue.may_download) = (may_download, may_download);
        queue.wanted = self.lacking.drain(..).rev().collect();
        if queue.wanted.is_empty() {
            return;
        }
        self.shared.has_work.notify_all();
        if Arc::strong_count(&self.shared) == 1
            && let Some(files) = files().map(Arc::new)
        {
            for _ in 0..LOADERS {
                let (shared, files, context) =
                    (self.shared.clone(), files.clone(), ui.ctx().clone());
                std::thread::spawn(move || serve(&shared, &files, &context));
            }
        }
    }
}

impl Drop for Covers {
    fn drop(&mut self) {
        self.shared.queue.lock().is_closed = true;
        self.shared.has_work.notify_all();
    }
}

fn serve(shared: &Shared, files: &CoverFiles, context: &egui::Context) {
    let mut queue = shared.queue.lock();
    while !queue.is_closed {
        let Some(request) = queue.wanted.pop() else {
            shared.has_work.wait(&mut queue);
            continue;
        };
        if queue.taken.insert(request.clone()) {
            let may_download = queue.may_download;
            let image = parking_lot::MutexGuard::unlocked(&mut queue, || {
                let image = files.load(&request.1, request.0.width(), may_download)?;
                let size = [image.width(), image.height()].map(|side| side as usize);
                Ok(ColorImage::from_rgba_unmultiplied(size, &image))
            });
            queue.done.push((request, image));
            parking_lot::MutexGuard::unlocked(&mut queue, || context.request_repaint());
        }
    }
}
