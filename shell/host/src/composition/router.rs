//! Handles the requests and notifications that one helper sends to the composition.

use super::{
    Caller, Instance,
    import_policy::{ImportPolicy, PluginLookup},
    instance::{Instances, PluginProcess},
    picture_grants::{PictureProvider, picture_fields},
};
use crate::{
    concurrency::{BoundedExecutor, RateLimiter, ThreadPool, Timers},
    diagnostics::{ProviderTiming, TimelineKind},
    ids::{InstanceId, plugin_of},
    store::StateStore,
    supervisor::Helper,
    text,
    ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tab_compose::{ContainerHandle, ContractId, ImportDef, ImportKind, Policy};
use tab_core::{
    Error, Result,
    rpc::encode,
    services::{Level, Notification},
};
use tab_protocol::{
    message::{Call, Fault, FaultKind, MatchingExport, Message, Outcome, Reply, Resolved},
    metadata::PictureField,
};

const MAX_IN_FLIGHT: usize = 256;
/// The most threads that wait for constructors on one plugin's behalf. A chain of imports uses one
/// thread for each link.
const RESOLVE_THREADS: usize = 64;
const MAX_ERROR_NOTICES_PER_MINUTE: u32 = 10;

/// The objects that all routers share.
pub(super) struct RouterContext {
    pub container: ContainerHandle,
    pub plugin_table: Box<dyn Fn() -> Option<Arc<dyn PluginLookup>> + Send + Sync>,
    pub instances: Arc<Instances>,
    pub states: Arc<StateStore>,
    pub notices: Arc<NotificationCenter>,
    pub pool: Arc<ThreadPool>,
    pub timers: Arc<Timers>,
}

struct Router {
    router_context: Arc<RouterContext>,
    caller: Arc<Caller>,
    helper: Arc<Helper>,
    import_policy: ImportPolicy,
    resolves: BoundedExecutor,
    in_flight: AtomicUsize,
    /// The instances that the helper has resolved and not yet released.
    held: Mutex<HashMap<InstanceId, ResolvedInstance>>,
}

struct ResolvedInstance {
    instance: Arc<Instance>,
    /// How many times it has been resolved, minus how many times it has been released.
    count: usize,
    /// The contracts through which it was resolved, each with the fields that offer pictures.
    contracts: HashMap<ContractId, Vec<PictureField>>,
}

/// Starts routing the helper's messages. Its instances are released when it exits.
pub(super) fn attach(
    router_context: &Arc<RouterContext>,
    PluginProcess { plugin, helper, broker }: &PluginProcess,
    name: &str,
    import_policy: ImportPolicy,
) {
    let RouterContext { pool, timers, .. } = &**router_context;
    let router = Arc::new(Router {
        router_context: router_context.clone(),
        caller: Caller::new(
            plugin.clone(),
            name,
            Some(helper.clone()),
            broker.clone(),
            pool,
            timers,
        ),
        helper: helper.clone(),
        import_policy,
        resolves: BoundedExecutor::new(pool, RESOLVE_THREADS),
        in_flight: AtomicUsize::new(0),
        held: Mutex::default(),
    });
    let mut fault_notices = RateLimiter::new(MAX_ERROR_NOTICES_PER_MINUTE, Duration::from_secs(60));
    helper.admit(plugin, move |message| router.handle(message, &mut fault_notices));
}

impl Router {
    fn handle(
        self: &Arc<Self>,
        message: Message,
        fault_notices: &mut RateLimiter,
    ) -> Result<(), String> {
        let RouterContext { instances, states, .. } = &*self.router_context;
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
                if states.update(&self.caller.plugin, InstanceId(instance), values, unfit) {
                    let text = "some of its state no longer fits, and is set aside";
                    instances.diagnostics.add_event(TimelineKind::Fault, &self.caller.plugin, text);
                }
            }
            Message::Timing { span, queued_us, served_us } => {
                let queued = Duration::from_micros(queued_us);
                let served = Duration::from_micros(served_us);
                instances.diagnostics.tracer.set_timing(
                    span,
                    &self.caller.plugin,
                    ProviderTiming { queued, served },
                );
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
        let id = call.id;
        let router = Arc::downgrade(self);
        let (target, picture_fields) = match self.target_of(&call) {
            Ok(target) => target,
            Err(refusal) => return self.reply(id, Err(refusal)),
        };
        let provider =
            target.process().map(|it| PictureProvider::new(&it.helper, it.broker.as_ref()));
        // The callback holds the router weakly, so that a call that outlives this helper does not
        // keep the helper's instances alive.
        target.call(&self.caller, call, move |outcome| {
            let Some(router) = router.upgrade() else { return };
            if let Ok(reply) = &outcome
                && let Some(provider) = &provider
                && !picture_fields.is_empty()
            {
                router.caller.pictures.record(reply, &picture_fields, provider);
            }
            router.reply(id, outcome);
        });
    }

    /// The instance that `call` goes to, and the fields of its result that offer pictures.
    fn target_of(&self, call: &Call) -> Result<(Arc<Instance>, Vec<PictureField>), Fault> {
        self.import_policy.check_declared(&call.contract).map_err(Error::into_fault)?;
        let unresolved =
            || Fault::new(FaultKind::Unavailable, "resolve an instance before calling it");
        let all = self.held.lock();
        let held = all.get(&InstanceId(call.instance)).ok_or_else(unresolved)?;
        let fields = held.contracts.get(&call.contract);
        // A part may export both permitted and forbidden contracts, so check the contract too.
        if fields.is_none() && self.import_policy.is_sandboxed() {
            return Err(unresolved());
        }
        let fields = fields.into_iter().flatten().filter(|field| field.method == call.method);
        Ok((held.instance.clone(), fields.cloned().collect()))
    }

    fn plugin_table(&self) -> Result<Arc<dyn PluginLookup>> {
        (self.router_context.plugin_table)().ok_or_else(|| Error::new("the app is closing"))
    }

    fn offers(&self, import: &ImportDef) -> Result<Vec<MatchingExport>> {
        self.import_policy.check_declared(&import.contract)?;
        let container = self.router_context.container.upgrade()?;
        let plugin_table = self.plugin_table()?;
        let wants_own = import.policy == Policy::NonShared || import.kind == ImportKind::Factory;
        let graph = container.graph();
        let mut offers = Vec::new();
        for export in container.exports(import) {
            if let Err(closed) = self.import_policy.check_permitted(&export, &*plugin_table) {
                self.helper.log(Level::Warning, &closed.to_string());
                continue;
            }
            let policy = graph.part(export.part()).map(|part| part.definition().policy());
            offers.push(MatchingExport {
                part: export.part().to_string(),
                generation: export.generation(),
                shared: !wants_own && policy.is_some_and(|policy| policy != Policy::NonShared),
                export: self.import_policy.describe(&export, &*plugin_table),
            });
        }
        Ok(offers)
    }

    fn resolve(&self, import: &ImportDef, part: &str) -> Result<Resolved> {
        self.import_policy.check_declared(&import.contract)?;
        let export = Instance::export_for(&self.router_context.container.upgrade()?, import, part)?;
        self.import_policy.check_permitted(&export, &*self.plugin_table()?)?;
        let instance = Instance::of(&export)?;
        let mut all = self.held.lock();
        let fresh =
            || ResolvedInstance { instance: instance.clone(), count: 0, contracts: HashMap::new() };
        let held = all.entry(instance.id).or_insert_with(fresh);
        held.count += 1;
        // Only a sandboxed plugin needs offers, and it cannot make any to itself.
        let is_sandboxed = self.import_policy.is_sandboxed();
        let takes_offers = is_sandboxed && plugin_of(part) != &*self.caller.plugin;
        let fields = if takes_offers { picture_fields(export.definition()) } else { Vec::new() };
        held.contracts.insert(import.contract.clone(), fields);
        let heard = is_sandboxed.then(|| held.contracts.keys().cloned().collect());
        self.router_context.instances.subscribe(instance.id, &self.helper, heard);
        drop(all);
        Ok(Resolved { instance: instance.id.0 })
    }

    fn release(&self, instance: InstanceId) {
        let mut held = self.held.lock();
        let Some(ResolvedInstance { count, .. }) = held.get_mut(&instance) else { return };
        *count -= 1;
        if *count == 0 {
            self.router_context.instances.unsubscribe(instance, &self.helper);
            let released = held.remove(&instance);
            // Dropping an instance sends a message, so unlock first.
            drop(held);
            drop(released);
        }
    }

    fn fault(&self, tab: Option<InstanceId>, fault: Fault, notices: &mut RateLimiter) {
        let plugin = &self.caller.plugin;
        let text = text::clipped(&fault.to_string(), 4000);
        self.router_context.instances.diagnostics.add_event(TimelineKind::Fault, plugin, &text);
        if tab.is_some_and(|tab| self.helper.fail_tab(tab, fault)) {
            self.router_context.instances.waker.plugins_changed();
        } else if notices.acquire().is_allowed() {
            let notice = Notification::new(Level::Error, format!("{plugin} had a fault"));
            self.router_context.notices.notify_in_window(notice.body(text));
        }
    }
}

impl Drop for Router {
    fn drop(&mut self) {
        for instance in self.held.get_mut().keys() {
            self.router_context.instances.unsubscribe(*instance, &self.helper);
        }
    }
}
