//! The plugin's live services. They are created and called on pool threads.

use super::{guard, runtime};
use crate::{
    Error, ErrorKind, Result,
    part::{HostedService, Kind},
    rpc::EventSink,
};
use parking_lot::{Condvar, Mutex};
use serde_json::value::RawValue;
use std::{
    collections::{HashMap, HashSet},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};
use tab_compose::Instance;
use tab_protocol::message::{Call, Event, Fault, Message, StateValues};

struct Live {
    id: u64,
    /// Later than that of everything it imported.
    finished: u64,
    hosted: HostedService,
    has_state: bool,
    sent_state: Mutex<StateValues>,
}

impl Live {
    fn send_state(&self, unfit: Vec<String>) {
        let mut sent = self.sent_state.lock();
        if let Some(values) = runtime().report(guard(&self.hosted.save)) {
            runtime().send_state(self.id, &mut sent, values, unfit);
        }
    }

    fn retire(self: Arc<Self>) {
        self.send_state(Vec::new());
        runtime().report(guard(|| drop(self)));
    }
}

#[derive(Default)]
pub(super) struct Services {
    live: Mutex<HashMap<u64, Arc<Live>>>,
    /// A constructor may outlast its deadline, and the shell drop the instance meanwhile.
    creating: Mutex<HashSet<u64>>,
    finished: AtomicU64,
    /// How many services are being dropped on other threads.
    removals: Mutex<usize>,
    removed: Condvar,
}

/// A service on its way out. The plugin does not end before it has gone, or its last state and
/// any panic in its drop would be lost.
pub(super) struct Removal(u64);

impl Removal {
    pub fn finish(self) {
        let services = &runtime().services;
        services.creating.lock().remove(&self.0);
        let live = services.live.lock().remove(&self.0);
        if let Some(live) = live {
            live.retire();
        }
        *services.removals.lock() -= 1;
        services.removed.notify_all();
    }
}

impl Services {
    pub fn create(&self, id: u64, part: &str, state: StateValues) -> Result<()> {
        let Kind::Service(create) = &runtime().part(part)?.kind else {
            return Err(Error::new(format!("{part} is no service")));
        };
        let sink = EventSink(Arc::new(move |contract, name, payload| {
            let event = Event { instance: id, contract, name: name.into(), payload };
            runtime().channel.send(&Message::Event(event));
        }));
        let sent_state = Mutex::new(state.clone());
        self.creating.lock().insert(id);
        let created = guard(|| create(&runtime().container, state, &sink));
        let is_wanted = self.creating.lock().remove(&id);
        let mut hosted = created??;
        if !is_wanted {
            return guard(|| drop(hosted));
        }
        let unfit = std::mem::take(&mut hosted.unfit);
        let finished = self.finished.fetch_add(1, Ordering::Relaxed);
        let has_state = !guard(&hosted.save)?.is_empty();
        let live = Arc::new(Live { id, finished, hosted, has_state, sent_state });
        live.send_state(unfit);
        self.live.lock().insert(id, live);
        Ok(())
    }

    pub fn call(&self, call: &Call) -> Result<Box<RawValue>> {
        let live = self.find(call.instance)?;
        let mut dispatchers = live.hosted.dispatchers.iter();
        let Some((_, dispatch)) = dispatchers.find(|(contract, _)| *contract == call.contract)
        else {
            let message = format!("{} cannot be called from outside its plugin", call.contract);
            return Err(Error::from_fault(Fault::new(ErrorKind::Unsupported, message)));
        };
        let result = guard(|| dispatch(&call.method, &call.args));
        self.send_states();
        // This may be the last reference, if the instance was dropped during the call.
        runtime().report(guard(|| drop(live)));
        result?
    }

    /// Calls within the plugin are direct, so any frame, event or call may have changed any service.
    pub fn send_states(&self) {
        let stateful: Vec<_> =
            self.live.lock().values().filter(|live| live.has_state).cloned().collect();
        for live in &stateful {
            live.send_state(Vec::new());
        }
        runtime().report(guard(|| drop(stateful)));
    }

    pub fn instance(&self, id: u64) -> Result<Instance> {
        Ok(self.find(id)?.hosted.instance.clone())
    }

    pub fn begin_removal(&self, id: u64) -> Removal {
        *self.removals.lock() += 1;
        Removal(id)
    }

    /// Drops every service, dependants first.
    pub fn clear(&self) {
        let mut all: Vec<_> = self.live.lock().drain().map(|(_, live)| live).collect();
        all.sort_by_key(|live| std::cmp::Reverse(live.finished));
        for live in all {
            live.retire();
        }
        self.removed.wait_while(&mut self.removals.lock(), |removals| *removals > 0);
    }

    fn find(&self, id: u64) -> Result<Arc<Live>> {
        let gone = || Fault::new(ErrorKind::Unavailable, "the service has been released");
        self.live.lock().get(&id).cloned().ok_or_else(|| Error::from_fault(gone()))
    }
}
