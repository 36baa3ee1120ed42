//! Downloads missing covers into a disk cache, once the user has turned that on. One worker thread
//! makes the requests, and runs only while there are URLs in the queue.

use crate::text::sha256_hex;
use parking_lot::Mutex;
use std::collections::HashSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use ureq::tls::TlsConfig;

/// The largest size at which a cover is stored. It is enough for the largest tile on a high-density
/// screen.
const STORED_SIZE: [u32; 2] = [400, 600];
const MAX_SIDE: u32 = 8192;
const TIMEOUT: Duration = Duration::from_secs(20);
/// How long to wait before asking again for a URL that gave no image.
const RETRY_AFTER: Duration = Duration::from_secs(7 * 24 * 3600);
/// The least disk space that a file takes. Counting it bounds the number of empty failure markers.
const BLOCK_BYTES: u64 = 4096;

/// The size and rate limits of a [`CoverFetcher`].
#[derive(Clone, Copy)]
pub struct Limits {
    pub image_bytes: u64,
    pub cache_bytes: u64,
    /// The least time between the starts of two requests.
    pub request_interval: Duration,
    /// How long to pause after a server has answered with status 429.
    pub throttle_backoff: Duration,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        image_bytes: 10 << 20,
        cache_bytes: 512 << 20,
        request_interval: Duration::from_millis(250),
        throttle_backoff: Duration::from_secs(60),
    };
}

/// Downloads covers in the background and stores them as files.
pub struct CoverFetcher {
    folder: PathBuf,
    limits: Limits,
    on_download: Box<dyn Fn() + Send + Sync>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    enabled: bool,
    /// The URLs to download, with the most urgent one last.
    queue: Vec<String>,
    /// Each URL is requested once, until the user scans or changes the setting.
    tried: HashSet<String>,
    worker_running: bool,
    not_before: Option<Instant>,
    download_count: u64,
    last_error: Option<String>,
}

enum Failure {
    /// The URL gives no image, and a retry would not help.
    Permanent,
    /// The network, the server or the disk failed, so a retry may succeed.
    Transient(String),
    /// The server answered with status 429.
    Throttled,
}

impl CoverFetcher {
    /// Creates a fetcher that is disabled. It calls `on_download` after storing each image.
    pub fn new(
        folder: PathBuf,
        limits: Limits,
        on_download: impl Fn() + Send + Sync + 'static,
    ) -> Arc<Self> {
        Arc::new(Self {
            folder,
            limits,
            on_download: Box::new(on_download),
            state: Mutex::default(),
        })
    }

    pub fn is_enabled(&self) -> bool {
        self.state.lock().enabled
    }

    pub fn set_enabled(&self, enabled: bool) {
        self.state.lock().enabled = enabled;
        self.reset_failures();
    }

    /// Forgets which URLs were tried, so that transient failures are retried.
    pub fn reset_failures(&self) {
        let mut state = self.state.lock();
        state.tried.clear();
        state.last_error = None;
    }

    /// The file in which the image at `url` is cached. It may not exist yet.
    pub fn cache_path(&self, url: &str) -> PathBuf {
        self.folder.join(format!("{}.jpg", sha256_hex(url)))
    }

    /// The number of images downloaded so far.
    pub fn download_count(&self) -> u64 {
        self.state.lock().download_count
    }

    /// Why the latest request failed, if the failure was transient.
    pub fn last_error(&self) -> Option<String> {
        self.state.lock().last_error.clone()
    }

    /// Replaces the queue of URLs, so that covers which have scrolled out of view are not
    /// downloaded.
    pub fn set_queue(self: &Arc<Self>, urls: Vec<String>) {
        let mut state = self.state.lock();
        state.queue = urls
            .into_iter()
            .rev()
            .filter(|url| state.enabled && !state.tried.contains(url))
            .collect();
        if !state.queue.is_empty() && !state.worker_running {
            state.worker_running = true;
            let fetcher = self.clone();
            std::thread::spawn(move || fetcher.run_worker());
        }
    }

    fn run_worker(&self) {
        let agent = agent();
        while let Some(url) = self.next_url() {
            let file = self.cache_path(&url);
            let failure_marker = file.with_extension("none");
            let age = failure_marker
                .metadata()
                .and_then(|marker| marker.modified())
                .ok()
                .and_then(|time| time.elapsed().ok());
            if file.exists() || age.is_some_and(|age| age < RETRY_AFTER) {
                continue;
            }
            self.state.lock().not_before = Some(Instant::now() + self.limits.request_interval);
            let outcome = self.download(&agent, &url).and_then(|image| self.store(&file, &image));
            if matches!(outcome, Err(Failure::Permanent)) {
                // If the marker cannot be written, the only cost is another request after a
                // restart.
                _ = self.store(&failure_marker, &[]);
            }
            self.record_outcome(outcome);
        }
    }

