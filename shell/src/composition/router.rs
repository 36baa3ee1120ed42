//! Answers what one helper asks of the composition.

use super::{Caller, Instance, instance::Instances};
use crate::{
    catalog::Build,
    desk::Notices,
    ids::InstanceId,
    journal::MomentKind,
    runner::Helper,
    store::States,
    text,
    work::{Allowance, Lane, Pool, Timers},
};
use parking_lot::Mutex;
use std::{
    collections::{HashMap, HashSet},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tab_compose::{ContainerHandle, ContractId, Export, ImportDef, ImportKind, Policy};
use tab_protocol::message::{Call, Fault, FaultKind, Message, Offer, Outcome, Reply, Resolved};
use tab_sdk::{
    __private::encode,
    Error, Result,
    services::{Level, Notification},
};

const MAX_IN_FLIGHT: usize = 256;
/// Threads that wait for constructors on one plugin's behalf. Its own chain of imports takes one
/// for each link.
const RESOLVE_THREADS: usize = 64;
const FAULT_NOTICES_A_MINUTE: u32 = 10;

/// What all routers share.
pub(super) struct Routes {
    pub container: ContainerHandle,
    pub instances: Arc<Instances>,
    pub states: Arc<States>,
    pub notices: Arc<Notices>,
    pub pool: Arc<Pool>,
    pub timers: Arc<Timers>,
}

struct Router {
    routes: Arc<Routes>,
    caller: Arc<Caller>,
    helper: Arc<Helper>,
    /// The contracts in its manifest. `None` if it may look up any.
    declared: Option<HashSet<ContractId>>,
    resolves: Lane,
    in_flight: AtomicUsize,
    /// Guards the instances that it has resolved, each with how many times.
    held: Mutex<HashMap<InstanceId, (Arc<Instance>, usize)>>,
}

/// Lets the helper use the composition. All that it holds is released when it ends.
pub(super) fn admit(routes: &Arc<Routes>, helper: &Arc<Helper>, build: &Build, looks_up: bool) {
    let parts = &build.manifest.parts;
    let imported =
        parts.iter().flat_map(|part| &part.imports).map(|import| import.contract.clone());
    let Routes { pool, timers, .. } = &**routes;
    let router = Arc::new(Router {
        routes: routes.clone(),
        caller: Caller::new(
            build.id.clone(),
            &build.manifest.name,
            Some(helper.clone()),
            pool,
            timers,
        ),
        helper: helper.clone(),
        declared: (!looks_up).then(|| imported.collect()),
        resolves: Lane::new(pool, RESOLVE_THREADS),
        in_flight: AtomicUsize::new(0),
        held: Mutex::default(),
    });
    let mut fault_notices = Allowance::new(FAULT_NOTICES_A_MINUTE, Duration::from_secs(60));
    helper.admit(&build.id, move |message| router.handle(message, &mut fault_notices));
}

impl Router {
    fn handle(
        self: &Arc<Self>,
        message: Message,
        fault_notices: &mut Allowance,
    ) -> Result<(), String> {
        let Routes { instances, states, .. } = &*self.routes;
        match message {
            Message::Call(Call { id, .. })
            | Message::Query { id, .. }
            | Message::Resolve { id, .. }
                if self.in_flight.fetch_add(1, Ordering::Relaxed) >= MAX_IN_FLIGHT =>
            {
                let excess = format!(
                    "a plugin may have {MAX_IN_FLIGHT} calls in flight; wait for their answers"
                );
                self.reply(id, Err(Fault::new(FaultKind::Failed, excess)));
            }
            Message::Call(call) => self.call(call),
            Message::Query { id, import } => self.answer(id, self.offers(&import)),
            Message::Resolve { id, import, part } => {
                let router = self.clone();
                self.resolves.run(move || router.answer(id, router.resolve(&import, &part)));
            }
            Message::Release { instance } => self.release(InstanceId(instance)),
            Message::Event(event) => instances.relay(&self.helper, event),
            Message::State { instance, values, unfit } => {
                if states.keep(&self.caller.plugin, InstanceId(instance), values, unfit) {
                    let text = "some of its state no longer fits, and is set aside";
                    instances.journal.note(MomentKind::Fault, &self.caller.plugin, text);
                }
            }
            Message::Fault { instance, fault } => {
                self.fault(instance.map(InstanceId), fault, fault_notices)
            }
            _ => {
                return Err(
                    "it sent a message that only the shell may send, or a second `hello`".into()
                );
            }
        }
        Ok(())
    }

    fn reply(&self, id: u64, outcome: Outcome) {
        self.in_flight.fetch_sub(1, Ordering::Relaxed);
        if let Err(fault) = self.helper.try_send(&Reply::to(id, outcome)) {
            self.helper.send(&Reply::to(id, Err(fault)));
        }
    }

    fn answer(&self, id: u64, result: Result<impl serde::Serialize>) {
        self.reply(id, result.and_then(|value| encode(&value)).map_err(Error::into_fault));
    }

    fn call(self: &Arc<Self>, call: Call) {
        let (id, held) = (call.id, self.held.lock());
        let target = held.get(&InstanceId(call.instance)).map(|(target, _)| target.clone());
        drop(held);
        let refusal = match target {
            None => Fault::new(FaultKind::Unavailable, "resolve an instance before calling it"),
            Some(_) if let Err(undeclared) = self.check_declared(&call.contract) => {
                undeclared.into_fault()
            }
            Some(target) => {
                // A call that outlives this helper must not keep what the helper held.
                let router = Arc::downgrade(self);
                return target.call(&self.caller, call, move |outcome| {
                    if let Some(router) = router.upgrade() {
                        router.reply(id, outcome);
                    }
                });
            }
        };
        self.reply(id, Err(refusal));
    }

    fn check_declared(&self, contract: &ContractId) -> Result<()> {
        if self.declared.as_ref().is_none_or(|declared| declared.contains(contract)) {
            return Ok(());
        }
        Err(Error::new(format!(
            "no part of {} imports {contract}; add the import to its manifest",
            self.caller.plugin
        )))
    }

    fn offers(&self, import: &ImportDef) -> Result<Vec<Offer>> {
        self.check_declared(&import.contract)?;
        let container = self.routes.container.upgrade()?;
        let wants_own = import.policy == Policy::NonShared || import.kind == ImportKind::Factory;
        let graph = container.graph();
        let offer = |export: Export| Offer {
            part: export.part().to_string(),
            generation: export.generation(),
            shared: !wants_own
                && graph
                    .part(export.part())
                    .is_some_and(|part| part.definition().policy() != Policy::NonShared),
            export: export.definition().clone(),
        };
        Ok(container.exports(import).into_iter().map(offer).collect())
    }

    fn resolve(&self, import: &ImportDef, part: &str) -> Result<Resolved> {
        self.check_declared(&import.contract)?;
        let instance = Instance::for_import(&self.routes.container.upgrade()?, import, part)?;
        let mut held = self.held.lock();
        held.entry(instance.id).or_insert_with(|| (instance.clone(), 0)).1 += 1;
        self.routes.instances.set_listening(instance.id, &self.helper, true);
        drop(held);
        Ok(Resolved { instance: instance.id.0 })
    }

    fn release(&self, instance: InstanceId) {
        let mut held = self.held.lock();
        let Some((_, count)) = held.get_mut(&instance) else { return };
        *count -= 1;
        if *count == 0 {
            self.routes.instances.set_listening(instance, &self.helper, false);
            let released = held.remove(&instance);
            drop((held, released));
        }
    }

    fn fault(&self, tab: Option<InstanceId>, fault: Fault, notices: &mut Allowance) {
        let (plugin, text) = (&self.caller.plugin, text::clipped(&fault.to_string(), 4000));
        self.routes.instances.journal.note(MomentKind::Fault, plugin, &text);
        if tab.is_some_and(|tab| self.helper.fail_screen(tab, fault)) {
            self.routes.instances.wake.revise();
        } else if notices.spend().is_none() {
            let notice = Notification::new(Level::Error, format!("{plugin} had a fault"));
            self.routes.notices.tell(notice.body(text));
        }
    }
}

impl Drop for Router {
    fn drop(&mut self) {
        for instance in self.held.get_mut().keys() {
            self.routes.instances.set_listening(*instance, &self.helper, false);
        }
    }
}
