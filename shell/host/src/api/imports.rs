//! The container from which the program imports plugins' services.
//!
//! Like a plugin's container, it has no parts. It forwards each query to the host's container, and
//! wraps each instance in the proxy that `#[contract]` generated.

use crate::{composition::Instance, concurrency::BoundedExecutor, host::Host, ids::InstanceId};
use parking_lot::Mutex;
use serde_json::value::RawValue;
use std::{
    collections::HashMap,
    sync::{
        Arc, Weak,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tab_compose::{Batch, Container, ContractId, Export, ImportDef};
use tab_core::rpc::{EventCallback, Foreign, Link};
use tab_protocol::message::{Event, Outcome};

/// Events are dropped while this many bytes of them are waiting for the program's handlers.
const MAX_EVENT_BACKLOG: usize = 16 << 20;
/// What a waiting event counts for besides its payload.
const EVENT_OVERHEAD: usize = 256;

pub(super) fn container(host: &Host) -> Container {
    let subscribers = Arc::new(Subscribers::new());
    let for_events = subscribers.clone();
    host.observe_service_events(move |event| for_events.deliver(event));
    let source = host.container().handle();
    let provider = move |import: &ImportDef| {
        let exports = source.upgrade().map(|source| source.exports(import)).unwrap_or_default();
        exports.into_iter().map(|export| with_proxy(export, subscribers.clone())).collect()
    };
    let container = Container::new();
    container.apply(Batch::new().add_provider(provider)).expect("a new container has no vetoes");
    container
}

/// Brings the program's `Many` imports up to date.
pub(super) fn refresh(container: &Container) {
    // It fails only if the program has vetoed the change.
    let _ = container.refresh();
}

fn with_proxy(export: Export, subscribers: Arc<Subscribers>) -> Export {
    let source = export.clone();
    let get = move || -> tab_compose::Result<tab_compose::Instance> {
        let instance = Instance::of(&source)
            .map_err(|error| tab_compose::Error::Source(error.to_string().into()))?;
        let link = AppLink { callbacks: subscribers.add(instance.id), instance };
        Ok(Arc::new(Foreign(Box::new(link))))
    };
    Export::new(export.part().clone(), export.definition().clone(), export.generation(), get)
}

type Callbacks = Mutex<Vec<(ContractId, &'static str, EventCallback)>>;

/// The connection behind one of the program's proxies.
struct AppLink {
    instance: Arc<Instance>,
    callbacks: Arc<Callbacks>,
}

impl Link for AppLink {
    fn call(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        timeout: Option<Duration>,
    ) -> Outcome {
        self.instance.call_json(contract, method, args, timeout)
    }

    fn listen(&self, contract: &ContractId, event: &'static str, callback: EventCallback) {
        self.callbacks.lock().push((contract.clone(), event, callback));
    }
}

/// The event callbacks of the program's proxies, for each instance.
struct Subscribers {
    links: Mutex<HashMap<InstanceId, Vec<Weak<Callbacks>>>>,
    /// It has one thread, so that events arrive in order.
    executor: BoundedExecutor,
    backlog: Arc<AtomicUsize>,
}

impl Subscribers {
    fn new() -> Self {
        let executor = BoundedExecutor::new(&Arc::default(), 1);
        Self { links: Mutex::default(), executor, backlog: Arc::default() }
    }

    /// Adds a link, and removes those that have been dropped.
    fn add(&self, instance: InstanceId) -> Arc<Callbacks> {
        let callbacks = Arc::default();
        let mut links = self.links.lock();
        links.retain(|_, links| {
            links.retain(|link| link.strong_count() > 0);
            !links.is_empty()
        });
        links.entry(instance).or_default().push(Arc::downgrade(&callbacks));
        callbacks
    }

    /// Runs on a helper's reader thread, so the callbacks, which may call that helper, cannot.
    fn deliver(&self, event: &Event) {
        let links = self.links.lock().get(&InstanceId(event.instance)).cloned().unwrap_or_default();
        let size = event.payload.get().len() + EVENT_OVERHEAD;
        for link in links.iter().filter_map(Weak::upgrade) {
            for (contract, name, callback) in link.lock().iter() {
                if *contract == event.contract
                    && *name == event.name
                    && self.backlog.load(Ordering::Relaxed) < MAX_EVENT_BACKLOG
                {
                    let callback = callback.clone();
                    let payload = event.payload.clone();
                    let backlog = self.backlog.clone();
                    backlog.fetch_add(size, Ordering::Relaxed);
                    self.executor.run(move || {
                        backlog.fetch_sub(size, Ordering::Relaxed);
                        callback(&payload);
                    });
                }
            }
        }
    }
}
