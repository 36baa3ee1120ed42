//! Collects notifications for the user, from plugins and from the shell itself.

use super::waker::UiWaker;
use crate::{concurrency::push_bounded, text};
use parking_lot::Mutex;
use std::{
    collections::{HashSet, VecDeque},
    sync::Arc,
};
use tab_core::services::{Level, Notification};

const MAX_NOTICES: usize = 200;
const MAX_SENDER_BYTES: usize = 80;
const MAX_TITLE_BYTES: usize = 200;
const MAX_BODY_BYTES: usize = 4000;

/// Where notifications are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoticeOutput {
    /// As toasts in the window.
    Window,
    /// On standard error, for a command that has no window.
    Stderr,
}

/// A notification, with its sender and the time at which it was sent.
#[derive(Clone, Debug)]
pub struct Notice {
    /// Starts at 1, and increases with each notice.
    pub id: u64,
    pub time: jiff::Timestamp,
    pub from: String,
    pub notification: Notification,
}

#[derive(Default)]
struct History {
    notices: VecDeque<Notice>,
    /// The warnings that `warn_once` has already shown.
    warned_bodies: HashSet<String>,
}

/// Keeps the latest notifications for the window to show, or prints them if there is no window.
pub struct NotificationCenter {
    /// The sender of the shell's own notifications.
    app_title: String,
    output: NoticeOutput,
    waker: Arc<UiWaker>,
    history: Mutex<History>,
}

impl NotificationCenter {
    pub fn new(app_title: &str, output: NoticeOutput, waker: Arc<UiWaker>) -> Self {
        Self { app_title: app_title.into(), output, waker, history: Mutex::default() }
    }

    pub fn has_window(&self) -> bool {
        self.output == NoticeOutput::Window
    }

    /// Shows a notification. Its text may come from a plugin, so it is truncated and escaped.
    pub fn notify(&self, from: &str, mut notification: Notification) {
        notification.title = text::plain(&text::clipped(&notification.title, MAX_TITLE_BYTES));
        notification.body = text::plain_lines(&text::clipped(&notification.body, MAX_BODY_BYTES));
        if !self.has_window() {
            let colon = if notification.body.is_empty() { "" } else { ": " };
            text::eprint(format_args!("{}{colon}{}", notification.title, notification.body));
            return;
        }
        let from = text::plain(&text::clipped(from, MAX_SENDER_BYTES));
        let time = jiff::Timestamp::now();
        let mut history = self.history.lock();
        let id = history.notices.back().map_or(1, |last| last.id + 1);
        push_bounded(&mut history.notices, Notice { id, time, from, notification }, MAX_NOTICES);
        drop(history);
        self.waker.wake();
    }

    /// Shows a notification from the shell, but only in a window. A command reports the same things
    /// in its result instead.
    pub fn notify_in_window(&self, notification: Notification) {
        if self.has_window() {
            self.notify(&self.app_title, notification);
        }
    }

    /// Warns that a file could not be used. Each problem is shown once, however often it occurs.
    pub fn report_file(&self, problem: String) {
        self.warn_once(Notification::new(Level::Warning, "A file could not be used").body(problem));
    }

    /// Shows a warning from the shell, unless this method has already shown one with the same body.
    pub fn warn_once(&self, notification: Notification) {
        let is_new = self.history.lock().warned_bodies.insert(notification.body.clone());
        if is_new {
            self.notify(&self.app_title, notification);
        }
    }

    /// The id of the latest notice, or 0 if there is none.
    pub fn last_id(&self) -> u64 {
        self.history.lock().notices.back().map_or(0, |last| last.id)
    }

    /// The notices after the one with this id, oldest first.
    pub fn after(&self, id: u64) -> Vec<Notice> {
        self.history.lock().notices.iter().filter(|notice| notice.id > id).cloned().collect()
    }
}
