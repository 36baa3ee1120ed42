//! Fetching missing covers into a cache, once the user has turned that on.

use crate::text::sha256_hex;
use parking_lot::Mutex;
use std::collections::HashSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use ureq::tls::TlsConfig;

/// The largest tile on a dense screen.
const STORED_SIZE: [u32; 2] = [400, 600];
const MAX_SIDE: u32 = 8192;
const TIMEOUT: Duration = Duration::from_secs(20);
/// How long a link that gave no image is left alone.
const RETRY_AFTER: Duration = Duration::from_secs(7 * 24 * 3600);
/// What a file takes on disk at least, so that the notes of failures are bounded too.
const BLOCK_BYTES: u64 = 4096;

#[derive(Clone, Copy)]
pub struct Limits {
    pub image_bytes: u64,
    pub cache_bytes: u64,
    /// Between the starts of two requests.
    pub spacing: Duration,
    /// After a server has asked us to slow down.
    pub rest: Duration,
}

impl Limits {
    pub const USUAL: Self = Self {
        image_bytes: 10 << 20,
        cache_bytes: 512 << 20,
        spacing: Duration::from_millis(250),
        rest: Duration::from_secs(60),
    };
}

pub struct Fetcher {
    folder: PathBuf,
    limits: Limits,
    on_arrival: Box<dyn Fn() + Send + Sync>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    enabled: bool,
    /// Most urgent last.
    wanted: Vec<String>,
    /// Each link is asked for once, until the user scans or switches fetching.
    tried: HashSet<String>,
    working: bool,
    not_before: Option<Instant>,
    arrivals: u64,
    trouble: Option<String>,
}

enum Failure {
    /// The link gives no image, and will not tomorrow.
    Lasting,
    /// The network, the server or the disk is in trouble.
    Passing(String),
    Throttled,
}

impl Fetcher {
    /// It starts switched off.
    pub fn new(
        folder: PathBuf,
        limits: Limits,
        on_arrival: impl Fn() + Send + Sync + 'static,
    ) -> Arc<Self> {
        Arc::new(Self { folder, limits, on_arrival: Box::new(on_arrival), state: Mutex::default() })
    }

    pub fn is_enabled(&self) -> bool {
        self.state.lock().enabled
    }

    pub fn set_enabled(&self, enabled: bool) {
        self.state.lock().enabled = enabled;
        self.try_again();
    }

    /// Forgets the failures that may have passed.
    pub fn try_again(&self) {
        let mut state = self.state.lock();
        state.tried.clear();
        state.trouble = None;
    }

    /// Where the image of `url` is, or will be.
    pub fn file_of(&self, url: &str) -> PathBuf {
        self.folder.join(format!("{}.jpg", sha256_hex(url)))
    }

    /// Grows with each image that arrives.
    pub fn arrivals(&self) -> u64 {
        self.state.lock().arrivals
    }

    /// Why the latest request failed, if that may pass.
    pub fn trouble(&self) -> Option<String> {
        self.state.lock().trouble.clone()
    }

    /// Replaces the links to fetch, so that covers which were scrolled past drop out.
    pub fn want(self: &Arc<Self>, urls: Vec<String>) {
        let mut state = self.state.lock();
        state.wanted = urls
            .into_iter()
            .rev()
            .filter(|url| state.enabled && !state.tried.contains(url))
            .collect();
        if !state.wanted.is_empty() && !std::mem::replace(&mut state.working, true) {
            let fetcher = self.clone();
            std::thread::spawn(move || fetcher.work());
        }
    }

    fn work(&self) {
        let agent = agent();
        while let Some(url) = self.next() {
            let file = self.file_of(&url);
            let failure_note = file.with_extension("none");
            let age = failure_note
                .metadata()
                .and_then(|note| note.modified())
                .ok()
                .and_then(|time| time.elapsed().ok());
            if file.exists() || age.is_some_and(|age| age < RETRY_AFTER) {
                continue;
            }
            self.state.lock().not_before = Some(Instant::now() + self.limits.spacing);
            let outcome = self.download(&agent, &url).and_then(|image| self.store(&file, &image));
            if matches!(outcome, Err(Failure::Lasting)) {
                // Without the note, it is merely asked for again after a restart.
                _ = self.store(&failure_note, &[]);
            }
            self.conclude(outcome);
        }
    }

    /// Waits until a request is due. `None` ends the thread.
    fn next(&self) -> Option<String> {
        let due = self.state.lock().not_before;
        std::thread::sleep(
            due.map_or(Duration::ZERO, |due| due.saturating_duration_since(Instant::now())),
        );
        let mut state = self.state.lock();
        while let Some(url) = state.wanted.pop().filter(|_| state.enabled) {
            if state.tried.insert(url.clone()) {
                return Some(url);
            }
        }
        state.working = false;
        None
    }

    fn conclude(&self, outcome: Result<(), Failure>) {
        let mut state = self.state.lock();
        match outcome {
            Ok(()) => {
                (state.arrivals, state.trouble) = (state.arrivals + 1, None);
                drop(state);
                (self.on_arrival)();
            }
            Err(Failure::Lasting) => {}
            Err(Failure::Passing(cause)) => state.trouble = Some(cause),
            Err(Failure::Throttled) => {
                state.trouble = Some("the server asked for fewer requests".into());
                state.not_before = Some(Instant::now() + self.limits.rest);
            }
        }
    }

    fn download(&self, agent: &ureq::Agent, url: &str) -> Result<Vec<u8>, Failure> {
        if !url.starts_with("https://") && !url.starts_with("http://") {
            return Err(Failure::Lasting);
        }
        let failure = |error| match error {
            ureq::Error::StatusCode(429) => Failure::Throttled,
            ureq::Error::StatusCode(400..500)
            | ureq::Error::BodyExceedsLimit(_)
            | ureq::Error::TooManyRedirects
            | ureq::Error::Http(_) => Failure::Lasting,
            other => Failure::Passing(other.to_string()),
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
        std::panic::catch_unwind(|| shrink(&bytes)).ok().flatten().ok_or(Failure::Lasting)
    }

    fn store(&self, file: &Path, bytes: &[u8]) -> Result<(), Failure> {
        let partial = file.with_extension(format!("{}.part", std::process::id()));
        std::fs::create_dir_all(&self.folder)
            .and_then(|()| self.make_room(bytes.len() as u64))
            .and_then(|()| std::fs::write(&partial, bytes))
            .and_then(|()| std::fs::rename(&partial, file))
            .map_err(|error| {
                Failure::Passing(format!("{} cannot be written ({error})", self.folder.display()))
            })
    }

    /// Deletes the oldest files until `more` bytes fit.
    fn make_room(&self, more: u64) -> std::io::Result<()> {
        let entries = std::fs::read_dir(&self.folder)?.flatten();
        let mut files: Vec<_> = entries
            .filter_map(|entry| {
                let file = entry.metadata().ok()?;
                Some((file.modified().ok()?, file.len().max(BLOCK_BYTES), entry.path()))
            })
            .collect();
        files.sort();
        let mut total =
            more.max(BLOCK_BYTES) + files.iter().map(|(_, bytes, _)| bytes).sum::<u64>();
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

/// A small JPEG, so that only images which we have made ourselves reach the cache.
fn shrink(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut reader = image::ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?;
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_SIDE), Some(MAX_SIDE));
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
