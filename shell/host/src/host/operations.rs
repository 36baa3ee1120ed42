//! What the window and the command line can ask of a running host.

use super::{
    Options,
    main_loop::{Event, Waiter},
};
use crate::{
    catalog::Launcher,
    composition::{Composition, Plugin},
    concurrency::ThreadPool,
    diagnostics::Diagnostics,
    permissions::PermissionStore,
    services::{DialogService, TerminalService},
    snapshot::Remedy,
    store::{DebouncedWriter, JsonFile, Settings},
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

/// It owns no state of its own, only the way to each owner.
pub struct Host {
    pub(super) options: Options,
    pub(super) composition: Arc<Composition>,
    pub(super) diagnostics: Arc<Diagnostics>,
    pub(super) waker: Arc<UiWaker>,
    pub(super) notices: Arc<NotificationCenter>,
    pub(super) ui_queue: Arc<UiQueue>,
    pub(super) writer: Arc<DebouncedWriter>,
    pub(super) dialogs: Arc<DialogService>,
    pub(super) console: Arc<TerminalService>,
    pub(super) launcher: Arc<Launcher>,
    pub(super) events: mpsc::Sender<Event>,
    /// For the user's own requests. Plugins' work runs elsewhere.
    pub(super) pool: ThreadPool,
}

impl Host {
    /// Rescans, and waits until every library that it finds has its verdict.
    pub fn settle(&self) {
        let _ = self.ask_for_rescan(true).recv();
    }

    /// As [`Self::settle`], but libraries may still be checking after `limit`.
    pub fn settle_for(&self, limit: Duration) {
        let settled = self.ask_for_rescan(true);
        if settled.recv_timeout(limit).is_err() {
            self.rescan();
        }
    }

    /// Applies what is known now.
    pub fn rescan(&self) {
        let _ = self.ask_for_rescan(false).recv();
    }

    /// Probes refused files again, as the fault may have been the machine's.
    pub fn recheck(&self) {
        self.send(Event::ForgetRefusals);
        self.settle();
    }

    /// Searches one more file or folder, ahead of all others, from the next rescan on.
    pub fn add_source(&self, path: PathBuf, assets: Option<PathBuf>) {
        self.send(Event::AddSource { path, assets });
    }

    /// From now on, background work that is switched on runs. A window calls it once it is drawn.
    pub fn start_background_work(&self) {
        self.send(Event::StartBackgroundWork);
    }

    /// The build that serves an id, whether it is running, disabled or crashed.
    pub fn plugin(&self, id: &str) -> Option<Arc<Plugin>> {
        self.composition.plugin(id)
    }

    pub fn restart(&self, id: &str) {
        self.send(Event::Restart(id.into()));
        self.rescan();
    }

    pub fn change_settings(&self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        JsonFile::new(self.options.paths.settings(), &self.notices).update(change)?;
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
        self.change_settings(|settings| {
            settings.disabled.remove(id);
            settings.disabled.extend((!enabled).then(|| id.into()));
        })
    }

    pub fn mend(&self, remedy: Remedy) -> Result<()> {
        match remedy {
            Remedy::Enable { plugin } => self.set_enabled(&plugin, true)?,
            Remedy::Disable { plugin } => self.set_enabled(&plugin, false)?,
            Remedy::Restart { plugin } => self.restart(&plugin),
            Remedy::Choose(provider) => {
                self.change_settings(|settings| settings.providers.set(provider))?
            }
            Remedy::Recheck => self.recheck(),
        }
        Ok(())
    }

    pub fn in_background(self: &Arc<Self>, job: impl FnOnce(&Arc<Self>) + Send + 'static) {
        let host = self.clone();
        self.pool.run(move || job(&host));
    }

    /// Runs `job` off this thread, and shows its error under the title `failed`.
    pub fn attempt(
        self: &Arc<Self>,
        failed: impl Into<String>,
        job: impl FnOnce(&Arc<Self>) -> Result<()> + Send + 'static,
    ) {
        let failed = Notification::new(Level::Error, failed);
        self.in_background(move |host| {
            if let Err(error) = job(host) {
                host.notices.tell(failed.body(text::sentence(&error.to_string())));
            }
        });
    }

    /// The answer is an error once the app is closing, and then there is nothing to wait for.
    fn ask_for_rescan(&self, for_verdicts: bool) -> mpsc::Receiver<()> {
        let (done, applied) = mpsc::channel();
        self.send(Event::Rescan(Waiter { done, for_verdicts }));
        applied
    }

    pub(super) fn permission_store(&self) -> JsonFile<PermissionStore> {
        JsonFile::new(self.options.paths.permissions(), &self.notices)
    }

    pub(super) fn send(&self, event: Event) {
        let _ = self.events.send(event);
    }
}
