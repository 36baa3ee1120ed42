use super::Wake;
use crate::{text, work::push_bounded};
use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, HashSet, VecDeque},
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sdk::services::{Level, Notification};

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
    advice: Vec<String>,
    /// Files whose changes are waiting to be written, each with the reason.
    unsaved: BTreeMap<PathBuf, String>,
}

/// What the user is told: as toasts in a window, and otherwise on standard error.
pub struct Notices {
    windowed: bool,
    wake: Arc<Wake>,
    /// Guards all that has been said.
    board: Mutex<Board>,
}

impl Notices {
    pub fn new(windowed: bool, wake: Arc<Wake>) -> Self {
        Self { windowed, wake, board: Mutex::default() }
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
        self.wake.now();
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

    /// Tells a plugin's author how to get what it was refused.
    pub fn advise(&self, advice: String) {
        let advice = text::plain(&advice);
        let mut board = self.board.lock();
        if board.advice.contains(&advice) {
            return;
        }
        board.advice.push(advice.clone());
        drop(board);
        if self.windowed {
            text::eprint(&advice);
            self.tell(
                Notification::new(Level::Warning, "Your plugin lacks a permission").body(advice),
            );
        }
    }

    pub fn advice(&self) -> Vec<String> {
        self.board.lock().advice.clone()
    }

    /// Records why a write failed, or with `None` that it no longer does.
    pub fn set_unsaved(&self, file: &Path, reason: Option<String>) {
        let mut board = self.board.lock();
        let was_well = board.unsaved.is_empty();
        match reason.clone() {
            Some(reason) => board.unsaved.insert(file.into(), reason),
            None => board.unsaved.remove(file),
        };
        let is_well = board.unsaved.is_empty();
        drop(board);
        match reason {
            Some(reason) if was_well => {
                let body = format!("{} Tabshell keeps trying.", text::sentence(&reason));
                self.tell(
                    Notification::new(Level::Error, "Changes are not being saved").body(body),
                );
            }
            None if is_well && !was_well => {
                self.tell(Notification::new(Level::Info, "Your changes have been saved"));
            }
            _ => {}
        }
    }

    /// Why each file that is waiting to be written has not been.
    pub fn unsaved(&self) -> Vec<String> {
        self.board.lock().unsaved.values().cloned().collect()
    }

    pub fn last(&self) -> u64 {
        self.board.lock().notices.back().map_or(0, |last| last.id)
    }

    /// The notices after the one with this id, oldest first.
    pub fn after(&self, id: u64) -> Vec<Notice> {
        self.board.lock().notices.iter().filter(|notice| notice.id > id).cloned().collect()
    }
}
