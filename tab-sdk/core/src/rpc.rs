//! What the proxies and dispatchers of `#[contract]` are made of.

use crate::{Error, ErrorKind, Event, Result, Subscription};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;
use std::{sync::Arc, time::Duration};
use tab_compose::{Contract, ContractId, Instance};
use tab_protocol::message::{Fault, Outcome};

pub type Deliver = Arc<dyn Fn(&RawValue) + Send + Sync>;

/// The way to an instance in another process.
pub trait Link: Send + Sync {
    fn call(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        deadline: Option<Duration>,
    ) -> Outcome;

    /// Has events delivered for as long as the link lives.
    fn listen(&self, _contract: &ContractId, _event: &'static str, _deliver: Deliver) {}
}

/// An instance that a proxy can be made of.
pub struct Foreign(pub Box<dyn Link>);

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
        deadline_secs: Option<u64>,
    ) -> Result<R> {
        let deadline = deadline_secs.map(Duration::from_secs);
        let result = self.foreign.0.call(&self.contract, method, encode(arguments)?, deadline);
        decode(&result.map_err(Error::from_fault)?, "result")
    }

    pub fn event<T: DeserializeOwned + 'static>(&self, name: &'static str) -> Event<T> {
        let event = Event::default();
        let local = event.clone();
        let deliver = move |payload: &RawValue| match decode(payload, "event") {
            Ok(value) => local.emit(value),
            Err(error) => eprintln!("dropped the event {name}: {error}"),
        };
        self.foreign.0.listen(&self.contract, name, Arc::new(deliver));
        event
    }
}

/// A contract that can be served to other processes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no contract",
    note = "put `#[contract(id = \"org.example.name\")]` on the trait"
)]
pub trait Service: Contract {
    const METHODS: &'static [&'static str];

    fn __dispatch(&self, method: &str, arguments: &RawValue) -> Result<Box<RawValue>>;
    fn __forward_events(&self, sink: &EventSink) -> Vec<Subscription>;
}

type Announce = dyn Fn(ContractId, &'static str, Box<RawValue>) + Send + Sync;

/// Takes one instance's events to the shell.
pub struct EventSink(pub(crate) Arc<Announce>);

impl EventSink {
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

pub fn decode<T: DeserializeOwned>(json: &RawValue, what: &str) -> Result<T> {
    serde_json::from_str(json.get())
        .map_err(|error| malformed(format!("the contract does not fit the {what}: {error}")))
}

pub fn no_such_method<T: Service + ?Sized>(method: &str) -> Error {
    let (id, methods) = (T::ID, T::METHODS.join(", "));
    let message = format!("this provider of {id} has no method {method:?}; it has: {methods}");
    Error::from_fault(Fault::new(ErrorKind::Unsupported, message))
}
