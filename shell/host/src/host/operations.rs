//! The [`Host`] type, and the operations that ask its main loop for a change.

use super::{
    Options,
    main_loop::{Event, WaitUntil, Waiter},
    shared_file::SharedFile,
};
use crate::{
    catalog::HelperStarter,
    composition::{Composition, Plugin},
    concurrency::ThreadPool,
    diagnostics::Diagnostics,
    indexes::Indexes,
    permissions::PermissionStore,
    services::{DialogService, TerminalService},
    snapshot::Remedy,
    store::{DebouncedWriter, Settings},
    text,
    ui_queue::{NotificationCenter, UiQueue, UiWaker},
};
use std::{
    path::PathBuf,
    sync::{Arc, mpsc},
    time::Duration,
};
use tab_core::{
    Error, Result,
    services::{Level, Notification},
};

/// A handle to the components of a running host, shared by the window and the command line.
pub struct Host {
    pub(super) options: Options,
    pub(super) composition: Arc<Composition>,
    pub(super) diagnostics: Arc<Diagnostics>,
    pub(super) waker: Arc<UiWaker>,
    pub(super) notices: Arc<NotificationCenter>,
    pub(super) ui_queue: Arc<UiQueue>,
    pub(super) writer: Arc<DebouncedWriter>,
    pub(super) settings_file: Arc<SharedFile<Settings>>,
    pub(super) permissions_file: Arc<SharedFile<PermissionStore>>,
    pub(super) dialogs: Arc<DialogService>,
    pub(super) terminal: Arc<TerminalService>,
    pub(super) indexes: Arc<Indexes>,
    pub(super) starter: Arc<HelperStarter>,
    pub(super) events: mpsc::Sender<Event>,
    /// Runs the user's own requests. Plugins' work runs on other pools.
    pub(super) pool: ThreadPool,
}

impl Host {
    /// Rescans, and waits until every library that was found has a probe result.
    pub fn rescan_and_probe(&self) {
        let _ = self.request_rescan(WaitUntil::Probed).recv();
    }

    /// Like `rescan_and_probe`, but stops waiting for probes after `limit`.
    pub fn rescan_and_probe_within(&self, limit: Duration) {
        let settled = self.request_rescan(WaitUntil::Probed);
        if settled.recv_timeout(limit).is_err() {
            self.rescan();
        }
    }

    /// Rescans and applies the known probe results, without waiting for new probes.
    pub fn rescan(&self) {
        let _ = self.request_rescan(WaitUntil::Applied).recv();
    }

    /// Probes refused files again, since the machine may have caused the failure.
    pub fn recheck(&self) {
        self.send(Event::ForgetRefusals);
        self.rescan_and_probe();
    }

    /// Searches one more file or folder, ahead of all others, from the next rescan on.
    pub fn add_source(&self, path: PathBuf, assets: Option<PathBuf>) {
        self.send(Event::AddSource { path, assets });
    }

    /// Allows enabled background work to start. A window calls this after its first frame.
    pub fn start_background_work(&self) {
        self.send(Event::StartBackgroundWork);
    }

    /// The build that serves an id, whether it is running, disabled or crashed.
    pub fn plugin(&self, id: &str) -> Option<Arc<Plugin>> {
        self.composition.plugin(id)
    }

    /// Like [`Self::plugin`], with an error that says why there is none.
    pub fn loaded_plugin(&self, id: &str) -> Result<Arc<Plugin>> {
        let plugin_table = self.composition.plugin_table();
        match plugin_table.plugins.get(id) {
            Some(plugin) => Ok(plugin.clone()),
            None => {
                let path = plugin_table.entry(id)?.library.path.display();
                Err(Error::new(format!("{path} does not load")))
            }
        }
    }

    pub fn restart(&self, id: &str) {
        self.send(Event::Restart(id.into()));
        self.rescan();
    }

    /// Saves and applies a change. After an I/O error, the main window reports the error, returns
    /// `Ok`, and applies the change once a retry has written it. Other hosts return the error.
    pub fn change_settings(&self, change: impl Fn(&mut Settings) + Send + 'static) -> Result<()> {
        self.settings_file.update_or_retry(change)?;
        self.rescan();
        Ok(())
    }

    pub fn set_enabled(&self, id: &str, enabled: bool) -> Result<()> {
        let plugin_table = self.composition.plugin_table();
        if !plugin_table.plugins.contains_key(id) && !plugin_table.settings.disabled.contains(id) {
            let path = plugin_table.entry(id)?.library.path.display();
            return Err(Error::new(format!(
                "{path} does not load, so it cannot be switched; remove it"
            )));
        }
        let id = id.to_owned();
        self.change_settings(move |settings| {
            if enabled {
                settings.disabled.remove(&id);
            } else {
                settings.disabled.insert(id.clone());
            }
        })
    }

    pub fn apply_remedy(&self, remedy: Remedy) -> Result<()> {
        match remedy {
            Remedy::Enable { plugin } => self.set_enabled(&plugin, true)?,
            Remedy::Disable { plugin } => self.set_enabled(&plugin, false)?,
            Remedy::Restart { plugin } => self.restart(&plugin),
            Remedy::Choose(provider) => {
                self.change_settings(move |settings| settings.providers.set(provider.clone()))?
            }
            Remedy::Recheck => self.recheck(),
        }
        Ok(())
    }

    pub fn in_background(self: &Arc<Self>, job: impl FnOnce(&Arc<Self>) + Send + 'static) {
        let host = self.clone();
        self.pool.run(move || job(&host));
    }

    /// Runs `job` in the background. An error is shown in a notification with the title `failed`.
    pub fn spawn_reporting_errors(
        self: &Arc<Self>,
        failed: impl Into<String>,
        job: impl FnOnce(&Arc<Self>) -> Result<()> + Send + 'static,
    ) {
        let failed = Notification::new(Level::Error, failed);
        self.in_background(move |host| {
            if let Err(error) = job(host) {
                host.notices.notify_in_window(failed.body(text::sentence(&error.to_string())));
            }
        });
    }

    /// Tells the user about content that an earlier run could not write back. That run may have
    /// been closing, with no window left to say so.
    pub(super) fn mention_unsaved_files(&self) {
        let folder = self.paths().unsaved();
        let subfolders = folder.read_dir().into_iter().flatten().flatten();
        if subfolders.filter_map(|entry| entry.path().read_dir().ok()).flatten().next().is_some() {
            let body = format!("They are in {}. Move or delete them.", folder.display());
            let notice = Notification::new(Level::Warning, "Some files could not be saved earlier");
            self.notices.notify_in_window(notice.body(body));
        }
    }

    /// The receiver disconnects if the app is closing, so callers can ignore its error.
    fn request_rescan(&self, until: WaitUntil) -> mpsc::Receiver<()> {
        let (done, applied) = mpsc::channel();
        self.send(Event::Rescan(Waiter { done, until }));
        applied
    }

    pub(super) fn send(&self, event: Event) {
        let _ = self.events.send(event);
    }
}
