//! The composition, as any thread may read and use it.

use super::{
    Caller, Instance, Plugin, Roster, ShellService,
    imports::importers,
    instance::{Backend, Home, Instances},
};
use crate::{
    access::{Access, Handover, Policy},
    desk::Wake,
    ids::{PartId, PluginId},
    journal::{Journal, MomentKind},
    runner::{Helper, Runner, Screen},
    store::{Provider, Providers, States},
    work::{Pool, Timers},
};
use parking_lot::Mutex;
use std::{collections::HashMap, sync::Arc};
use tab_compose::{Batch, Change, Container, ContractId, Export, ExportDef, PartDef};
use tab_protocol::message::Message;
use tab_sdk::{Error, Result};

/// One of the shell's own parts. It goes through the same container as any plugin's.
pub struct ShellPart {
    pub name: &'static str,
    pub contract: ContractId,
    pub serve: ShellService,
}

/// A live tab. Dropping it closes the tab.
pub struct LiveTab {
    pub screen: Arc<Screen>,
    pub helper: Arc<Helper>,
    pub access: Access,
    /// `Some` if it is confined.
    pub handover: Option<Arc<Handover>>,
    _instance: Arc<Instance>,
}

pub struct Composition {
    pub container: Container,
    pub states: Arc<States>,
    pub(super) instances: Arc<Instances>,
    pub(super) pool: Arc<Pool>,
    pub(super) timers: Arc<Timers>,
    /// Guards only the pointer.
    roster: Mutex<Arc<Roster>>,
}

impl Composition {
    pub fn new(
        states: Arc<States>,
        journal: Arc<Journal>,
        wake: Arc<Wake>,
        timers: Arc<Timers>,
        policy: Policy,
    ) -> Self {
        let roster = Roster {
            entries: Vec::new(),
            plugins: Default::default(),
            settings: Default::default(),
            policy,
        };
        let pool = Arc::default();
        let shell = Caller::new(PluginId::shell(), "Tabshell", None, None, &pool, &timers);
        let instances = Instances::new(journal, wake, shell);
        Self {
            container: Container::new(),
            states,
            instances,
            pool,
            timers,
            roster: Mutex::new(Arc::new(roster)),
        }
    }

    /// Adds the shell's own parts, and returns the contracts that they serve.
    pub(super) fn add_shell(&self, parts: Vec<ShellPart>, runner: Arc<Runner>) -> Providers {
        let (mut batch, mut own) = (Batch::new(), Providers::default());
        for ShellPart { name, contract, serve } in parts {
            let (id, instances) = (PartId::new(&PluginId::shell(), name), self.instances.clone());
            own.set(Provider { contract: contract.clone(), name: None, part: id.to_string() });
            let part = PartDef::from_fn(id.clone(), move |_| {
                Ok(instances.enrol(instances.begin(id.clone(), Backend::Shell(serve.clone()))))
            });
            batch = batch.add_part(
                part.policy(tab_compose::Policy::Shared).export(ExportDef::new(contract)).build(),
            );
        }
        let batch = batch.add_catalog(Vec::from(importers()));
        self.container.apply(batch).expect("the shell's parts have distinct ids");
        let instances = self.instances.clone();
        self.container.on_changed(move |change| {
            note(&instances.journal, change);
            runner.broadcast(&Message::Changed {});
            instances.wake.revise();
        });
        own
    }

    pub fn roster(&self) -> Arc<Roster> {
        self.roster.lock().clone()
    }

    pub(super) fn publish(&self, roster: Roster) {
        let old = std::mem::replace(&mut *self.roster.lock(), Arc::new(roster));
        drop(old);
    }

    pub fn plugin(&self, id: &str) -> Option<Arc<Plugin>> {
        self.roster().plugins.get(id).cloned()
    }

    /// The number of live instances of each part that has any.
    pub fn instance_counts(&self) -> HashMap<PartId, usize> {
        self.instances.counts()
    }

    /// Creates a tab, which may take as long as its constructor. `copy` counts from 1.
    pub fn open_tab(&self, tab: &Export, copy: u32) -> Result<LiveTab> {
        let instance = Instance::of(tab)?;
        let Some(Home { plugin, helper, handover }) = instance.home().cloned() else {
            return Err(Error::new("only a plugin's part can be a tab"));
        };
        let part = instance.part.name();
        let key = if copy > 1 { format!("{part}#{copy}") } else { part.into() };
        let screen = helper.open_screen(instance.id, self.states.claim(&plugin, &key, instance.id));
        let access =
            self.plugin(&plugin).map_or_else(Access::nothing, |plugin| plugin.access.clone());
        Ok(LiveTab { screen, helper, access, handover, _instance: instance })
    }
}

fn note(journal: &Journal, change: &Change) {
    for part in &change.rebuilt {
        journal.note(MomentKind::Rebind, part, "rebound: it or one of its imports changed");
    }
    for part in change.lost.iter().chain(&change.added) {
        if let Some(rejection) = change.graph.part(part).and_then(|part| part.rejection()) {
            journal.note(MomentKind::Fault, part, &format!("rejected: {}", rejection.cause));
        }
    }
}
