//! Support for the code that `#[contract]` generates.
//!
//! On the caller's side, a proxy implements the trait by sending JSON through a [`Remote`]. On the
//! provider's side, [`Service`] decodes the JSON and calls the real method.

use crate::{Error, ErrorKind, Event, Result, Subscription};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;
use std::{sync::Arc, time::Duration};
use tab_compose::{Contract, ContractId, Instance};
use tab_protocol::message::{Fault, Outcome};

/// Receives the JSON payload of an event.
pub type EventCallback = Arc<dyn Fn(&RawValue) + Send + Sync>;

/// A connection to an instance in another process.
pub trait Link: Send + Sync {
    /// Calls a method and waits for its result. With no `timeout`, the default applies.
    fn call(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        timeout: Option<Duration>,
    ) -> Outcome;

    /// Runs the callback for each such event, until the link is dropped.
    fn listen(&self, _contract: &ContractId, _event: &'static str, _callback: EventCallback) {}
}

/// Stands in a container for an instance in another process. `Contract::adapt` wraps it in a proxy.
pub struct Foreign(pub Box<dyn Link>);

/// The typed connection through which a proxy calls one contract of a remote instance.
pub struct Remote {
    contract: ContractId,
    foreign: Arc<Foreign>,
}

impl Remote {
    pub fn new<T: Contract + ?Sized>(foreign: Instance) -> Option<Self> {
        Some(Self { contract: ContractId::of::<T>(), foreign: foreign.downcast().ok()? })
    }

    pub fn call<R: DeserializeOwned>(
        &self,
        method: &str,
        arguments: &impl Serialize,
        timeout_secs: Option<u64>,
    ) -> Result<R> {
        let timeout = timeout_secs.map(Duration::from_secs);
        let result = self.foreign.0.call(&self.contract, method, encode(arguments)?, timeout);
        decode(&result.map_err(Error::from_fault)?, "result")
    }

    /// Returns a local event that is emitted whenever the remote event `name` is.
    pub fn event<T: DeserializeOwned + 'static>(&self, name: &'static str) -> Event<T> {
        let event = Event::default();
        let local = event.clone();
        let callback = move |payload: &RawValue| match decode(payload, "event") {
            Ok(value) => local.emit(value),
            Err(error) => eprintln!("dropped the event {name}: {error}"),
        };
        self.foreign.0.listen(&self.contract, name, Arc::new(callback));
        event
    }
}

/// A contract that can be served to other processes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a contract; add `#[contract(...)]`",
    note = "put `#[contract(id = \"org.example.name\")]` on the trait"
)]
pub trait Service: Contract {
    const METHODS: &'static [&'static str];

    fn __dispatch(&self, method: &str, arguments: &RawValue) -> Result<Box<RawValue>>;
    fn __forward_events(&self, sink: &EventSink) -> Vec<Subscription>;
}

type SendEvent = dyn Fn(ContractId, &'static str, Box<RawValue>) + Send + Sync;

/// Sends one instance's events to the shell.
pub struct EventSink(pub(crate) Arc<SendEvent>);

impl EventSink {
    pub fn new(
        send: impl Fn(ContractId, &'static str, Box<RawValue>) + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(send))
    }

    pub fn forward<C: Contract + ?Sized, T: Serialize + 'static>(
        &self,
        name: &'static str,
        event: &Event<T>,
    ) -> Subscription {
        let send = self.0.clone();
        event.subscribe(move |value| match encode(value) {
            Ok(payload) => send(ContractId::of::<C>(), name, payload),
            Err(error) => eprintln!("dropped the event {name}: {error}"),
        })
    }
}

fn malformed(message: String) -> Error {
    Error::from_fault(Fault::new(ErrorKind::Malformed, message))
}

pub fn encode(value: &impl Serialize) -> Result<Box<RawValue>> {
    serde_json::value::to_raw_value(value)
        .map_err(|error| malformed(format!("a value cannot be written as JSON: {error}")))
}

/// Parses `json`. `what` names the value in the error message.
pub fn decode<T: DeserializeOwned>(json: &RawValue, what: &str) -> Result<T> {
    serde_json::from_str(json.get())
        .map_err(|error| malformed(format!("the contract does not fit the {what}: {error}")))
}

pub fn no_such_method<T: Service + ?Sized>(method: &str) -> Error {
    let id = T::ID;
    let methods = T::METHODS.join(", ");
    let message = format!("this provider of {id} has no method {method:?}; it has: {methods}");
    Error::from_fault(Fault::new(ErrorKind::Unsupported, message))
}
