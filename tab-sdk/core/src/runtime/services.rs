//! The plugin's running services. They are created and called off the main thread.

use super::loaded_plugin::plugin;
use crate::{
    Error, ErrorKind, Result,
    channel::channel,
    panics::catch_panic,
    part::{HostedService, PartKind},
    rpc::EventSink,
};
use parking_lot::{Condvar, Mutex};
use serde_json::value::RawValue;
use std::{
    collections::{HashMap, HashSet},
    sync::{
        Arc, LazyLock,
        atomic::{AtomicU64, Ordering},
    },
};
use tab_compose::Instance;
use tab_protocol::message::{Call, Event, Fault, Message, StateValues};

pub(super) static SERVICES: LazyLock<Services> = LazyLock::new(Services::default);

struct RunningService {
    id: u64,
    /// The order in which constructors finished. A service's number is higher than those of its
    /// imports.
    creation_order: u64,
    hosted: HostedService,
    has_state: bool,
    sent_state: Mutex<StateValues>,
}

impl RunningService {
    fn send_state(&self, incompatible_fields: Vec<String>) {
        let mut sent = self.sent_state.lock();
        if let Some(values) = channel().report_error(catch_panic(&self.hosted.save)) {
            channel().send_state(self.id, &mut sent, values, incompatible_fields);
        }
    }

    fn shut_down(self: Arc<Self>) {
        self.send_state(Vec::new());
        channel().report_error(catch_panic(|| drop(self)));
    }
}

/// The service instances of this plugin, by instance id.
#[derive(Default)]
pub(super) struct Services {
    running: Mutex<HashMap<u64, Arc<RunningService>>>,
    /// The instances whose constructors are running. If one times out, the shell may drop the
    /// instance before the constructor returns.
    creating: Mutex<HashSet<u64>>,
    next_creation_order: AtomicU64,
    /// How many services are being dropped on other threads.
    pending_removals: Mutex<usize>,
    removal_finished: Condvar,
}

/// A service that is about to be dropped. The plugin waits for this before it exits, so that the
/// service's last state and any panic in its destructor reach the shell.
pub(super) struct PendingRemoval(u64);

impl PendingRemoval {
    pub fn finish(self) {
        SERVICES.creating.lock().remove(&self.0);
        let service = SERVICES.running.lock().remove(&self.0);
        if let Some(service) = service {
            service.shut_down();
        }
        *SERVICES.pending_removals.lock() -= 1;
        SERVICES.removal_finished.notify_all();
    }
}

impl Services {
    pub fn create(&self, id: u64, part: &str, state: StateValues) -> Result<()> {
        let PartKind::Service(create) = &plugin().part(part)?.kind else {
            return Err(Error::new(format!("{part} is not a service")));
        };
        let sink = EventSink(Arc::new(move |contract, name, payload| {
            let event = Event { instance: id, contract, name: name.into(), payload };
            channel().send(&Message::Event(event));
        }));
        let sent_state = Mutex::new(state.clone());
        self.creating.lock().insert(id);
        let created = catch_panic(|| create(&plugin().container, state, &sink));
        let is_wanted = self.creating.lock().remove(&id);
        let mut hosted = created??;
        if !is_wanted {
            return catch_panic(|| drop(hosted));
        }
        let incompatible_fields = std::mem::take(&mut hosted.incompatible_fields);
        let creation_order = self.next_creation_order.fetch_add(1, Ordering::Relaxed);
        let has_state = !catch_panic(&hosted.save)?.is_empty();
        let service =
            Arc::new(RunningService { id, creation_order, hosted, has_state, sent_state });
        service.send_state(incompatible_fields);
        self.running.lock().insert(id, service);
        Ok(())
    }

    pub fn call(&self, call: &Call) -> Result<Box<RawValue>> {
        let service = self.find(call.instance)?;
        let mut dispatchers = service.hosted.dispatchers.iter();
        let Some((_, dispatch)) = dispatchers.find(|(contract, _)| *contract == call.contract)
        else {
            let message = format!("{} cannot be called from outside its plugin", call.contract);
            return Err(Error::from_fault(Fault::new(ErrorKind::Unsupported, message)));
        };
        let result = catch_panic(|| dispatch(&call.method, &call.args));
        self.send_states();
        // This may be the last reference, if the instance was dropped during the call.
        channel().report_error(catch_panic(|| drop(service)));
        result?
    }

    /// Sends the state of every service whose state has changed. All are checked, because calls
    /// within the plugin bypass the runtime, so any frame, event or call may have changed any
    /// service.
    pub fn send_states(&self) {
        let stateful: Vec<_> =
            self.running.lock().values().filter(|service| service.has_state).cloned().collect();
        for service in &stateful {
            service.send_state(Vec::new());
        }
        channel().report_error(catch_panic(|| drop(stateful)));
    }

    pub fn instance(&self, id: u64) -> Result<Instance> {
        Ok(self.find(id)?.hosted.instance.clone())
    }

    pub fn begin_removal(&self, id: u64) -> PendingRemoval {
        *self.pending_removals.lock() += 1;
        PendingRemoval(id)
    }

    /// Drops every service, dependants first.
    pub fn clear(&self) {
        let mut all: Vec<_> = self.running.lock().drain().map(|(_, service)| service).collect();
        all.sort_by_key(|service| std::cmp::Reverse(service.creation_order));
        for service in all {
            service.shut_down();
        }
        self.removal_finished.wait_while(&mut self.pending_removals.lock(), |pending_removals| {
            *pending_removals > 0
        });
    }

    fn find(&self, id: u64) -> Result<Arc<RunningService>> {
        let released = || Fault::new(ErrorKind::Unavailable, "the service has been released");
        self.running.lock().get(&id).cloned().ok_or_else(|| Error::from_fault(released()))
    }
}
