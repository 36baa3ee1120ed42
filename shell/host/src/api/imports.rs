//! The container from which the program imports plugins' services.
//!
//! Like a plugin's container, it has no parts. It forwards each query to the host's container, and
//! wraps each instance in the proxy that `#[contract]` generated.

use crate::{composition::Instance, concurrency::BoundedExecutor, host::Host};
use serde_json::value::RawValue;
use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tab_compose::{Batch, Container, ContractId, Export, ImportDef};
use tab_core::{
    rpc::{EventCallback, Foreign, Link},
    subscribers::{Subscriber, Subscribers},
};
use tab_protocol::message::{Event, Outcome};

/// Events are dropped while this many bytes of them are waiting for the program's handlers.
const MAX_EVENT_BACKLOG: usize = 16 << 20;
/// What a waiting event counts for besides its payload.
const EVENT_OVERHEAD: usize = 256;

pub(super) fn container(host: &Host) -> Container {
    let subscribers = Arc::<Subscribers>::default();
    let events = EventQueue::new(subscribers.clone());
    host.observe_service_events(move |event| events.push(event));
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
        let link = AppLink { subscriber: subscribers.add(instance.id.0), instance };
        Ok(Arc::new(Foreign(Box::new(link))))
    };
    Export::new(export.part().clone(), export.definition().clone(), export.generation(), get)
}

/// The connection behind one of the program's proxies.
struct AppLink {
    instance: Arc<Instance>,
    subscriber: Subscriber,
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
        self.subscriber.listen(contract, event, callback);
    }
}

/// The events that wait for the program's callbacks.
struct EventQueue {
    subscribers: Arc<Subscribers>,
    /// It has one thread, so that events arrive in order.
    executor: BoundedExecutor,
    backlog: Arc<AtomicUsize>,
}

impl EventQueue {
    fn new(subscribers: Arc<Subscribers>) -> Self {
        let executor = BoundedExecutor::new(&Arc::default(), 1);
        Self { subscribers, executor, backlog: Arc::default() }
    }

    /// Runs on a helper's reader thread, so the callbacks, which may call that helper, cannot.
    fn push(&self, event: &Event) {
        let size = event.payload.get().len() + EVENT_OVERHEAD;
        for callback in self.subscribers.callbacks_for(event) {
            if self.backlog.load(Ordering::Relaxed) < MAX_EVENT_BACKLOG {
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