    /// Waits until the rate limit allows a request, and returns its URL. `None` ends the worker
    /// thread.
    fn next_url(&self) -> Option<String> {
        let due = self.state.lock().not_before;
        if let Some(due) = due {
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
        }
        let mut state = self.state.lock();
        while state.enabled
            && let Some(url) = state.queue.pop()
        {
            if state.tried.insert(url.clone()) {
                return Some(url);
            }
        }
        state.worker_running = false;
        None
    }

    fn record_outcome(&self, outcome: Result<(), Failure>) {
        let mut state = self.state.lock();
        match outcome {
            Ok(()) => {
                state.download_count += 1;
                state.last_error = None;
                drop(state);
                (self.on_download)();
            }
            Err(Failure::Permanent) => {}
            Err(Failure::Transient(cause)) => state.last_error = Some(cause),
            Err(Failure::Throttled) => {
                state.last_error = Some("the server asked for fewer requests".into());
                state.not_before = Some(Instant::now() + self.limits.throttle_backoff);
            }
        }
    }

    fn download(&self, agent: &ureq::Agent, url: &str) -> Result<Vec<u8>, Failure> {
        if !url.starts_with("https://") && !url.starts_with("http://") {
            return Err(Failure::Permanent);
        }
        let failure = |error| match error {
            ureq::Error::StatusCode(429) => Failure::Throttled,
            ureq::Error::StatusCode(400..500)
            | ureq::Error::BodyExceedsLimit(_)
            | ureq::Error::TooManyRedirects
            | ureq::Error::Http(_) => Failure::Permanent,
            other => Failure::Transient(other.to_string()),
        };
        let mut request = agent.get(url).config();
        if url.starts_with("http://127.") {
            request = request.proxy(None);
        }
        let mut response = request.build().call().map_err(failure)?;
        let bytes = response
            .body_mut()
            .with_config()
            .limit(self.limits.image_bytes)
            .read_to_vec()
            .map_err(failure)?;
        std::panic::catch_unwind(|| shrink(&bytes)).ok().flatten().ok_or(Failure::Permanent)
    }

    fn store(&self, file: &Path, bytes: &[u8]) -> Result<(), Failure> {
        let partial = file.with_extension(format!("{}.part", std::process::id()));
        std::fs::create_dir_all(&self.folder)
            .and_then(|()| self.evict_for(bytes.len() as u64))
            .and_then(|()| std::fs::write(&partial, bytes))
            .and_then(|()| std::fs::rename(&partial, file))
            .map_err(|error| {
                Failure::Transient(format!("{} cannot be written ({error})", self.folder.display()))
            })
    }

    /// Deletes the oldest files until `extra_bytes` further bytes fit in the cache.
    fn evict_for(&self, extra_bytes: u64) -> std::io::Result<()> {
        let entries = std::fs::read_dir(&self.folder)?.flatten();
        let mut files: Vec<_> = entries
            .filter_map(|entry| {
                let file = entry.metadata().ok()?;
                Some((file.modified().ok()?, file.len().max(BLOCK_BYTES), entry.path()))
            })
            .collect();
        files.sort();
        let mut total =
            extra_bytes.max(BLOCK_BYTES) + files.iter().map(|(_, bytes, _)| bytes).sum::<u64>();
        for (_, bytes, path) in files {
            if total > self.limits.cache_bytes {
                std::fs::remove_file(path)?;
                total -= bytes;
            }
        }
        Ok(())
    }
}

fn agent() -> ureq::Agent {
    #[expect(
        deprecated,
        reason = "`ring` lacks only post-quantum key exchange, and covers are public"
    )]
    let crypto = Arc::new(rustls::crypto::ring::default_provider());
    let config = ureq::Agent::config_builder()
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(crypto).build())
        .user_agent(concat!("Tabshell/", env!("CARGO_PKG_VERSION")))
        .timeout_global(Some(TIMEOUT))
        .max_redirects(3);
    config.build().into()
}

/// Re-encodes an image as a small JPEG, so that the cache holds only files that this code wrote.
fn shrink(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut reader = image::ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?;
    let mut limits = image::Limits::default();
    limits.max_image_width = Some(MAX_SIDE);
    limits.max_image_height = Some(MAX_SIDE);
    reader.limits(limits);
    let mut image = reader.decode().ok()?;
    let [width, height] = STORED_SIZE;
    if image.width() > width || image.height() > height {
        image = image.thumbnail(width, height);
    }
    let mut jpeg = Cursor::new(Vec::new());
    image.into_rgb8().write_to(&mut jpeg, image::ImageFormat::Jpeg).ok()?;
    Some(jpeg.into_inner())
}
