//! Decodes cover images on a background thread, and keeps their textures in a cache of bounded
//! size.

use crate::fetch::CoverFetcher;
use crate::library::LibraryGame;
use lru::LruCache;
use parking_lot::Mutex;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use tab_sdk::egui::{self, ColorImage, TextureHandle, TextureOptions};

const CACHE_BYTES: usize = 128 << 20;
/// The cost of a cache entry apart from its pixels. Counting it bounds the number of cached
/// failures.
const ENTRY_BYTES: usize = 4 << 10;
/// The size to decode to, in points. It is enough for the largest tile.
const THUMBNAIL: [f32; 2] = [200.0, 300.0];
/// How many decoded covers may wait for a frame to upload them.
const BACKLOG: usize = 8;

/// The state of a game's cover image.
pub enum Cover {
    Loading,
    /// The file is missing, damaged, or too large.
    Failed,
    Ready(egui::load::SizedTexture),
}

struct Cached {
    texture: Option<TextureHandle>,
    last_frame: u64,
}

#[derive(Default)]
struct Queue {
    /// The covers that the latest frame lacked, most urgent last. Each frame replaces the list, so
    /// covers that have scrolled out of view are not decoded.
    wanted: Vec<PathBuf>,
    /// The covers that are being decoded, or are waiting to be uploaded.
    in_flight: HashSet<PathBuf>,
    scale: f32,
}

/// The cache of cover textures. Call `begin_frame` and `end_frame` around each frame's lookups.
pub struct CoverCache {
    context: egui::Context,
    cache: LruCache<PathBuf, Cached>,
    bytes: usize,
    budget: usize,
    frame: u64,
    scans: u64,
    missing: Vec<PathBuf>,
    fetcher: Option<Arc<CoverFetcher>>,
    download_count: u64,
    /// The URLs of the covers on screen that have no file yet.
    urls_to_fetch: Vec<String>,
    queue: Arc<Mutex<Queue>>,
    /// Wakes the decoder. Dropping it ends the thread.
    wake_decoder: SyncSender<()>,
    decoded: Receiver<(PathBuf, Option<ColorImage>)>,
}

impl CoverCache {
    pub fn new(context: &egui::Context, fetcher: Option<Arc<CoverFetcher>>) -> Self {
        let queue = Arc::<Mutex<Queue>>::default();
        let (wake_decoder, wakeups) = sync_channel(1);
        let (deliver, decoded) = sync_channel(BACKLOG);
        let work = queue.clone();
        let window = context.clone();
        std::thread::spawn(move || {
            for () in wakeups {
                while let Some((path, scale)) = take_next(&work) {
                    let image = std::panic::catch_unwind(|| decode(&path, scale)).ok().flatten();
                    if deliver.send((path, image)).is_err() {
                        return;
                    }
                    window.request_repaint();
                }
            }
        });
        Self {
            context: context.clone(),
            cache: LruCache::unbounded(),
            bytes: 0,
            budget: CACHE_BYTES,
            frame: 0,
            scans: 0,
            missing: Vec::new(),
            fetcher,
            download_count: 0,
            urls_to_fetch: Vec::new(),
            queue,
            wake_decoder,
            decoded,
        }
    }

    /// Uploads the covers that have been decoded. After a scan or a download, failed covers are
    /// retried. `scans` is the number of scans so far.
    pub fn begin_frame(&mut self, scans: u64) {
        self.frame += 1;
        for (path, image) in self.decoded.try_iter().take(BACKLOG) {
            self.queue.lock().in_flight.remove(&path);
            let texture = image
                .map(|image| self.context.load_texture("cover", image, TextureOptions::LINEAR));
            self.bytes += ENTRY_BYTES + texture.as_ref().map_or(0, TextureHandle::byte_size);
            self.bytes -= self.cache.put(path, Cached { texture, last_frame: 0 }).map_or(0, cost);
        }
        let scanned = std::mem::replace(&mut self.scans, scans) != scans;
        if scanned && let Some(fetcher) = &self.fetcher {
            fetcher.reset_failures();
        }
        // A download may finish just after the decoder failed to find its file, so wait until the
        // decoder has reported all of its results.
        let download_count = self.fetcher.as_ref().map_or(0, |fetcher| fetcher.download_count());
        if scanned
            || download_count != self.download_count && self.queue.lock().in_flight.is_empty()
        {
            self.download_count = download_count;
            let failed: Vec<_> = self
                .cache
                .iter()
                .filter(|(_, cached)| cached.texture.is_none())
                .map(|(path, _)| path.clone())
                .collect();
            self.bytes -=
                failed.iter().filter_map(|path| self.cache.pop(path)).map(cost).sum::<usize>();
        }
    }

