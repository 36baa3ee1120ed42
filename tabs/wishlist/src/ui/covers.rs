//! Cover textures. They are loaded on background threads, and only for games on screen.

use lru::LruCache;
use parking_lot::{Condvar, Mutex};
use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Instant;
use tab_sdk::egui::{self, ColorImage, Rect, TextureHandle, TextureOptions, Ui};
use tab_sdk::theme::Colors;

use crate::cover_cache::{CoverCache, CoverError};
use crate::model::Item;

/// The aspect ratio of Steam's header images.
pub const COVER_ASPECT_RATIO: f32 = 460.0 / 215.0;
/// There are several threads, so that a slow download does not delay the covers that are on disk.
const LOADER_THREADS: usize = 3;

/// The size at which a cover is loaded: for a table row, or for the details pane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CoverSize {
    Row,
    Full,
}

impl CoverSize {
    /// The width in pixels. A row's cover is sharp at up to twice the usual scale.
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

/// A cover's size, and its path on Steam's image host.
type Request = (CoverSize, String);

#[derive(Default)]
struct Queue {
    /// The covers that the latest frame needed, most urgent last. The list is replaced each frame,
    /// so covers that were scrolled past are never loaded.
    pending: Vec<Request>,
    in_progress: HashSet<Request>,
    done: Vec<(Request, Result<ColorImage, CoverError>)>,
    may_download: bool,
    is_closed: bool,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    has_work: Condvar,
}

/// The texture cache, and the queue of the loader threads.
pub struct Covers {
    /// Indexed by [`CoverSize`], then keyed by the cover's path.
    caches: [LruCache<String, Result<TextureHandle, CoverError>>; 2],
    needed: Vec<Request>,
    may_download: bool,
    shared: Arc<Shared>,
}

impl Default for Covers {
    fn default() -> Self {
        Self {
            caches: [CoverSize::Row, CoverSize::Full].map(|size| LruCache::new(size.capacity())),
            needed: Vec::new(),
            may_download: false,
            shared: Arc::default(),
        }
    }
}

impl Covers {
    /// Paints a game's cover, or a plain tile while there is none.
    pub fn paint(&mut self, ui: &Ui, item: &Item, size: CoverSize, rect: Rect) {
        let radius = if size == CoverSize::Row { 2 } else { tab_sdk::theme::RADIUS };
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

    /// Whether the cover can be painted now. If not, it is requested.
    pub fn is_ready(&mut self, item: &Item, size: CoverSize) -> bool {
        item.cover().is_some_and(|path| self.texture(path, size).is_some())
    }

    fn texture(&mut self, path: &str, size: CoverSize) -> Option<egui::TextureId> {
        let is_worth_asking = match self.caches[size as usize].get(path) {
            Some(Ok(texture)) => return Some(texture.id()),
            Some(Err(CoverError::NotDownloaded)) => self.may_download,
            Some(Err(CoverError::RetryAfter(time))) => Instant::now() > *time,
            None => true,
        };
        if is_worth_asking {
            self.needed.push((size, path.to_owned()));
        }
        None
    }

    /// Uploads finished covers and queues the needed ones. Call this after each frame. `files` is
    /// called once, when the first cover is needed.
    pub fn load(
        &mut self,
        ui: &Ui,
        may_download: bool,
        files: impl FnOnce() -> Option<CoverCache>,
    ) {
        let mut queue = self.shared.queue.lock();
        for (request, image) in std::mem::take(&mut queue.done) {
            queue.in_progress.remove(&request);
            self.needed.retain(|other| *other != request);
            let texture = image.map(|it| ui.load_texture("cover", it, TextureOptions::LINEAR));
            self.caches[request.0 as usize].put(request.1, texture);
            ui.request_repaint();
        }
        self.may_download = may_download;
        queue.may_download = may_download;
        queue.pending = self.needed.drain(..).rev().collect();
        if queue.pending.is_empty() {
            return;
        }
        self.shared.has_work.notify_all();
        // The loader threads hold the other references, so this checks that none has started.
        if Arc::strong_count(&self.shared) == 1
            && let Some(files) = files().map(Arc::new)
        {
            for _ in 0..LOADER_THREADS {
                let shared = self.shared.clone();
                let files = files.clone();
                let context = ui.ctx().clone();
                std::thread::spawn(move || run_loader(&shared, &files, &context));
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

fn run_loader(shared: &Shared, files: &CoverCache, context: &egui::Context) {
    let mut queue = shared.queue.lock();
    while !queue.is_closed {
        let Some(request) = queue.pending.pop() else {
            shared.has_work.wait(&mut queue);
            continue;
        };
        if queue.in_progress.insert(request.clone()) {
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
