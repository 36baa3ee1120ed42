//! The part of the composition that any thread may use.

use super::{
    Caller, Instance, Plugin, PluginTable, ShellService,
    instance::{Backend, Instances, PluginProcess},
    shell_imports::importers,
};
use crate::{
    concurrency::{ThreadPool, Timers},
    diagnostics::{Diagnostics, TimelineKind},
    ids::{AppInfo, InstanceId, PartId, PluginId},
    permissions::{Access, AccessPolicy, FileBroker},
    store::{Provider, Providers, StateStore},
    supervisor::{Helper, Supervisor},
    ui_queue::UiWaker,
};
use parking_lot::Mutex;
use serde_json::value::RawValue;
use std::{collections::HashMap, sync::Arc};
use tab_compose::{Batch, Change, Container, ContractId, Export, ExportDef, PartDef};
use tab_core::{Error, Result};
use tab_protocol::message::{Event, Message, StateValues};

/// One of the shell's own services. It is a part in the same container as plugins' parts.
pub struct ShellPart {
    pub name: String,
    pub contract: ContractId,
    /// The permission that a sandboxed plugin needs in order to import it.
    pub needs: Option<&'static str>,
    pub serve: ShellService,
}

/// A tab that has been created in its helper. Dropping it closes the tab.
pub struct TabInstance {
    pub id: InstanceId,
    /// The saved state, which goes to the tab with its first frame.
    pub state: StateValues,
    pub helper: Arc<Helper>,
    pub access: Access,
    /// `Some` if the plugin is sandboxed.
    pub broker: Option<Arc<FileBroker>>,
    _instance: Arc<Instance>,
}

/// The container, its live instances and the current plugin table.
pub struct Composition {
    pub container: Container,
    pub states: Arc<StateStore>,
    pub(super) instances: Arc<Instances>,
    pub(super) pool: Arc<ThreadPool>,
    pub(super) timers: Arc<Timers>,
    /// The lock is held only to clone or replace the pointer.
    plugin_table: Mutex<Arc<PluginTable>>,
}

impl Composition {
    pub fn new(
        app: &Arc<AppInfo>,
        states: Arc<StateStore>,
        diagnostics: Arc<Diagnostics>,
        waker: Arc<UiWaker>,
        timers: Arc<Timers>,
        policy: AccessPolicy,
    ) -> Self {
        let plugin_table = PluginTable {
            app: app.clone(),
            entries: Vec::new(),
            plugins: Default::default(),
            commands: Default::default(),
            settings: Default::default(),
            policy,
        };
        let pool = Arc::default();
        let shell = Caller::new(PluginId::shell(), &app.title, None, None, &pool, &timers);
        let instances = Instances::new(diagnostics, waker, shell);
        Self {
            container: Container::new(),
            states,
            instances,
            pool,
            timers,
            plugin_table: Mutex::new(Arc::new(plugin_table)),
        }
    }

    /// Adds the shell's own parts, and returns the contracts that they serve.
    pub(super) fn add_shell(
        &self,
        parts: Vec<ShellPart>,
        supervisor: Arc<Supervisor>,
    ) -> Providers {
        let mut batch = Batch::new();
        let mut own = Providers::default();
        for ShellPart { name, contract, needs, serve } in parts {
            let id = PartId::new(&PluginId::shell(), &name);
            let instances = self.instances.clone();
            own.set(Provider { contract: contract.clone(), name: None, part: id.to_string() });
            let part = PartDef::from_fn(id.clone(), move |_| {
                Ok(instances
                    .register(instances.allocate(id.clone(), Backend::Shell(serve.clone()))))
            });
            let mut export = ExportDef::new(contract);
            if let Some(permission) = needs {
                export = export.with("needs", permission);
            }
            batch = batch.add_part(part.policy(tab_compose::Policy::Shared).export(export).build());
        }
        let batch = batch.add_catalog(Vec::from(importers()));
        self.container.apply(batch).expect("the shell's parts have distinct ids");
        let instances = self.instances.clone();
        self.container.on_changed(move |change| {
            record_change(&instances.diagnostics, change);
            supervisor.broadcast(&Message::Changed {});
            instances.waker.plugins_changed();
        });
        own
    }

    pub fn plugin_table(&self) -> Arc<PluginTable> {
        self.plugin_table.lock().clone()
    }

    pub(super) fn publish(&self, plugin_table: PluginTable) {
        let old = std::mem::replace(&mut *self.plugin_table.lock(), Arc::new(plugin_table));
        drop(old);
    }

    pub fn plugin(&self, id: &str) -> Option<Arc<Plugin>> {
        self.plugin_table().plugins.get(id).cloned()
    }

    /// The number of live instances of each part that has any.
    pub fn instance_counts(&self) -> HashMap<PartId, usize> {
        self.instances.counts()
    }

    /// Sends an event of one of the shell's parts to the plugins that have imported it.
    pub fn emit(&self, part: &str, contract: ContractId, name: &str, payload: Box<RawValue>) {
        if let Some(InstanceId(instance)) = self.instances.find(part) {
            self.instances.emit(Event { instance, contract, name: name.into(), payload });
        }
    }

    /// Sets the function that sees every event of a service. It must not block.
    pub fn observe_events(&self, observer: impl Fn(&Event) + Send + Sync + 'static) {
        self.instances.event_observer.get_or_init(|| Box::new(observer));
    }

    /// Creates a tab, which may take as long as its constructor. `copy` counts from 1.
    pub fn open_tab(&self, tab: &Export, copy: u32) -> Result<TabInstance> {
        let instance = Instance::of(tab)?;
        let Some(PluginProcess { plugin, helper, broker }) = instance.process().cloned() else {
            return Err(Error::new("only a plugin's part can be a tab"));
        };
        let part = instance.part.name();
        let key = if copy > 1 { format!("{part}#{copy}") } else { part.into() };
        let state = self.states.claim(&plugin, &key, instance.id);
        let access = self
            .plugin(&plugin)
            .map_or_else(Access::no_permissions, |plugin| plugin.access.clone());
        Ok(TabInstance { id: instance.id, state, helper, access, broker, _instance: instance })
    }
}

fn record_change(diagnostics: &Diagnostics, change: &Change) {
    for part in &change.rebuilt {
        diagnostics.add_event(
            TimelineKind::Rebind,
            part,
            "rebound: it or one of its imports changed",
        );
    }
    for part in change.lost.iter().chain(&change.added) {
        if let Some(rejection) = change.graph.part(part).and_then(|part| part.rejection()) {
            diagnostics.add_event(
                TimelineKind::Fault,
                part,
                &format!("rejected: {}", rejection.cause),
            );
        }
    }
}
