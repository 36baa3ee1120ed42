use super::part::{Calling, part};
use crate::{
    composition::ShellPart,
    ids::PluginId,
    store::TempFolders,
    ui_queue::{DialogKind, NotificationCenter, PathPrompt, UiQueue, UiRequest},
};
use parking_lot::{Condvar, Mutex};
use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, OnceLock, mpsc},
    time::{Duration, Instant},
};
use tab_core::{
    Error, Result,
    services::{FileDialog, FileDialogs, Level, Notification},
};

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

/// The system's own file dialogs, which the app supplies.
pub trait NativeDialogs: Send + Sync {
    /// Waits for the user's answer. `None` means that they cancelled.
    fn show(&self, kind: DialogKind, dialog: FileDialog) -> Result<Option<PathBuf>>;
}

/// The right to show a native dialog. It holds no lock, since a dialog can stay open for hours.
struct NativeTurn<'a>(&'a DialogService);

impl Drop for NativeTurn<'_> {
    fn drop(&mut self) {
        *self.0.is_native_open.lock() = false;
        self.0.native_closed.notify_one();
    }
}

pub struct DialogService {
    /// `None` with no window.
    ui_queue: Option<Arc<UiQueue>>,
    temp_folders: Arc<TempFolders>,
    notices: Arc<NotificationCenter>,
    /// Guards who has a dialog open.
    turns: Mutex<HashMap<PluginId, Turn>>,
    native: OnceLock<Box<dyn NativeDialogs>>,
    /// Whether a native dialog is open. They are shown one at a time.
    is_native_open: Mutex<bool>,
    native_closed: Condvar,
}

impl DialogService {
    pub fn new(
        ui_queue: Option<Arc<UiQueue>>,
        temp_folders: Arc<TempFolders>,
        notices: Arc<NotificationCenter>,
    ) -> Arc<Self> {
        Arc::new(Self {
            ui_queue,
            temp_folders,
            notices,
            turns: Mutex::default(),
            native: OnceLock::new(),
            is_native_open: Mutex::default(),
            native_closed: Condvar::new(),
        })
    }

    /// Without native dialogs, the window asks for a path in a text field.
    pub fn set_native(&self, dialogs: Box<dyn NativeDialogs>) {
        self.native.get_or_init(|| dialogs);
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
        let ui_queue = self.ui_queue.as_ref().ok_or_else(|| {
            Error::new("there is no window to show a file dialog in; pass a path instead")
        })?;
        self.take_turn(asker)?;
        let path = self.ask_user(ui_queue, kind, dialog, is_wanted);
        if let Some(turn) = self.turns.lock().get_mut(asker) {
            turn.is_open = false;
            turn.refused_at = path.is_none().then(Instant::now);
        }
        Ok(path)
    }

    fn ask_user(
        &self,
        ui_queue: &UiQueue,
        kind: DialogKind,
        dialog: FileDialog,
        is_wanted: impl Fn() -> bool + Send + 'static,
    ) -> Option<PathBuf> {
        if let Some(native) = self.native.get() {
            let _turn = self.await_native_turn();
            if !is_wanted() {
                return None;
            }
            match native.show(kind, dialog.clone()) {
                Ok(path) => return path,
                // The user can still type the path.
                Err(error) => self.notices.tell(
                    Notification::new(Level::Warning, "The file dialog did not work")
                        .body(crate::text::sentence(&error.to_string())),
                ),
            }
        }
        let (answer, path) = mpsc::channel();
        let is_wanted = Box::new(is_wanted);
        ui_queue.request(UiRequest::AskPath(PathPrompt { dialog, kind, answer, is_wanted }));
        path.recv().ok()
    }

    fn await_native_turn(&self) -> NativeTurn<'_> {
        let mut is_open = self.is_native_open.lock();
        self.native_closed.wait_while(&mut is_open, |is_open| *is_open);
        *is_open = true;
        NativeTurn(self)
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

impl Calling<DialogService> {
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
        let path = match &self.caller.broker {
            None => path,
            Some(broker) if kind == DialogKind::Open => broker.lend(&path)?,
            Some(broker) => {
                let (shared, notices) = (broker.share(&path)?, self.service.notices.clone());
                broker.settle_as_it_writes(move |error| {
                    notices.tell(
                        Notification::new(Level::Error, "The file was not saved")
                            .body(crate::text::sentence(&error.to_string())),
                    );
                })?;
                shared
            }
        };
        Ok(Some(self.service.temp_folders.as_text(path)?))
    }
}

impl FileDialogs for Calling<DialogService> {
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
