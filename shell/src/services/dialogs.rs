use super::part::{Calling, part};
use crate::{
    composition::ShellPart,
    desk::{Desk, DialogKind, Notices, PathQuestion, Request},
    ids::PluginId,
    platform,
    store::Scratch,
};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, OnceLock, Weak, mpsc},
    time::{Duration, Instant},
};
use tab_sdk::{
    Error, Result,
    services::{FileDialog, FileDialogs, Level, Notification},
};
use winit::window::Window;

/// No user asks for a dialog this soon after closing the last one.
const INSTANT: Duration = Duration::from_millis(100);
/// After this many such dialogs in a row, each cancelled, the plugin is in a loop.
const NAGS: u32 = 3;

#[derive(Default)]
struct Turn {
    is_open: bool,
    refused_at: Option<Instant>,
    nags: u32,
}

pub struct Dialogs {
    /// `None` with no window.
    desk: Option<Arc<Desk>>,
    scratch: Arc<Scratch>,
    notices: Arc<Notices>,
    /// Guards who has a dialog open.
    turns: Mutex<HashMap<PluginId, Turn>>,
    /// Guards the desktop's dialog, so that two askers get one after the other.
    native: Mutex<()>,
    parent: OnceLock<Weak<Window>>,
}

impl Dialogs {
    pub fn new(desk: Option<Arc<Desk>>, scratch: Arc<Scratch>, notices: Arc<Notices>) -> Arc<Self> {
        Arc::new(Self {
            desk,
            scratch,
            notices,
            turns: Mutex::default(),
            native: Mutex::default(),
            parent: OnceLock::new(),
        })
    }

    /// The desktop's dialogs then stay in front of this window.
    pub fn belong_to(&self, window: &Arc<Window>) {
        self.parent.get_or_init(|| Arc::downgrade(window));
    }

    pub fn part(self: Arc<Self>) -> ShellPart {
        part::<_, dyn FileDialogs>("FileDialogs", self, |calling| calling)
    }

    /// Asks the user for a path, and waits for the answer.
    pub fn ask(
        &self,
        asker: &PluginId,
        kind: DialogKind,
        dialog: FileDialog,
        is_wanted: impl Fn() -> bool + Send + 'static,
    ) -> Result<Option<PathBuf>> {
        let desk = self.desk.as_ref().ok_or_else(|| {
            Error::new("there is no window to show a file dialog in; pass a path instead")
        })?;
        self.take_turn(asker)?;
        let path = if platform::has_file_dialogs() {
            let (_alone, parent) = (self.native.lock(), self.parent.get().and_then(Weak::upgrade));
            is_wanted().then(|| ask_the_desktop(kind, dialog, parent.as_deref())).flatten()
        } else {
            let ((answer, path), is_wanted) = (mpsc::channel(), Box::new(is_wanted));
            desk.request(Request::AskPath(PathQuestion { dialog, kind, answer, is_wanted }));
            path.recv().ok()
        };
        if let Some(turn) = self.turns.lock().get_mut(asker) {
            (turn.is_open, turn.refused_at) = (false, path.is_none().then(Instant::now));
        }
        Ok(path)
    }

    fn take_turn(&self, asker: &PluginId) -> Result<()> {
        let mut turns = self.turns.lock();
        let turn = turns.entry(asker.clone()).or_default();
        if turn.is_open {
            return Err(Error::new("a file dialog is open already; answer that one first"));
        }
        let is_nag = turn.refused_at.is_some_and(|at| at.elapsed() < INSTANT);
        turn.nags = if is_nag { turn.nags.saturating_add(1) } else { 0 };
        if turn.nags >= NAGS {
            turn.refused_at = Some(Instant::now());
            return Err(Error::new(
                "the user keeps cancelling this dialog; wait until they ask for it",
            ));
        }
        turn.is_open = true;
        Ok(())
    }
}

fn ask_the_desktop(
    kind: DialogKind,
    dialog: FileDialog,
    parent: Option<&Window>,
) -> Option<PathBuf> {
    let mut native = rfd::FileDialog::new().set_title(dialog.title);
    if let Some(parent) = parent {
        native = native.set_parent(parent);
    }
    for (description, extensions) in dialog.filters {
        native = native.add_filter(description, &extensions);
    }
    if let Some(name) = dialog.file_name {
        native = native.set_file_name(name);
    }
    match kind {
        DialogKind::Open => native.pick_file(),
        DialogKind::Save => native.save_file(),
        DialogKind::Folder => native.pick_folder(),
    }
}

impl Calling<Dialogs> {
    fn ask(&self, kind: DialogKind, mut dialog: FileDialog) -> Result<Option<PathBuf>> {
        // The folder is the user's to choose.
        dialog.file_name = dialog
            .file_name
            .and_then(|name| Some(std::path::Path::new(&name).file_name()?.to_str()?.into()));
        let (caller, due) = (self.caller.clone(), self.due);
        let is_wanted = move || caller.is_alive() && Instant::now() < due;
        let Some(path) = self.service.ask(&self.caller.plugin, kind, dialog, is_wanted)? else {
            return Ok(None);
        };
        let path = match &self.caller.handover {
            None => path,
            Some(handover) if kind == DialogKind::Open => handover.lend(&path)?,
            Some(handover) => {
                let (shared, notices) = (handover.share(&path)?, self.service.notices.clone());
                handover.settle_as_it_writes(move |error| {
                    notices.tell(
                        Notification::new(Level::Error, "The file was not saved")
                            .body(crate::text::sentence(&error.to_string())),
                    );
                })?;
                shared
            }
        };
        Ok(Some(self.service.scratch.as_text(path)?))
    }
}

impl FileDialogs for Calling<Dialogs> {
    fn open_file(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.ask(DialogKind::Open, dialog)
    }

    fn save_file(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.ask(DialogKind::Save, dialog)
    }

    fn pick_folder(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.ask(DialogKind::Folder, dialog)
    }
}
