//! Cover images: decoded on a thread of their own, and kept in a cache of bounded size.

use crate::fetch::Fetcher;
use crate::library::Entry;
use lru::LruCache;
use parking_lot::Mutex;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use tab_sdk::egui::{self, ColorImage, TextureHandle, TextureOptions};

const CACHE_BYTES: usize = 128 << 20;
/// What an entry costs besides its pixels, so that failures are bounded too.
const ENTRY_BYTES: usize = 4 << 10;
/// Enough for the largest tile, in points.
const THUMBNAIL: [f32; 2] = [200.0, 300.0];
/// How many decoded covers may wait for a frame to take them.
const BACKLOG: usize = 8;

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
    /// What the latest frame lacked, most urgent last. Covers that were scrolled past drop out.
    wanted: Vec<PathBuf>,
    /// Being decoded, or waiting for a frame.
    taken: HashSet<PathBuf>,
    scale: f32,
}

pub struct Covers {
    context: egui::Context,
    cache: LruCache<PathBuf, Cached>,
    bytes: usize,
    budget: usize,
    frame: u64,
    scans: u64,
    lacking: Vec<PathBuf>,
    fetcher: Option<Arc<Fetcher>>,
    arrivals: u64,
    /// The links of the covers on screen that have no file yet.
    unfetched: Vec<String>,
    queue: Arc<Mutex<Queue>>,
    /// Wakes the decoder. Dropping it ends the thread.
    bell: SyncSender<()>,
    decoded: Receiver<(PathBuf, Option<ColorImage>)>,
}

impl Covers {
    pub fn new(context: &egui::Context, fetcher: Option<Arc<Fetcher>>) -> Self {
        let queue = Arc::<Mutex<Queue>>::default();
        let (bell, rung) = sync_channel(1);
        let (deliver, decoded) = sync_channel(BACKLOG);
        let (work, window) = (queue.clone(), context.clone());
        std::thread::spawn(move || {
            for () in rung {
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
            lacking: Vec::new(),
            fetcher,
            arrivals: 0,
            unfetched: Vec::new(),
            queue,
            bell,
            decoded,
        }
    }

    /// Takes in what has been decoded. After a scan or a download, failures are retried.
    pub fn begin_frame(&mut self, scans: u64) {
        self.frame += 1;
        for (path, image) in self.decoded.try_iter().take(BACKLOG) {
            self.queue.lock().taken.remove(&path);
            let texture = image
                .map(|image| self.context.load_texture("cover", image, TextureOptions::LINEAR));
            self.bytes += ENTRY_BYTES + texture.as_ref().map_or(0, TextureHandle::byte_size);
            self.bytes -= self.cache.put(path, Cached { texture, last_frame: 0 }).map_or(0, cost);
        }
        let scanned = std::mem::replace(&mut self.scans, scans) != scans;
        if scanned && let Some(fetcher) = &self.fetcher {
            fetcher.try_again();
        }
        // A file may arrive just after the decoder has missed it, so wait until that has reported.
        let arrivals = self.fetcher.as_ref().map_or(0, |fetcher| fetcher.arrivals());
        if scanned || arrivals != self.arrivals && self.queue.lock().taken.is_empty() {
            self.arrivals = arrivals;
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

    /// Its own cover, or else the one that has been fetched for it.
    pub fn of(&mut self, game: &Entry) -> Cover {
        let own = game.cover.as_deref().map_or(Cover::Failed, |path| self.get(path));
        let (Cover::Failed, Some(url), Some(fetcher)) = (&own, game.cover_url(), &self.fetcher)
        else {
            return own;
        };
        let file = fetcher.file_of(url);
        if let ready @ Cover::Ready(_) = self.get(&file) {
            return ready;
        }
        // Most links have no file, so the generated cover shows at once, and stays if none comes.
        self.unfetched.push(url.into());
        Cover::Failed
    }

    fn get(&mut self, path: &Path) -> Cover {
        let Some(cached) = self.cache.get_mut(path) else {
            self.lacking.push(path.into());
            return Cover::Loading;
        };
        cached.last_frame = self.frame;
        cached.texture.as_ref().map_or(Cover::Failed, |texture| Cover::Ready(texture.into()))
    }

    pub fn end_frame(&mut self) {
        // What is on screen stays, or it would be decoded again and again.
        while self.bytes > self.budget
            && self.cache.peek_lru().is_some_and(|(_, cached)| cached.last_frame != self.frame)
        {
            self.bytes -= self.cache.pop_lru().map_or(0, |(_, cached)| cost(cached));
        }
        if let Some(fetcher) = &self.fetcher {
            fetcher.want(std::mem::take(&mut self.unfetched));
        }
        let mut queue = self.queue.lock();
        queue.wanted = self.lacking.drain(..).rev().collect();
        queue.scale = self.context.pixels_per_point().clamp(1.0, 3.0);
        if !queue.wanted.is_empty() {
            _ = self.bell.try_send(());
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
        if queue.taken.insert(path.clone()) {
            return Some((path, queue.scale));
        }
    }
}

fn decode(path: &Path, scale: f32) -> Option<ColorImage> {
    // Launchers' caches have no extensions, or wrong ones. The reader refuses more than 512 MiB.
    let reader = image::ImageReader::open(path.is_file().then_some(path)?).ok()?;
    let mut image = reader.with_guessed_format().ok()?.decode().ok()?;
    let [width, height] = THUMBNAIL.map(|side| (side * scale) as u32);
    if image.width() > width || image.height() > height {
        image = image.thumbnail(width, height);
    }
    let size = [image.width(), image.height()].map(|side| side as usize);
    (!size.contains(&0)).then(|| ColorImage::from_rgba_unmultiplied(size, &image.into_rgba8()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Draws frames until `path` has been decoded, and returns its size.
    fn load(covers: &mut Covers, path: &Path, scans: u64) -> Option<egui::Vec2> {
        loop {
            covers.begin_frame(scans);
            let cover = covers.get(path);
            covers.end_frame();
            covers.context.tex_manager().write().take_delta().clear();
            match cover {
                Cover::Loading => std::thread::sleep(std::time::Duration::from_millis(1)),
                Cover::Failed => return None,
                Cover::Ready(texture) => return Some(texture.size),
            }
        }
    }

    #[test]
    fn covers_are_shrunk_and_the_cache_stays_within_its_budget() {
        let folder = tempfile::tempdir().unwrap();
        let mut covers = Covers::new(&egui::Context::default(), None);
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
        let mut covers = Covers::new(&egui::Context::default(), None);
        std::fs::write(&path, "half a download").unwrap();
        assert_eq!(load(&mut covers, &path, 0), None);
        image::RgbImage::new(20, 30).save(&path).unwrap();
        assert_eq!(load(&mut covers, &path, 0), None);
        assert_eq!(load(&mut covers, &path, 1), Some(egui::vec2(20.0, 30.0)));
    }
}
