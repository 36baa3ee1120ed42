//! The `FileDialogs` service: asks the user for a path, and stages it for a sandboxed plugin.

use super::part::{ServiceCall, part};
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

/// A request this soon after a cancelled dialog cannot have come from the user.
const RAPID_RETRY_INTERVAL: Duration = Duration::from_millis(100);
/// After this many rapid retries in a row, the plugin is assumed to be in a loop.
const MAX_RAPID_RETRIES: u32 = 3;

#[derive(Default)]
struct DialogState {
    is_open: bool,
    cancelled_at: Option<Instant>,
    rapid_retries: u32,
}

/// The system's own file dialogs, which the app supplies.
pub trait NativeDialogs: Send + Sync {
    /// Waits for the user's answer. `None` means that they cancelled.
    fn show(&self, kind: DialogKind, dialog: FileDialog) -> Result<Option<PathBuf>>;
}

/// Marks a native dialog as open until it is dropped. It holds no lock, because a dialog can stay
/// open for hours.
struct NativeDialogGuard<'a>(&'a DialogService);

impl Drop for NativeDialogGuard<'_> {
    fn drop(&mut self) {
        *self.0.is_native_open.lock() = false;
        self.0.native_closed.notify_one();
    }
}

/// Shows file dialogs, at most one at a time for each plugin.
pub struct DialogService {
    /// `None` if there is no window.
    ui_queue: Option<Arc<UiQueue>>,
    temp_folders: Arc<TempFolders>,
    notices: Arc<NotificationCenter>,
    /// The dialog state of each plugin.
    states: Mutex<HashMap<PluginId, DialogState>>,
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
            states: Mutex::default(),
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
        part::<_, dyn FileDialogs>("FileDialogs", self, |service_call| service_call)
    }

    /// Asks the user for a path, and waits for the answer.
    pub fn ask(
        &self,
        plugin: &PluginId,
        kind: DialogKind,
        dialog: FileDialog,
        is_wanted: impl Fn() -> bool + Send + 'static,
    ) -> Result<Option<PathBuf>> {
        let ui_queue = self.ui_queue.as_ref().ok_or_else(|| {
            Error::new("there is no window to show a file dialog in; pass a path instead")
        })?;
        self.begin_dialog(plugin)?;
        let path = self.ask_user(ui_queue, kind, dialog, is_wanted);
        if let Some(state) = self.states.lock().get_mut(plugin) {
            state.is_open = false;
            state.cancelled_at = if path.is_none() { Some(Instant::now()) } else { None };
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
            let _guard = self.lock_native_dialog();
            if !is_wanted() {
                return None;
            }
            match native.show(kind, dialog.clone()) {
                Ok(path) => return path,
                // The user can still type the path.
                Err(error) => self.notices.notify_in_window(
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

    fn lock_native_dialog(&self) -> NativeDialogGuard<'_> {
        let mut is_open = self.is_native_open.lock();
        self.native_closed.wait_while(&mut is_open, |is_open| *is_open);
        *is_open = true;
        NativeDialogGuard(self)
    }

    fn begin_dialog(&self, plugin: &PluginId) -> Result<()> {
        let mut states = self.states.lock();
        let state = states.entry(plugin.clone()).or_default();
        if state.is_open {
            return Err(Error::new("a file dialog is open already; answer that one first"));
        }
        let is_rapid_retry =
            state.cancelled_at.is_some_and(|at| at.elapsed() < RAPID_RETRY_INTERVAL);
        state.rapid_retries =
            if is_rapid_retry { state.rapid_retries.saturating_add(1) } else { 0 };
        if state.rapid_retries >= MAX_RAPID_RETRIES {
            state.cancelled_at = Some(Instant::now());
            return Err(Error::new(
                "the user keeps cancelling this dialog; wait until they ask for it",
            ));
        }
        state.is_open = true;
        Ok(())
    }
}

impl ServiceCall<DialogService> {
    fn ask(&self, kind: DialogKind, mut dialog: FileDialog) -> Result<Option<PathBuf>> {
        // Keep only the file name, because the user chooses the folder.
        dialog.file_name = dialog
            .file_name
            .and_then(|name| Some(std::path::Path::new(&name).file_name()?.to_str()?.into()));
        // With a name such as `.profile`, one stray Enter would let the plugin out of its sandbox.
        if self.caller.broker.is_some() {
            dialog.file_name = dialog.file_name.map(|name| name.trim_start_matches('.').into());
        }
        let caller = self.caller.clone();
        let deadline = self.deadline;
        let is_wanted = move || caller.is_alive() && Instant::now() < deadline;
        let Some(path) = self.service.ask(&self.caller.plugin, kind, dialog, is_wanted)? else {
            return Ok(None);
        };
        let path = match &self.caller.broker {
            None => path,
            Some(broker) if kind == DialogKind::Open => broker.stage_read_only(&path)?,
            Some(broker) => {
                let shared = broker.stage_writable(&path)?;
                let notices = self.service.notices.clone();
                broker.write_back_on_change(move |error| {
                    notices.notify_in_window(
                        Notification::new(Level::Error, "The file was not saved")
                            .body(crate::text::sentence(&error.to_string())),
                    );
                })?;
                shared
            }
        };
        Ok(Some(self.service.temp_folders.utf8_path(path)?))
    }
}

impl FileDialogs for ServiceCall<DialogService> {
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
