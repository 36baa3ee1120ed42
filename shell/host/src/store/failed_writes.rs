//! Tracks the files that could not be written, and tells the user when saving fails and recovers.

use crate::{text, ui_queue::NotificationCenter};
use parking_lot::Mutex;
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};
use tab_core::services::{Level, Notification};

/// The files whose last write failed, each with the reason.
#[derive(Default)]
pub(super) struct FailedWrites(Mutex<BTreeMap<PathBuf, String>>);

impl FailedWrites {
    /// Records a failure. The user is notified only if no other file is failing.
    pub fn insert(&self, file: &Path, reason: String, notices: &NotificationCenter) {
        let body = format!("{} The app keeps trying.", text::sentence(&reason));
        let mut failed = self.0.lock();
        let is_first = failed.is_empty();
        failed.insert(file.into(), reason);
        drop(failed);
        if is_first {
            notices.notify_in_window(
                Notification::new(Level::Error, "Changes are not being saved").body(body),
            );
        }
    }

    /// Clears a file's failure. The user is notified if it was the last one.
    pub fn remove(&self, file: &Path, notices: &NotificationCenter) {
        let mut failed = self.0.lock();
        let was_last = failed.remove(file).is_some() && failed.is_empty();
        drop(failed);
        if was_last {
            notices
                .notify_in_window(Notification::new(Level::Info, "Your changes have been saved"));
        }
    }

    pub fn reasons(&self) -> Vec<String> {
        self.0.lock().values().cloned().collect()
    }
}
