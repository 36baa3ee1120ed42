//! Keeps the textures of recently shown pictures.

#[cfg(feature = "http")]
use super::Downloads;
use super::Picture;
use super::decoder_thread::{DecoderThread, Key, Request, Resolver};
use lru::LruCache;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tab_sdk::egui::{self, TextureHandle, Vec2};

/// The cost of an entry apart from its pixels. Counting it bounds the number of cached failures.
pub(super) const ENTRY_BYTES: usize = 4 << 10;

struct Entry {
    texture: Option<TextureHandle>,
    last_frame: u64,
    /// A file that was missing may exist after a later download.
    downloads_seen: u64,
}

impl Entry {
    fn bytes(&self) -> usize {
        ENTRY_BYTES + self.texture.as_ref().map_or(0, TextureHandle::byte_size)
    }
}

/// The textures of one tab. Ask for each visible picture in every frame, and then call
/// [`Self::end_frame`].
pub struct PictureCache {
    entries: LruCache<Key, Entry>,
    bytes: usize,
    budget: usize,
    frame: u64,
    requests: Vec<Request>,
    resolver: Option<Resolver>,
    /// It starts with the first request.
    decoder: Option<DecoderThread>,
    #[cfg(feature = "http")]
    downloads: Option<Downloads>,
    #[cfg(feature = "http")]
    missing_urls: Vec<String>,
}

impl Default for PictureCache {
    fn default() -> Self {
        Self {
            entries: LruCache::unbounded(),
            bytes: 0,
            budget: 32 << 20,
            frame: 0,
            requests: Vec::new(),
            resolver: None,
            decoder: None,
            #[cfg(feature = "http")]
            downloads: None,
            #[cfg(feature = "http")]
            missing_urls: Vec::new(),
        }
    }
}

impl PictureCache {
    /// Limits the textures to `bytes` in place of 32 MiB. Pictures on screen are kept regardless.
    pub fn with_budget(self, bytes: usize) -> Self {
        Self { budget: bytes, ..self }
    }

    /// Reads each file at the path that `resolve` returns, on the decoding thread. For another
    /// plugin's pictures, call the shell's service `Pictures` there.
    pub fn with_resolver(
        self,
        resolve: impl Fn(&Path) -> Option<PathBuf> + Send + Sync + 'static,
    ) -> Self {
        Self { resolver: Some(Arc::new(resolve)), ..self }
    }

    /// Gives [`Self::url`] its source.
    #[cfg(feature = "http")]
    pub fn with_downloads(self, downloads: Downloads) -> Self {
        Self { downloads: Some(downloads), ..self }
    }

    /// The picture in a file, shrunk to fit into `max_size` points. Each size is decoded separately,
    /// so pass a constant.
    pub fn file(&mut self, path: &Path, max_size: Vec2) -> Picture {
        self.look_up(path.into(), max_size, 0)
    }

    /// Like [`Self::file`], for the picture at a URL. It is missing until it has been downloaded.
    #[cfg(feature = "http")]
    pub fn url(&mut self, url: &str, max_size: Vec2) -> Picture {
        let Some(downloads) = &self.downloads else { return Picture::Missing };
        let picture = self.look_up(downloads.path(url), max_size, downloads.finished_count());
        if picture == Picture::Missing {
            self.missing_urls.push(url.into());
        }
        picture
    }

    /// Tries missing pictures again when they are next asked for.
    pub fn retry_missing(&mut self) {
        let missing = self.entries.iter().filter(|(_, entry)| entry.texture.is_none());
        for key in missing.map(|(key, _)| key.clone()).collect::<Vec<_>>() {
            self.bytes -= self.entries.pop(&key).map_or(0, |entry| entry.bytes());
        }
        #[cfg(feature = "http")]
        if let Some(downloads) = &self.downloads {
            downloads.retry_failed();
        }
    }

    /// Starts loading what this frame lacked, and drops the oldest textures beyond the budget.
    pub fn end_frame(&mut self, context: &egui::Context) {
        // Pictures on screen are never evicted, or they would be decoded again in every frame.
        while self.bytes > self.budget
            && self.entries.peek_lru().is_some_and(|(_, entry)| entry.last_frame != self.frame)
        {
            self.bytes -= self.entries.pop_lru().map_or(0, |(_, entry)| entry.bytes());
        }
        if self.decoder.is_none() && !self.requests.is_empty() {
            self.decoder = Some(DecoderThread::start(context.clone(), self.resolver.clone()));
        }
        if let Some(decoder) = &self.decoder {
            decoder.set_queue(std::mem::take(&mut self.requests));
        }
        #[cfg(feature = "http")]
        if let Some(downloads) = &self.downloads {
            downloads.set_queue(std::mem::take(&mut self.missing_urls));
        }
        self.frame += 1;
    }

    fn look_up(&mut self, path: PathBuf, max_size: Vec2, downloads_seen: u64) -> Picture {
        self.collect_results();
        let key = Key { path, size: [max_size.x, max_size.y].map(|side| side.ceil() as u32) };
        let Some(entry) = self.entries.get_mut(&key) else {
            self.requests.push(Request { key, downloads_seen });
            return Picture::Loading;
        };
        entry.last_frame = self.frame;
        if let Some(texture) = &entry.texture {
            return Picture::Ready(texture.into());
        }
        if entry.downloads_seen < downloads_seen {
            self.requests.push(Request { key, downloads_seen });
        }
        Picture::Missing
    }

    fn collect_results(&mut self) {
        while let Some((request, texture)) = self.decoder.as_ref().and_then(|it| it.next_result()) {
            let Request { key, downloads_seen } = request;
            self.requests.retain(|other| other.key != key);
            let entry = Entry { texture, last_frame: self.frame, downloads_seen };
            self.bytes += entry.bytes();
            self.bytes -= self.entries.put(key, entry).map_or(0, |entry| entry.bytes());
        }
    }
}
