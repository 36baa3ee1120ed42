//! The `FileDialogs` service: asks the user for a path, and stages it for a sandboxed plugin.

use super::{
    FolderGrants,
    part::{ServiceCall, part},
};
use crate::{
    composition::ShellPart,
    ids::PluginId,
    permissions::{AccessMode, FileBroker, WriteBackEvent},
    store::TempFolders,
    text,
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
    services::{FileAccess, FileDialog, FileDialogs, Level, Notification},
};

/// A request this soon after a cancelled dialog cannot have come from the user.
const RAPID_RETRY_INTERVAL: Duration = Duration::from_millis(100);
/// After this many rapid retries in a row, the plugin is assumed to be in a loop.
const MAX_RAPID_RETRIES: u32 = 3;
const MAX_KEY_BYTES: usize = 200;
/// The part of a title that the plugin writes is kept short, so that the rest stays in view.
const MAX_QUESTION_BYTES: usize = 60;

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
    /// Where content is kept if it cannot be written back.
    unsaved_folder: PathBuf,
    folder_grants: OnceLock<Box<dyn FolderGrants>>,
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
        unsaved_folder: PathBuf,
    ) -> Arc<Self> {
        Arc::new(Self {
            ui_queue,
            temp_folders,
            notices,
            unsaved_folder,
            folder_grants: OnceLock::new(),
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

    pub fn set_folder_grants(&self, grants: Box<dyn FolderGrants>) {
        self.folder_grants.get_or_init(|| grants);
    }

    fn folder_grants(&self) -> Result<&dyn FolderGrants> {
        Ok(&**self.folder_grants.get().ok_or_else(|| Error::new("the app is still starting"))?)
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
                        .body(text::sentence(&error.to_string())),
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
    fn choose(&self, kind: DialogKind, mut dialog: FileDialog) -> Result<Option<PathBuf>> {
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
        self.service.ask(&self.caller.plugin, kind, dialog, is_wanted)
    }

    fn ask(&self, kind: DialogKind, dialog: FileDialog) -> Result<Option<PathBuf>> {
        let Some(path) = self.choose(kind, dialog)? else { return Ok(None) };
        let path = match &self.caller.broker {
            None => path,
            Some(broker) if kind == DialogKind::Open => broker.stage_read_only(&path)?,
            Some(broker) => {
                if kind == DialogKind::Save {
                    FileBroker::check_saveable(&path)?;
                }
                let copy = broker.stage_writable(&path, &self.service.unsaved_folder)?;
                let notices = self.service.notices.clone();
                broker
                    .write_back_on_change(move |event| notices.notify_in_window(describe(event)))?;
                copy
            }
        };
        let inside = self.caller.broker.as_ref().map(|broker| broker.root());
        Ok(Some(self.service.temp_folders.utf8_path(path, inside)?))
    }
}

fn describe(event: WriteBackEvent) -> Notification {
    match event {
        WriteBackEvent::Failed(reason) => Notification::new(Level::Error, "The file was not saved")
            .body(format!("{}\nThe app keeps trying.", text::sentence(&reason))),
        WriteBackEvent::Recovered(path) => {
            Notification::new(Level::Info, "The file has been saved").body(path.to_string_lossy())
        }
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

    fn request_folder(
        &self,
        key: &str,
        access: FileAccess,
        mut dialog: FileDialog,
    ) -> Result<Option<PathBuf>> {
        if key.len() > MAX_KEY_BYTES {
            return Err(Error::new(format!("a folder's key may have {MAX_KEY_BYTES} bytes")));
        }
        let mode = AccessMode::from_write_flag(access == FileAccess::Write);
        let verb = if mode == AccessMode::Write { "read and change" } else { "read" };
        let short = |text| text::plain(&text::clipped(text, MAX_QUESTION_BYTES));
        let question = short(&dialog.title);
        let name = short(&self.caller.name);
        dialog.title = format!("{question} ({name} may {verb} this folder from now on)");
        let Some(folder) = self.choose(DialogKind::Folder, dialog)? else { return Ok(None) };
        // A native dialog stays open after its plugin has gone, and another may have its id by now.
        if !self.caller.is_alive() {
            return Ok(None);
        }
        match self.service.folder_grants()?.grant(&self.caller, key, &folder, mode) {
            Ok(Some(folder)) => Ok(Some(folder)),
            Ok(None) => {
                // The old process cannot use the folder, so it must not act on an answer.
                if let Some(helper) = &self.caller.helper {
                    helper.await_exit();
                }
                Err(Error::new("the plugin is restarting, to get access to the folder"))
            }
            Err(error) => {
                let title = format!("{name} did not get the folder");
                self.service.notices.notify_in_window(
                    Notification::new(Level::Warning, title)
                        .body(text::sentence(&error.to_string())),
                );
                Err(error)
            }
        }
    }

    fn granted_folder(&self, key: &str) -> Result<Option<PathBuf>> {
        self.service.folder_grants()?.find(&self.caller, key)
    }
}