    /// The game's local cover, or else the one that has been downloaded for it.
    pub fn of(&mut self, game: &LibraryGame) -> Cover {
        let own = game.cover.as_deref().map_or(Cover::Failed, |path| self.get(path));
        let (Cover::Failed, Some(url), Some(fetcher)) = (&own, game.cover_url(), &self.fetcher)
        else {
            return own;
        };
        let file = fetcher.cache_path(url);
        if let ready @ Cover::Ready(_) = self.get(&file) {
            return ready;
        }
        // Most URLs have no file yet, so show the generated cover at once. It stays if the download
        // fails.
        self.urls_to_fetch.push(url.into());
        Cover::Failed
    }

    fn get(&mut self, path: &Path) -> Cover {
        let Some(cached) = self.cache.get_mut(path) else {
            self.missing.push(path.into());
            return Cover::Loading;
        };
        cached.last_frame = self.frame;
        cached.texture.as_ref().map_or(Cover::Failed, |texture| Cover::Ready(texture.into()))
    }

    pub fn end_frame(&mut self) {
        // Covers on screen are never evicted, or they would be decoded again in every frame.
        while self.bytes > self.budget
            && self.cache.peek_lru().is_some_and(|(_, cached)| cached.last_frame != self.frame)
        {
            self.bytes -= self.cache.pop_lru().map_or(0, |(_, cached)| cost(cached));
        }
        if let Some(fetcher) = &self.fetcher {
            fetcher.set_queue(std::mem::take(&mut self.urls_to_fetch));
        }
        let mut queue = self.queue.lock();
        queue.wanted = self.missing.drain(..).rev().collect();
        queue.scale = self.context.pixels_per_point().clamp(1.0, 3.0);
        if !queue.wanted.is_empty() {
            _ = self.wake_decoder.try_send(());
        }
    }
}

fn cost(cached: Cached) -> usize {
    ENTRY_BYTES + cached.texture.map_or(0, |texture| texture.byte_size())
}

fn take_next(queue: &Mutex<Queue>) -> Option<(PathBuf, f32)> {
    let mut queue = queue.lock();
    loop {
        let path = queue.wanted.pop()?;
        if queue.in_flight.insert(path.clone()) {
            return Some((path, queue.scale));
        }
    }
}

fn decode(path: &Path, scale: f32) -> Option<ColorImage> {
    if !path.is_file() {
        return None;
    }
    // The format is guessed from the content, because launchers' cached files have missing or wrong
    // extensions. The reader refuses to allocate more than 512 MiB.
    let reader = image::ImageReader::open(path).ok()?;
    let mut image = reader.with_guessed_format().ok()?.decode().ok()?;
    let [width, height] = THUMBNAIL.map(|side| (side * scale) as u32);
    if image.width() > width || image.height() > height {
        image = image.thumbnail(width, height);
    }
    let size = [image.width(), image.height()].map(|side| side as usize);
    if size.contains(&0) {
        return None;
    }
    Some(ColorImage::from_rgba_unmultiplied(size, &image.into_rgba8()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::wait::wait_until;

    /// Draws frames until `path` has been decoded, and returns its size.
    fn load(covers: &mut CoverCache, path: &Path, scans: u64) -> Option<egui::Vec2> {
        let mut cover = Cover::Loading;
        wait_until(|| {
            covers.begin_frame(scans);
            cover = covers.get(path);
            covers.end_frame();
            covers.context.tex_manager().write().take_delta().clear();
            !matches!(cover, Cover::Loading)
        });
        match cover {
            Cover::Ready(texture) => Some(texture.size),
            _ => None,
        }
    }

    #[test]
    fn covers_are_shrunk_and_the_cache_stays_within_its_budget() {
        let folder = tempfile::tempdir().unwrap();
        let mut covers = CoverCache::new(&egui::Context::default(), None);
        covers.budget = 3 * (200 * 300 * 4 + ENTRY_BYTES);
        for index in 0..6 {
            let path = folder.path().join(index.to_string());
            image::RgbImage::new(240, 360)
                .save_with_format(&path, image::ImageFormat::Png)
                .unwrap();
            assert_eq!(load(&mut covers, &path, 0), Some(egui::vec2(200.0, 300.0)));
        }
        assert_eq!((covers.cache.len(), covers.bytes), (3, covers.budget));
    }

    #[test]
    fn a_damaged_cover_is_tried_again_after_a_scan() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cover.jpg");
        let mut covers = CoverCache::new(&egui::Context::default(), None);
        std::fs::write(&path, "half a download").unwrap();
        assert_eq!(load(&mut covers, &path, 0), None);
        image::RgbImage::new(20, 30).save(&path).unwrap();
        assert_eq!(load(&mut covers, &path, 0), None);
        assert_eq!(load(&mut covers, &path, 1), Some(egui::vec2(20.0, 30.0)));
    }
}
