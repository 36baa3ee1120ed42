//! Created parts, as the shell's container holds them.

use super::{Caller, ShellService};
use crate::{
    diagnostics::{CallKey, Diagnostics, Split, TimelineKind},
    ids::{InstanceId, PartId, PluginId},
    permissions::FileBroker,
    supervisor::Helper,
    ui_queue::UiWaker,
};
use parking_lot::Mutex;
use serde_json::value::RawValue;
use std::{
    collections::HashMap,
    sync::{Arc, Weak, mpsc},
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

/// Where a plugin's instances live.
#[derive(Clone)]
pub struct PluginProcess {
    pub plugin: PluginId,
    pub helper: Arc<Helper>,
    /// `Some` if it is confined.
    pub broker: Option<Arc<FileBroker>>,
}

pub(super) enum Backend {
    Helper(PluginProcess),
    Shell(ShellService),
}

struct InstanceRecord {
    part: PartId,
    /// The only helper that may raise its events.
    home: Weak<Helper>,
    listeners: Vec<Weak<Helper>>,
}

/// The live instances, and who hears their events.
pub(super) struct Instances {
    pub diagnostics: Arc<Diagnostics>,
    pub waker: Arc<UiWaker>,
    pub shell: Arc<Caller>,
    /// Guards the table. Nothing is sent or dropped under it.
    live: Mutex<HashMap<InstanceId, InstanceRecord>>,
}

/// Dropping it drops the part in its helper.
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
        Arc::new(Self { diagnostics, waker, shell, live: Mutex::default() })
    }

    /// An instance that does not count as live until it is enrolled.
    pub fn begin(self: &Arc<Self>, part: PartId, backend: Backend) -> Instance {
        Instance { id: InstanceId::next(), part, backend, instances: self.clone() }
    }

    pub fn enrol(&self, instance: Instance) -> Instance {
        let home = match &instance.backend {
            Backend::Helper(PluginProcess { helper, .. }) => Arc::downgrade(helper),
            Backend::Shell(_) => Weak::new(),
        };
        let enrolment = InstanceRecord { part: instance.part.clone(), home, listeners: Vec::new() };
        self.live.lock().insert(instance.id, enrolment);
        self.diagnostics.note(TimelineKind::Create, &instance.part, "created");
        self.waker.touch();
        instance
    }

    /// The number of live instances of each part that has any.
    pub fn counts(&self) -> HashMap<PartId, usize> {
        let mut counts = HashMap::new();
        for enrolment in self.live.lock().values() {
            *counts.entry(enrolment.part.clone()).or_default() += 1;
        }
        counts
    }

    pub fn set_listening(&self, instance: InstanceId, helper: &Arc<Helper>, listens: bool) {
        if let Some(InstanceRecord { listeners, .. }) = self.live.lock().get_mut(&instance) {
            listeners
                .retain(|other| other.strong_count() > 0 && other.as_ptr() != Arc::as_ptr(helper));
            listeners.extend(listens.then(|| Arc::downgrade(helper)));
        }
    }

    pub fn relay(&self, from: &Arc<Helper>, event: Event) {
        let listeners = match self.live.lock().get(&InstanceId(event.instance)) {
            Some(source) if source.home.as_ptr() == Arc::as_ptr(from) => source.listeners.clone(),
            _ => return,
        };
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
    /// Creates the export's part, unless it is shared and live.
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
    pub fn home(&self) -> Option<&PluginProcess> {
        match &self.backend {
            Backend::Helper(home) => Some(home),
            Backend::Shell(_) => None,
        }
    }

    /// Makes the call without waiting for it. `done` must not wait either.
    pub(super) fn call(
        &self,
        caller: &Arc<Caller>,
        call: Call,
        done: impl FnOnce(Outcome) + Send + 'static,
    ) {
        let key =
            CallKey::new(caller.plugin.clone(), self.part.clone(), &call.contract.id, &call.method);
        let (started, diagnostics) = (Instant::now(), self.instances.diagnostics.clone());
        let span = diagnostics.tracer.begin(&key, &call, started);
        let call = Call { span, parent: None, ..call };
        let done = move |outcome: Outcome| {
            let (fault, elapsed) = (outcome.as_ref().err().cloned(), started.elapsed());
            if let Some(span) = span {
                diagnostics.tracer.finish(span, elapsed, &outcome);
            }
            done(outcome);
            diagnostics.count_call(key, elapsed, fault);
        };
        match &self.backend {
            Backend::Helper(PluginProcess { helper, .. }) => {
                helper.request(call.deadline(), |id| Message::Call(Call { id, ..call }), done);
            }
            Backend::Shell(serve) => {
                let serve = span.map_or_else(|| serve.clone(), |span| self.timed(serve, span));
                caller.use_service(serve, call, done);
            }
        }
    }

    /// The shell's service, reporting its time as a plugin would.
    fn timed(&self, serve: &ShellService, span: u64) -> ShellService {
        let (serve, diagnostics, arrived) =
            (serve.clone(), self.instances.diagnostics.clone(), Instant::now());
        Arc::new(move |caller, call, due| {
            let started = Instant::now();
            let outcome = serve(caller, call, due);
            let split = Split { queued: started - arrived, served: started.elapsed() };
            diagnostics.tracer.split(span, SHELL_ID, split);
            outcome
        })
    }

    /// A typed proxy, through which the shell calls it.
    pub fn proxy<T: Contract + ?Sized>(self: Arc<Self>) -> Arc<T> {
        let proxy = T::adapt(Arc::new(Foreign(Box::new(AsShell(self)))));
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
        let (instance, contract, method) = (self.id.0, contract.clone(), method.into());
        let call =
            Call { id: 0, instance, contract, method, args, deadline_ms, span: None, parent: None };
        let (sender, outcome) = mpsc::channel();
        self.call(&self.instances.shell, call, move |outcome| drop(sender.send(outcome)));
        outcome.recv().map_err(|_| Fault::new(FaultKind::Unavailable, "the app is closing"))?
    }
}

struct AsShell(Arc<Instance>);

impl Link for AsShell {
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
        self.instances.waker.touch();
    }
}
