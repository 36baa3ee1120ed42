//! Runs slow work on a thread, and hands the result to a tab.

use crate::{Result, panics::catch_panic, repaint::wake};
use std::{
    hash::{DefaultHasher, Hash, Hasher as _},
    sync::mpsc::{Receiver, channel},
};

/// A value that a tab computes on another thread. The tab is repainted when the value is ready.
///
/// ```
/// # use tab_core::Background;
/// # fn status(text: &mut Background<String>, path: &std::path::Path) -> String {
/// let file = path.to_owned();
/// match text.track(path, move || Ok(std::fs::read_to_string(file)?)) {
///     None => "Loading…".into(),
///     Some(Ok(text)) => text.clone(),
///     Some(Err(error)) => error.to_string(),
/// }
/// # }
/// ```
pub struct Background<T> {
    running: Option<Receiver<Result<T>>>,
    value: Option<Result<T>>,
    /// The hash of the key that `track` last started a job for.
    key: Option<u64>,
}

impl<T: Send + 'static> Background<T> {
    /// Starts `job` on a thread. A job that is still running goes on, but its result is dropped.
    pub fn start(&mut self, job: impl FnOnce() -> Result<T> + Send + 'static) {
        let (sender, receiver) = channel();
        self.running = Some(receiver);
        std::thread::spawn(move || {
            if sender.send(catch_panic(job).flatten()).is_ok() {
                wake();
            }
        });
    }

    /// Runs `job` on the first call and whenever `key` has changed, one job at a time. Call this
    /// every frame.
    ///
    /// Returns the latest result, which is kept while a newer one is being computed.
    pub fn track(
        &mut self,
        key: impl Hash,
        job: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Option<&Result<T>> {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        let key = Some(hasher.finish());
        if !self.is_running() && self.key != key {
            self.key = key;
            self.start(job);
        }
        self.value.as_ref()
    }

    /// The latest result.
    pub fn get(&mut self) -> Option<&Result<T>> {
        self.poll();
        self.value.as_ref()
    }

    /// Removes and returns the latest result.
    pub fn take(&mut self) -> Option<Result<T>> {
        self.poll();
        self.value.take()
    }

    /// Whether a job is still running.
    pub fn is_running(&mut self) -> bool {
        self.poll();
        self.running.is_some()
    }

    fn poll(&mut self) {
        if let Some(value) = self.running.as_ref().and_then(|running| running.try_recv().ok()) {
            self.running = None;
            self.value = Some(value);
        }
    }
}

impl<T> Default for Background<T> {
    fn default() -> Self {
        Self { running: None, value: None, key: None }
    }
}
