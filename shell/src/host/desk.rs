//! What other threads leave for the window, and how they wake it.

use super::journal::push_bounded;
use crate::text;
use parking_lot::Mutex;
use std::{
    collections::{HashMap, HashSet, VecDeque},
    path::PathBuf,
    sync::{
        OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering},
        mpsc,
    },
    time::Duration,
};
use tab_sdk::services::{FileDialog, Level, Notification};

const NOTICES: usize = 200;
const REQUESTS: usize = 64;

#[derive(Clone, Debug)]
pub struct Notice {
    /// Grows with each notice.
    pub id: u64,
    pub time: jiff::Timestamp,
    pub from: String,
    pub notification: Notification,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DialogKind {
    Open,
    Save,
    Folder,
}

pub enum Request {
    Open {
        tab: String,
        location: Option<String>,
    },
    /// The desktop has no file dialogs. Dropping `answer` cancels.
    AskPath {
        dialog: FileDialog,
        kind: DialogKind,
        answer: mpsc::Sender<PathBuf>,
    },
    ConfirmInstall(PathBuf),
}

/// How `tabshell dev` is getting on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Build {
    Running,
    Succeeded,
    Failed(String),
}

#[derive(Default)]
pub struct Desk {
    windowed: bool,
    context: OnceLock<egui::Context>,
    /// Set by the inspector each time it is drawn, and cleared by the first news after that.
    inspector_listens: AtomicBool,
    requests: Mutex<VecDeque<Request>>,
    notices: Mutex<VecDeque<Notice>>,
    last_notice: AtomicU64,
    reported: Mutex<HashSet<String>>,
    badges: Mutex<HashMap<String, String>>,
    build: Mutex<Option<Build>>,
}

impl Desk {
    pub fn new(windowed: bool) -> Self {
        Self { windowed, ..Self::default() }
    }

    pub fn attach(&self, context: &egui::Context) {
        self.context.get_or_init(|| context.clone());
    }

    pub fn wake(&self) {
        // With no delay at all, egui would draw two frames.
        self.context
            .get()
            .inspect(|context| context.request_repaint_after(Duration::from_nanos(1)));
    }

    pub fn listen_for_inspector(&self) {
        self.inspector_listens.store(true, Ordering::Release);
    }

    pub fn wake_inspector(&self) {
        if self.inspector_listens.load(Ordering::Acquire)
            && self.inspector_listens.swap(false, Ordering::AcqRel)
        {
            self.context
                .get()
                .inspect(|context| context.request_repaint_after(Duration::from_millis(100)));
        }
    }

    pub fn request(&self, request: Request) {
        push_bounded(&mut self.requests.lock(), request, REQUESTS);
        self.wake();
    }

    pub fn take_requests(&self) -> VecDeque<Request> {
        std::mem::take(&mut self.requests.lock())
    }

    pub fn notify(&self, from: &str, mut notification: Notification) {
        notification.title = text::plain(&text::clipped(&notification.title, 200));
        notification.body = text::plain_lines(&text::clipped(&notification.body, 4000));
        if !self.windowed {
            let colon = if notification.body.is_empty() { "" } else { ": " };
            return eprintln!("{}{colon}{}", notification.title, notification.body);
        }
        let mut notices = self.notices.lock();
        let id = self.last_notice.fetch_add(1, Ordering::AcqRel) + 1;
        push_bounded(
            &mut notices,
            Notice { id, time: jiff::Timestamp::now(), from: from.into(), notification },
            NOTICES,
        );
        drop(notices);
        self.wake();
    }

    /// Says it once, however often the file is read.
    pub fn report_file(&self, problem: String) {
        if self.reported.lock().insert(problem.clone()) {
            self.notify(
                "Tabshell",
                Notification::new(Level::Warning, "A file could not be used").body(problem),
            );
        }
    }

    pub fn last_notice(&self) -> u64 {
        self.last_notice.load(Ordering::Acquire)
    }

    /// The notices after the one with this id, oldest first.
    pub fn notices_after(&self, id: u64) -> Vec<Notice> {
        self.notices.lock().iter().filter(|notice| notice.id > id).cloned().collect()
    }

    pub fn badge(&self, tab: &str) -> Option<String> {
        self.badges.lock().get(tab).cloned()
    }

    pub fn set_badge(&self, tab: &str, text: Option<String>) {
        let text = text.map(|text| text::plain(&text::clipped(&text, 16)));
        let mut badges = self.badges.lock();
        let changed = badges.remove(tab) != text;
        badges.extend(text.map(|text| (tab.into(), text)));
        drop(badges);
        if changed {
            self.wake();
        }
    }

    pub fn build(&self) -> Option<Build> {
        self.build.lock().clone()
    }

    pub fn set_build(&self, build: Build) {
        *self.build.lock() = Some(build);
        self.wake();
    }
}
