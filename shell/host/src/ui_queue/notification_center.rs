use super::UiWaker;
use crate::{concurrency::push_bounded, text};
use parking_lot::Mutex;
use std::{
    collections::{HashSet, VecDeque},
    sync::Arc,
};
use tab_core::services::{Level, Notification};

const KEPT: usize = 200;

#[derive(Clone, Debug)]
pub struct Notice {
    /// Grows with each notice.
    pub id: u64,
    pub time: jiff::Timestamp,
    pub from: String,
    pub notification: Notification,
}

#[derive(Default)]
struct Board {
    notices: VecDeque<Notice>,
    reported: HashSet<String>,
}

/// What the user is told: as toasts in a window, and otherwise on standard error.
pub struct NotificationCenter {
    windowed: bool,
    waker: Arc<UiWaker>,
    /// Guards all that has been said.
    board: Mutex<Board>,
}

impl NotificationCenter {
    pub fn new(windowed: bool, waker: Arc<UiWaker>) -> Self {
        Self { windowed, waker, board: Mutex::default() }
    }

    pub fn has_window(&self) -> bool {
        self.windowed
    }

    pub fn notify(&self, from: &str, mut notification: Notification) {
        notification.title = text::plain(&text::clipped(&notification.title, 200));
        notification.body = text::plain_lines(&text::clipped(&notification.body, 4000));
        if !self.windowed {
            let colon = if notification.body.is_empty() { "" } else { ": " };
            return text::eprint(format_args!(
                "{}{colon}{}",
                notification.title, notification.body
            ));
        }
        let (from, time) = (text::plain(&text::clipped(from, 80)), jiff::Timestamp::now());
        let mut board = self.board.lock();
        let id = board.notices.back().map_or(1, |last| last.id + 1);
        push_bounded(&mut board.notices, Notice { id, time, from, notification }, KEPT);
        drop(board);
        self.waker.now();
    }

    /// Shows a notice of the shell's own. A command says such things in its result instead.
    pub fn tell(&self, notification: Notification) {
        if self.windowed {
            self.notify("Tabshell", notification);
        }
    }

    /// Says it once, however often the file is read.
    pub fn report_file(&self, problem: String) {
        self.warn_once(Notification::new(Level::Warning, "A file could not be used").body(problem));
    }

    pub fn warn_once(&self, notice: Notification) {
        if self.board.lock().reported.insert(notice.body.clone()) {
            self.notify("Tabshell", notice);
        }
    }

    pub fn last(&self) -> u64 {
        self.board.lock().notices.back().map_or(0, |last| last.id)
    }

    /// The notices after the one with this id, oldest first.
    pub fn after(&self, id: u64) -> Vec<Notice> {
        self.board.lock().notices.iter().filter(|notice| notice.id > id).cloned().collect()
    }
}
