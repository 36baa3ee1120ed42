use crate::{Result, panics::guard};
use std::{
    hash::{DefaultHasher, Hash, Hasher as _},
    sync::mpsc::{Receiver, channel},
};

/// A value that a tab works out off its drawing thread. The tab is redrawn when it is ready.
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
    key: Option<u64>,
}

impl<T: Send + 'static> Background<T> {
    /// Starts `job` on a thread. A job that is still running goes on, but its result is dropped.
    pub fn start(&mut self, job: impl FnOnce() -> Result<T> + Send + 'static) {
        let (sender, receiver) = channel();
        self.running = Some(receiver);
        std::thread::spawn(move || {
            if sender.send(guard(job).flatten()).is_ok() {
                crate::wake();
            }
        });
    }

    /// Runs `job` at first and whenever `key` has changed, one at a time. Call it every frame.
    ///
    /// It returns the latest result, which stays while a newer one is being worked out.
    pub fn track(
        &mut self,
        key: impl Hash,
        job: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Option<&Result<T>> {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        if !self.is_running() && self.key.replace(hasher.finish()) != Some(hasher.finish()) {
            self.start(job);
        }
        self.value.as_ref()
    }

    /// The latest result.
    pub fn get(&mut self) -> Option<&Result<T>> {
        self.collect();
        self.value.as_ref()
    }

    /// The latest result, once.
    pub fn take(&mut self) -> Option<Result<T>> {
        self.collect();
        self.value.take()
    }

    /// Whether a job has yet to finish.
    pub fn is_running(&mut self) -> bool {
        self.collect();
        self.running.is_some()
    }

    fn collect(&mut self) {
        if let Some(value) = self.running.as_ref().and_then(|running| running.try_recv().ok()) {
            (self.running, self.value) = (None, Some(value));
        }
    }
}

impl<T> Default for Background<T> {
    fn default() -> Self {
        Self { running: None, value: None, key: None }
    }
}
