//! Requests and status that background threads pass to the window.

use super::{activation::UserActivation, waker::UiWaker};
use crate::text;
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, mpsc},
};
use tab_core::services::FileDialog;

/// Requests accumulate while the window draws no frames. Beyond this many, each new request
/// replaces the oldest request to open a tab. Other kinds are never dropped.
const MAX_QUEUED_REQUESTS: usize = 64;
const MAX_BADGE_BYTES: usize = 16;

/// What a file dialog asks the user to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DialogKind {
    /// An existing file.
    Open,
    /// A file to write, which need not exist.
    Save,
    /// An existing folder.
    Folder,
}

/// Asks the user to type a path. It replaces a file dialog on desktops that have none.
pub struct PathPrompt {
    pub dialog: FileDialog,
    pub kind: DialogKind,
    /// Takes the chosen path. Dropping it without sending cancels the prompt.
    pub answer: mpsc::Sender<PathBuf>,
    /// Returns whether the caller is still waiting for the answer.
    pub is_wanted: Box<dyn Fn() -> bool + Send>,
}

/// Something that the window should do in its next frame.
pub enum UiRequest {
    /// Open a tab, optionally at a location within it.
    Open { tab: String, location: Option<String> },
    /// Open a tab that the user has not asked for, without changing what is on screen.
    OpenInBackground { tab: String, location: Option<String> },
    /// Ask the user to type a path.
    AskPath(PathPrompt),
    /// Ask the user whether to install this file.
    ConfirmInstall(PathBuf),
}

/// The status of the latest build that `tabshell dev` started.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DevStatus {
    Building,
    Succeeded,
    Failed(String),
}

#[derive(Default)]
struct QueueState {
    requests: Vec<UiRequest>,
    badges: HashMap<String, String>,
    dev_status: Option<DevStatus>,
    should_raise: bool,
}

/// What other threads want the window to do or show.
pub struct UiQueue {
    pub activation: UserActivation,
    waker: Arc<UiWaker>,
    state: Mutex<QueueState>,
}

impl UiQueue {
    pub fn new(waker: Arc<UiWaker>) -> Self {
        Self { activation: UserActivation::default(), waker, state: Mutex::default() }
    }

    /// Queues a request and wakes the window.
    pub fn request(&self, request: UiRequest) {
        let is_open = |request: &UiRequest| {
            matches!(request, UiRequest::Open { .. } | UiRequest::OpenInBackground { .. })
        };
        self.update(|QueueState { requests, .. }| {
            if requests.len() >= MAX_QUEUED_REQUESTS
                && let Some(oldest) = requests.iter().position(is_open)
            {
                requests.remove(oldest);
            }
            requests.push(request);
        });
    }

    /// Removes and returns the queued requests, oldest first.
    pub fn take_requests(&self) -> Vec<UiRequest> {
        std::mem::take(&mut self.state.lock().requests)
    }

    /// Asks the window to come to the front, which it can do even while it draws no frames.
    pub fn raise(&self) {
        self.update(|state| state.should_raise = true);
    }

    /// Whether [`Self::raise`] has been called since the last call of this method.
    pub fn take_raise(&self) -> bool {
        std::mem::take(&mut self.state.lock().should_raise)
    }

    pub fn badge(&self, tab: &str) -> Option<String> {
        self.state.lock().badges.get(tab).cloned()
    }

    /// Sets or removes the short text beside a tab's title. Wakes the window only if it changes.
    pub fn set_badge(&self, tab: &str, text: Option<String>) {
        let text = text.map(|text| text::plain(&text::clipped(&text, MAX_BADGE_BYTES)));
        if self.badge(tab) == text {
            return;
        }
        self.update(|state| {
            if let Some(text) = text {
                state.badges.insert(tab.into(), text);
            } else {
                state.badges.remove(tab);
            }
        });
    }

    pub fn dev_status(&self) -> Option<DevStatus> {
        self.state.lock().dev_status.clone()
    }

    pub fn set_dev_status(&self, status: DevStatus) {
        self.update(|state| state.dev_status = Some(status));
    }

    /// Changes the state, and then wakes the window.
    fn update(&self, change: impl FnOnce(&mut QueueState)) {
        change(&mut self.state.lock());
        self.waker.wake();
    }
}
