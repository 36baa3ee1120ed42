use super::Wake;
use crate::text;
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, mpsc},
};
use tab_sdk::services::FileDialog;

/// Tabs that may wait to be opened while the window draws no frames.
const WAITING_TABS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DialogKind {
    Open,
    Save,
    Folder,
}

/// A path for the user to type, where the desktop has no file dialogs.
pub struct PathQuestion {
    pub dialog: FileDialog,
    pub kind: DialogKind,
    /// Dropping it cancels.
    pub answer: mpsc::Sender<PathBuf>,
    /// Whether whoever asked is still waiting.
    pub is_wanted: Box<dyn Fn() -> bool + Send>,
}

pub enum Request {
    Open { tab: String, location: Option<String> },
    AskPath(PathQuestion),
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
struct Tray {
    requests: Vec<Request>,
    badges: HashMap<String, String>,
    dev: Option<DevStatus>,
    raise: bool,
}

/// What other threads want the window to do or show.
pub struct Desk {
    wake: Arc<Wake>,
    /// Guards all that has been left.
    tray: Mutex<Tray>,
}

impl Desk {
    pub fn new(wake: Arc<Wake>) -> Self {
        Self { wake, tray: Mutex::default() }
    }

    pub fn request(&self, request: Request) {
        let is_open = |request: &Request| matches!(request, Request::Open { .. });
        self.change(|Tray { requests, .. }| {
            if requests.len() >= WAITING_TABS
                && let Some(oldest) = requests.iter().position(is_open)
            {
                requests.remove(oldest);
            }
            requests.push(request);
        });
    }

    pub fn take_requests(&self) -> Vec<Request> {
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

    fn change(&self, change: impl FnOnce(&mut Tray)) {
        change(&mut self.tray.lock());
        self.wake.now();
    }
}
