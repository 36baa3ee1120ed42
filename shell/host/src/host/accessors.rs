//! Gives the window and the command line access to the host's components.

use super::Host;
use crate::{
    composition::{PluginTable, TabInstance},
    diagnostics::Diagnostics,
    ids::{PartId, PluginId},
    indexes::Indexes,
    services::NativeDialogs,
    snapshot::Snapshot,
    store::{JsonFile, Paths, StateStore},
    ui_queue::{DialogKind, NotificationCenter, UiQueue, UiWaker},
};
use serde::{Serialize, de::DeserializeOwned};
use std::{collections::HashMap, path::PathBuf, sync::Arc, time::Duration};
use tab_compose::{Container, Export};
use tab_core::{Result, services::FileDialog};

impl Host {
    pub fn paths(&self) -> &Paths {
        &self.options.paths
    }

    /// The program that this host is part of.
    pub fn app(&self) -> &crate::ids::AppInfo {
        &self.options.paths.app
    }

    /// Whether only the bundled plugins are loaded.
    pub fn is_safe_mode(&self) -> bool {
        self.options.safe_mode
    }

    /// The container that holds every part.
    pub fn container(&self) -> &Container {
        &self.composition.container
    }

    /// The result of the last rescan.
    pub fn plugin_table(&self) -> Arc<PluginTable> {
        self.composition.plugin_table()
    }

    /// Sets the function that sees every event of a service. It must not block.
    pub fn observe_service_events(
        &self,
        observer: impl Fn(&tab_protocol::message::Event) + Send + Sync + 'static,
    ) {
        self.composition.observe_events(observer);
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot::capture(&self.composition)
    }

    /// The number of live instances of each part that has any.
    pub fn instance_counts(&self) -> HashMap<PartId, usize> {
        self.composition.instance_counts()
    }

    /// The saved `#[state]` of all parts.
    pub fn part_state(&self) -> &StateStore {
        &self.composition.states
    }

    /// The plugin indexes that the user or the app has added.
    pub fn indexes(&self) -> &Arc<Indexes> {
        &self.indexes
    }

    pub fn diagnostics(&self) -> &Arc<Diagnostics> {
        &self.diagnostics
    }

    pub fn notifications(&self) -> &Arc<NotificationCenter> {
        &self.notices
    }

    pub fn ui_queue(&self) -> &Arc<UiQueue> {
        &self.ui_queue
    }

    pub fn waker(&self) -> &Arc<UiWaker> {
        &self.waker
    }

    /// Creates a tab, which may take as long as its constructor. `copy` counts from 1.
    pub fn open_tab(&self, tab: &Export, copy: u32) -> Result<TabInstance> {
        self.composition.open_tab(tab, copy)
    }

    /// The hints that authors have been given about missing permissions.
    pub fn permission_hints(&self) -> Vec<String> {
        self.starter.hints.all()
    }

    /// Lets `plugin` read this process's standard input, because its command is running.
    pub fn grant_terminal(&self, plugin: PluginId) {
        self.terminal.grant_to(plugin);
    }

    /// Switches file dialogs from a text field in the window to the system's own dialogs.
    pub fn set_native_dialogs(&self, dialogs: Box<dyn NativeDialogs>) {
        self.dialogs.set_native(dialogs);
    }

    /// Asks the user for a path on the shell's own behalf, and waits for the answer.
    pub fn ask_for_path(&self, kind: DialogKind, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.dialogs.ask(&PluginId::shell(), kind, dialog, || true)
    }

    /// A versioned JSON file. If it is damaged, the user is told.
    pub fn json_file<T: Serialize + DeserializeOwned + Default>(
        &self,
        path: PathBuf,
    ) -> JsonFile<T> {
        JsonFile::new(path, &self.notices)
    }

    /// Replaces the contents of `file` within `delay`, and retries until that works.
    pub fn save_later<T>(&self, file: JsonFile<T>, delay: Duration, contents: T)
    where
        T: Serialize + DeserializeOwned + Default + Clone + Send + 'static,
    {
        let path = file.path().clone();
        self.writer.write(&path, delay, move || file.update(|old| old.clone_from(&contents)));
    }

    /// Why each file whose write failed has not been saved yet.
    pub fn unsaved_files(&self) -> Vec<String> {
        self.writer.unsaved()
    }
}
