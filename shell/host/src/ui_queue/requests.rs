use super::UiWaker;
use crate::text;
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, mpsc},
};
use tab_core::services::FileDialog;

/// Tabs that may wait to be opened while the window draws no frames.
const WAITING_TABS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DialogKind {
    Open,
    Save,
    Folder,
}

/// A path for the user to type, where the desktop has no file dialogs.
pub struct PathPrompt {
    pub dialog: FileDialog,
    pub kind: DialogKind,
    /// Dropping it cancels.
    pub answer: mpsc::Sender<PathBuf>,
    /// Whether whoever asked is still waiting.
    pub is_wanted: Box<dyn Fn() -> bool + Send>,
}

pub enum UiRequest {
    Open { tab: String, location: Option<String> },
    AskPath(PathPrompt),
    ConfirmInstall(PathBuf),
}

/// How `tabshell dev` is getting on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DevStatus {
    Building,
    Succeeded,
    Failed(String),
}

#[derive(Default)]
struct UiRequests {
    requests: Vec<UiRequest>,
    badges: HashMap<String, String>,
    dev: Option<DevStatus>,
    raise: bool,
}

/// What other threads want the window to do or show.
pub struct UiQueue {
    waker: Arc<UiWaker>,
    /// Guards all that has been left.
    tray: Mutex<UiRequests>,
}

impl UiQueue {
    pub fn new(waker: Arc<UiWaker>) -> Self {
        Self { waker, tray: Mutex::default() }
    }

    pub fn request(&self, request: UiRequest) {
        let is_open = |request: &UiRequest| matches!(request, UiRequest::Open { .. });
        self.change(|UiRequests { requests, .. }| {
            if requests.len() >= WAITING_TABS
                && let Some(oldest) = requests.iter().position(is_open)
            {
                requests.remove(oldest);
            }
            requests.push(request);
        });
    }

    pub fn take_requests(&self) -> Vec<UiRequest> {
        std::mem::take(&mut self.tray.lock().requests)
    }

    /// Asks the window to come to the front, which it can do even while it draws no frames.
    pub fn raise(&self) {
        self.change(|tray| tray.raise = true);
    }

    pub fn take_raise(&self) -> bool {
        std::mem::take(&mut self.tray.lock().raise)
    }

    pub fn badge(&self, tab: &str) -> Option<String> {
        self.tray.lock().badges.get(tab).cloned()
    }

    pub fn set_badge(&self, tab: &str, text: Option<String>) {
        let text = text.map(|text| text::plain(&text::clipped(&text, 16)));
        if self.badge(tab) != text {
            self.change(|tray| match text {
                Some(text) => drop(tray.badges.insert(tab.into(), text)),
                None => drop(tray.badges.remove(tab)),
            });
        }
    }

    pub fn dev_status(&self) -> Option<DevStatus> {
        self.tray.lock().dev.clone()
    }

    pub fn set_dev_status(&self, status: DevStatus) {
        self.change(|tray| tray.dev = Some(status));
    }

    fn change(&self, change: impl FnOnce(&mut UiRequests)) {
        change(&mut self.tray.lock());
        self.waker.now();
    }
}
