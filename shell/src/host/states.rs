//! Keeps each part's `#[state]` across reloads and restarts.

use super::{Host, MomentKind};
use crate::{
    document::{Document, Report, unused_sibling},
    paths::Paths,
};
use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tab_protocol::message::StateValues;
use tab_sdk::services::{Level, Notification};

const SAVE_DELAY: Duration = Duration::from_millis(500);

/// By part, with `#2` and so on after it for further copies of a tab.
type PluginState = BTreeMap<String, StateValues>;

#[derive(Default)]
struct Loaded {
    values: PluginState,
    /// Only the newest instance may write, as the one that it replaced may still be winding down.
    owners: HashMap<String, u64>,
    unsaved: HashSet<String>,
}

pub struct States {
    paths: Paths,
    report: Report,
    plugins: Mutex<HashMap<String, Loaded>>,
    saving: Mutex<()>,
    set_aside: AtomicUsize,
}

impl States {
    pub fn new(paths: Paths, report: Report) -> Self {
        Self {
            paths,
            report,
            plugins: Mutex::default(),
            saving: Mutex::default(),
            set_aside: AtomicUsize::new(0),
        }
    }

    /// The state under `key`, which from now on belongs to `instance`.
    pub fn claim(&self, plugin: &str, key: &str, instance: u64) -> StateValues {
        let mut plugins = self.plugins.lock();
        let loaded = plugins.entry(plugin.into()).or_insert_with(|| Loaded {
            values: self.file(plugin).read_or_report(),
            ..Loaded::default()
        });
        loaded.owners.insert(key.into(), instance);
        loaded.values.get(key).cloned().unwrap_or_default()
    }

    pub fn of(&self, plugin: &str) -> PluginState {
        self.plugins.lock().get(plugin).map(|loaded| loaded.values.clone()).unwrap_or_default()
    }

    /// How often state has not fitted its part.
    pub fn set_aside_count(&self) -> usize {
        self.set_aside.load(Ordering::Acquire)
    }

    pub fn forget(&self, plugin: &str) {
        let _saving = self.saving.lock();
        self.plugins.lock().remove(plugin);
    }

    /// Writes only the keys that changed here, since a command may run beside the window.
    pub fn flush(&self) {
        let _saving = self.saving.lock();
        let mut changes = Vec::new();
        for (plugin, Loaded { values, unsaved, .. }) in self.plugins.lock().iter_mut() {
            let changed: PluginState =
                unsaved.drain().map(|key| (key.clone(), values[&key].clone())).collect();
            changes.extend((!changed.is_empty()).then(|| (plugin.clone(), changed)));
        }
        for (plugin, changed) in changes {
            if let Err(error) = self.file(&plugin).update(|file| file.extend(changed)) {
                (self.report)(error.to_string());
            }
        }
    }

    fn file(&self, plugin: &str) -> Document<PluginState> {
        Document::new(self.paths.plugin_state(plugin), &self.report)
    }
}

impl Host {
    pub(super) fn keep_state(
        self: &Arc<Self>,
        plugin: &str,
        instance: u64,
        values: StateValues,
        unfit: &[String],
    ) {
        let mut plugins = self.states.plugins.lock();
        let Some(loaded) = plugins.get_mut(plugin) else { return };
        let Some((key, _)) = loaded.owners.iter().find(|(_, owner)| **owner == instance) else {
            return;
        };
        let (key, was_saved) = (key.clone(), loaded.unsaved.is_empty());
        let old = loaded.values.insert(key.clone(), values).unwrap_or_default();
        loaded.unsaved.insert(key.clone());
        drop(plugins);
        if unfit.iter().any(|field| old.contains_key(field)) {
            self.set_aside(plugin, &key, old, unfit);
        }
        if was_saved {
            let host = Arc::downgrade(self);
            let save = move || {
                drop(host.upgrade().inspect(|host| host.in_background(|host| host.states.flush())))
            };
            self.requests.after(SAVE_DELAY, save);
        }
    }

    /// Lets go of the state of a plugin that has gone, since a command may purge its file.
    pub(super) fn unload_state(&self, retired: &super::Plugin) {
        let id = &retired.manifest.id;
        if self.plugin(id).is_none() {
            retired.helper().inspect(|helper| drop(helper.stop_and_wait()));
            self.states.flush();
            self.plugin(id).is_none().then(|| self.states.forget(id));
        }
    }

    fn set_aside(&self, plugin: &str, key: &str, old: StateValues, unfit: &[String]) {
        self.states.set_aside.fetch_add(1, Ordering::AcqRel);
        let path = unused_sibling(&self.options.paths.plugin_state(plugin), "unfit");
        let file = Document::<PluginState>::new(path.clone(), &self.report);
        let text = match file.update(|file| drop(file.insert(key.into(), old))) {
            Ok(()) => format!(
                "The old value of {} in {key} is kept in {}.",
                unfit.join(", "),
                path.display()
            ),
            Err(error) => error.to_string(),
        };
        self.journal.note(MomentKind::Fault, plugin, &text);
        self.tell(
            Notification::new(Level::Warning, format!("Some state of {plugin} no longer fits"))
                .body(text),
        );
    }
}
