//! Downloads pictures on threads that run only while there is work.

use super::DiskCache;
use crate::http::{HttpClient, HttpError};
use parking_lot::Mutex;
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// With several threads, one slow server does not hold up the other pictures.
const MAX_WORKERS: usize = 3;
/// How long to wait before requesting the same URL again.
const RETRY_INTERVAL: Duration = Duration::from_secs(120);

/// Downloads the pictures that a [`PictureCache`](super::PictureCache) lacks. Clones share their
/// state.
///
/// A URL that gives no picture is left alone for a week, and one whose server or connection failed
/// for two minutes.
#[derive(Clone)]
pub struct Downloads(Arc<Shared>);

/// Finds the URL of the picture that a key stands for.
type Lookup = Box<dyn Fn(&str) -> Result<Option<String>, HttpError> + Send + Sync>;

struct Shared {
    lookup: Option<Lookup>,
    client: HttpClient,
    disk: DiskCache,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    is_enabled: bool,
    /// The most urgent URL is last.
    queue: Vec<String>,
    /// When each recent URL was started.
    tried: HashMap<String, Instant>,
    /// The URLs that are known to give no picture.
    unavailable: HashSet<String>,
    workers: usize,
    finished_count: u64,
    last_error: Option<String>,
}

impl Downloads {
    /// Each URL is passed to `client`, so it may be relative to the client's base.
    pub fn new(client: HttpClient, disk: DiskCache) -> Self {
        Self::create(client, disk, None)
    }

    /// For pictures that have to be searched for. Ask for a key of your own, such as a title,
    /// wherever a URL is expected. `lookup` runs on a download's thread and returns the key's URL, or
    /// `None` if there is no picture. It must keep to a rate limit, as `client` then does not.
    pub fn with_lookup(
        client: HttpClient,
        disk: DiskCache,
        lookup: impl Fn(&str) -> Result<Option<String>, HttpError> + Send + Sync + 'static,
    ) -> Self {
        Self::create(client, disk, Some(Box::new(lookup)))
    }

    fn create(client: HttpClient, disk: DiskCache, lookup: Option<Lookup>) -> Self {
        let state = Mutex::new(State { is_enabled: true, ..State::default() });
        Self(Arc::new(Shared { lookup, client, disk, state }))
    }

    /// Whether requests may be made, as they may at first.
    pub fn is_enabled(&self) -> bool {
        self.0.state.lock().is_enabled
    }

    /// While downloads are off, pictures that are on disk still show.
    pub fn set_enabled(&self, is_enabled: bool) {
        let was_enabled = std::mem::replace(&mut self.0.state.lock().is_enabled, is_enabled);
        if was_enabled != is_enabled {
            self.retry_failed();
        }
    }

    /// The file for the picture at `url`. It may not exist yet.
    pub fn path(&self, url: &str) -> PathBuf {
        self.0.disk.path(url)
    }

    /// Whether `url` was asked for and turned out to give no picture.
    pub fn is_unavailable(&self, url: &str) -> bool {
        self.0.state.lock().unavailable.contains(url)
    }

    /// Why the latest download failed, if a later attempt may succeed.
    pub fn last_error(&self) -> Option<String> {
        self.0.state.lock().last_error.clone()
    }

    pub(super) fn retry_failed(&self) {
        let mut state = self.0.state.lock();
        state.tried.clear();
        state.last_error = None;
    }

    pub(super) fn finished_count(&self) -> u64 {
        self.0.state.lock().finished_count
    }

    /// Replaces the URLs that have not been started. The most urgent one is first.
    pub(super) fn set_queue(&self, mut urls: Vec<String>) {
        let mut state = self.0.state.lock();
        state.tried.retain(|_, started| started.elapsed() < RETRY_INTERVAL);
        urls.retain(|url| state.is_enabled && !state.tried.contains_key(url));
        urls.reverse();
        state.queue = urls;
        while state.workers < state.queue.len().min(MAX_WORKERS) {
            state.workers += 1;
            let shared = self.0.clone();
            std::thread::spawn(move || shared.run_worker());
        }
    }
}

impl Shared {
    fn run_worker(&self) {
        while let Some(url) = self.next_url() {
            if self.disk.has_failed(&url) {
                if self.state.lock().unavailable.insert(url) {
                    tab_sdk::wake();
                }
                continue;
            }
            // Another process may have downloaded the picture.
            let outcome = if self.disk.has_picture(&url) { Ok(()) } else { self.download(&url) };
            let has_failed = self.disk.has_failed(&url);
            let mut state = self.state.lock();
            if has_failed {
                state.unavailable.insert(url.clone());
            } else {
                state.unavailable.remove(&url);
            }
            match &outcome {
                Ok(()) => {
                    state.finished_count += 1;
                    state.last_error = None;
                }
                Err(error) if error.short_wait().is_some() => {}
                Err(error) => state.last_error = Some(error.to_string()),
            }
            drop(state);
            if let Err(HttpError::RateLimited(wait)) = outcome {
                std::thread::sleep(wait);
                // The next frame asks for the URL again if it is still on screen.
                self.state.lock().tried.remove(&url);
            }
            tab_sdk::wake();
        }
    }

    /// `None` ends the worker.
    fn next_url(&self) -> Option<String> {
        let mut state = self.state.lock();
        while state.is_enabled
            && let Some(url) = state.queue.pop()
        {
            if state.tried.insert(url.clone(), Instant::now()).is_none() {
                return Some(url);
            }
        }
        state.workers -= 1;
        None
    }

    fn download(&self, url: &str) -> Result<(), HttpError> {
        let response = match &self.lookup {
            Some(lookup) => lookup(url)?.map(|found| self.client.get_follow_up(&found, &[])),
            None => Some(self.client.get(url, &[])),
        };
        let stored = match response {
            Some(Ok(response)) => self.disk.store(url, &response.body),
            Some(Err(HttpError::Status(300..500) | HttpError::TooLong | HttpError::InvalidUrl))
            | None => self.disk.store_failure(url),
            Some(Err(error)) => return Err(error),
        };
        stored.map_err(|error| {
            let folder = self.disk.folder.display();
            HttpError::Other(format!(
                "Cannot write to {folder}: {error}. Check the free disk space."
            ))
        })
    }
}
