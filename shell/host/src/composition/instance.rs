//! Instances of parts: the handles that the container holds, and the table of live instances.

use super::{Caller, ShellService};
use crate::{
    diagnostics::{CallKey, Diagnostics, ProviderTiming, TimelineKind},
    ids::{InstanceId, PartId, PluginId},
    permissions::FileBroker,
    supervisor::Helper,
    ui_queue::UiWaker,
};
use parking_lot::Mutex;
use serde_json::value::RawValue;
use std::{
    collections::HashMap,
    sync::{Arc, OnceLock, Weak, mpsc},
    time::{Duration, Instant},
};
use tab_compose::{Container, Contract, ContractId, Export, ImportDef};
use tab_core::{
    Error, Result,
    rpc::{Foreign, Link},
    services::Level,
};
use tab_protocol::{
    manifest::SHELL_ID,
    message::{Call, Event, Fault, FaultKind, Message, Outcome},
};

/// Events are dropped for a listener that is this far behind.
const MAX_EVENT_BACKLOG: usize = 16 << 20;

/// The helper that runs a plugin, and in which its instances live.
#[derive(Clone)]
pub struct PluginProcess {
    pub plugin: PluginId,
    pub helper: Arc<Helper>,
    /// `Some` if the plugin is sandboxed.
    pub broker: Option<Arc<FileBroker>>,
}

/// The code that handles an instance's calls.
pub(super) enum Backend {
    Helper(PluginProcess),
    Shell(ShellService),
}

struct InstanceRecord {
    part: PartId,
    /// The only helper that may raise its events.
    process: Weak<Helper>,
    listeners: Vec<Listener>,
}

/// A helper that gets an instance's events.
struct Listener {
    helper: Weak<Helper>,
    /// The contracts whose events it may get. `None` means all of them.
    contracts: Option<Vec<ContractId>>,
}

impl Listener {
    fn may_hear(&self, event: &Event) -> bool {
        self.contracts.as_ref().is_none_or(|contracts| contracts.contains(&event.contract))
    }
}

impl InstanceRecord {
    /// Also removes the listeners that have been dropped.
    fn remove_listener(&mut self, helper: &Arc<Helper>) {
        self.listeners.retain(|Listener { helper: other, .. }| {
            other.strong_count() > 0 && other.as_ptr() != Arc::as_ptr(helper)
        });
    }
}

type EventObserver = Box<dyn Fn(&Event) + Send + Sync>;

/// The live instances, and the helpers that listen to their events.
pub(super) struct Instances {
    pub diagnostics: Arc<Diagnostics>,
    pub waker: Arc<UiWaker>,
    pub shell: Arc<Caller>,
    /// Passes events on to the hosting program.
    pub event_observer: OnceLock<EventObserver>,
    /// No message is sent and no instance is dropped while this lock is held.
    live: Mutex<HashMap<InstanceId, InstanceRecord>>,
}

/// A handle to a created part. Dropping the handle drops the part in its helper.
pub struct Instance {
    pub id: InstanceId,
    pub part: PartId,
    backend: Backend,
    instances: Arc<Instances>,
}

impl Instances {
    pub fn new(
        diagnostics: Arc<Diagnostics>,
        waker: Arc<UiWaker>,
        shell: Arc<Caller>,
    ) -> Arc<Self> {
        Arc::new(Self {
            diagnostics,
            waker,
            shell,
            event_observer: OnceLock::new(),
            live: Mutex::default(),
        })
    }

    /// Creates a handle with a new id. It does not count as live until it is registered.
    pub fn allocate(self: &Arc<Self>, part: PartId, backend: Backend) -> Instance {
        Instance { id: InstanceId::next(), part, backend, instances: self.clone() }
    }

    pub fn register(&self, instance: Instance) -> Instance {
        let process = match &instance.backend {
            Backend::Helper(PluginProcess { helper, .. }) => Arc::downgrade(helper),
            Backend::Shell(_) => Weak::new(),
        };
        let record = InstanceRecord { part: instance.part.clone(), process, listeners: Vec::new() };
        self.live.lock().insert(instance.id, record);
        self.diagnostics.add_event(TimelineKind::Create, &instance.part, "created");
        self.waker.instances_changed();
        instance
    }

    /// The number of live instances of each part that has any.
    pub fn counts(&self) -> HashMap<PartId, usize> {
        let mut counts = HashMap::new();
        for record in self.live.lock().values() {
            *counts.entry(record.part.clone()).or_default() += 1;
        }
        counts
    }

    /// Sends the instance's events to `helper`: those of `contracts`, or all if that is `None`.
    pub fn subscribe(
        &self,
        instance: InstanceId,
        helper: &Arc<Helper>,
        contracts: Option<Vec<ContractId>>,
    ) {
        if let Some(record) = self.live.lock().get_mut(&instance) {
            record.remove_listener(helper);
            record.listeners.push(Listener { helper: Arc::downgrade(helper), contracts });
        }
    }

    pub fn unsubscribe(&self, instance: InstanceId, helper: &Arc<Helper>) {
        if let Some(record) = self.live.lock().get_mut(&instance) {
            record.remove_listener(helper);
        }
    }

    /// Sends an event to the listeners of its instance, if it comes `from` that instance's helper.
    pub fn relay(&self, from: &Arc<Helper>, event: Event) {
        let is_own = |source: &InstanceRecord| source.process.as_ptr() == Arc::as_ptr(from);
        let is_allowed = self.live.lock().get(&InstanceId(event.instance)).is_some_and(is_own);
        if is_allowed {
            self.emit(event);
        }
    }

    /// The live instance of a shared part.
    pub fn find(&self, part: &str) -> Option<InstanceId> {
        self.live.lock().iter().find(|(_, record)| *record.part == *part).map(|(id, _)| *id)
    }

    /// Sends an event to the listeners of its instance.
    pub fn emit(&self, event: Event) {
        let listeners = match self.live.lock().get(&InstanceId(event.instance)) {
            Some(source) => {
                let permitted = source.listeners.iter().filter(|it| it.may_hear(&event));
                Vec::from_iter(permitted.map(|listener| listener.helper.clone()))
            }
            None => return,
        };
        if let Some(observer) = self.event_observer.get() {
            observer(&event);
        }
        let message = Message::Event(event);
        for listener in listeners.iter().filter_map(Weak::upgrade) {
            if listener.backlog() < MAX_EVENT_BACKLOG {
                listener.send(&message);
            } else {
                listener
                    .log(Level::Warning, "an event was dropped, as the plugin is not reading them");
            }
        }
    }
}

impl Instance {
    /// Returns the export's instance, creating it unless the part is shared and already live.
    pub fn of(export: &Export) -> Result<Arc<Self>> {
        let instance = export.instance()?.downcast();
        Ok(instance.expect("every export of the shell's container is an `Instance`"))
    }

    /// The instance of `part` that `import` would get.
    pub fn for_import(container: &Container, import: &ImportDef, part: &str) -> Result<Arc<Self>> {
        Self::of(&Self::export_for(container, import, part)?)
    }

    pub(super) fn export_for(
        container: &Container,
        import: &ImportDef,
        part: &str,
    ) -> Result<Export> {
        if let Some(export) =
            container.exports(import).into_iter().find(|export| **export.part() == *part)
        {
            return Ok(export);
        }
        let reason = container.graph().chain(part).first().map(ToString::to_string);
        Err(Error::new(reason.unwrap_or_else(|| format!("{part} does not provide {import} now"))))
    }

    /// `None` for one of the shell's services.
    pub fn process(&self) -> Option<&PluginProcess> {
        match &self.backend {
            Backend::Helper(process) => Some(process),
            Backend::Shell(_) => None,
        }
    }

    /// Starts the call and returns at once. `done` must not block.
    pub(super) fn call(
        &self,
        caller: &Arc<Caller>,
        call: Call,
        done: impl FnOnce(Outcome) + Send + 'static,
    ) {
        let key =
            CallKey::new(caller.plugin.clone(), self.part.clone(), &call.contract.id, &call.method);
        let started = Instant::now();
        let diagnostics = self.instances.diagnostics.clone();
        let span = diagnostics.tracer.begin(&key, &call, started);
        let call = Call { span, parent: None, ..call };
        let done = move |outcome: Outcome| {
            let fault = outcome.as_ref().err().cloned();
            let elapsed = started.elapsed();
            if let Some(span) = span {
                diagnostics.tracer.finish(span, elapsed, &outcome);
            }
            done(outcome);
            diagnostics.count_call(key, elapsed, fault);
        };
        match &self.backend {
            Backend::Helper(PluginProcess { helper, .. }) => {
                helper.request(call.timeout(), |id| Message::Call(Call { id, ..call }), done);
            }
            Backend::Shell(serve) => {
                let serve = span.map_or_else(|| serve.clone(), |span| self.timed(serve, span));
                caller.use_service(serve, call, done);
            }
        }
    }

    /// Wraps a shell service so that it reports its timing to the tracer, as a plugin does.
    fn timed(&self, serve: &ShellService, span: u64) -> ShellService {
        let serve = serve.clone();
        let diagnostics = self.instances.diagnostics.clone();
        let arrived = Instant::now();
        Arc::new(move |caller, call, deadline| {
            let started = Instant::now();
            let outcome = serve(caller, call, deadline);
            let timing = ProviderTiming { queued: started - arrived, served: started.elapsed() };
            diagnostics.tracer.set_timing(span, SHELL_ID, timing);
            outcome
        })
    }

    /// A typed proxy through which the shell calls this instance.
    pub fn proxy<T: Contract + ?Sized>(self: Arc<Self>) -> Arc<T> {
        let proxy = T::adapt(Arc::new(Foreign(Box::new(ShellLink(self)))));
        proxy.expect("a `#[contract]` trait has a proxy")
    }

    /// Makes a call as the shell, and waits for it.
    pub fn call_json(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        deadline: Option<Duration>,
    ) -> Outcome {
        let deadline_ms = deadline.map(|deadline| deadline.as_millis() as u64);
        let instance = self.id.0;
        let contract = contract.clone();
        let method = method.into();
        let call =
            Call { id: 0, instance, contract, method, args, deadline_ms, span: None, parent: None };
        let (sender, outcome) = mpsc::channel();
        self.call(&self.instances.shell, call, move |outcome| drop(sender.send(outcome)));
        outcome.recv().map_err(|_| Fault::new(FaultKind::Unavailable, "the app is closing"))?
    }
}

struct ShellLink(Arc<Instance>);

impl Link for ShellLink {
    fn call(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        deadline: Option<Duration>,
    ) -> Outcome {
        self.0.call_json(contract, method, args, deadline)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let Backend::Helper(PluginProcess { helper, .. }) = &self.backend {
            helper.send(&Message::Drop { instance: self.id.0 });
        }
        self.instances.live.lock().remove(&self.id);
        self.instances.waker.instances_changed();
    }
}
