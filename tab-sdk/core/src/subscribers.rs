//! The event callbacks of proxies. A plugin's runtime has one such table, and so has a program
//! that hosts plugins.

use crate::rpc::EventCallback;
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    sync::{Arc, Weak},
};
use tab_compose::ContractId;
use tab_protocol::message::Event;

type Callbacks = Mutex<Vec<(ContractId, &'static str, EventCallback)>>;

/// The subscribers of each remote instance, by instance id.
#[derive(Default)]
pub struct Subscribers(Mutex<HashMap<u64, Vec<Weak<Callbacks>>>>);

impl Subscribers {
    pub fn add(self: &Arc<Self>, instance: u64) -> Subscriber {
        let callbacks = Arc::default();
        self.0.lock().entry(instance).or_default().push(Arc::downgrade(&callbacks));
        Subscriber { table: self.clone(), instance, callbacks }
    }

    /// The callbacks that listen to `event`. No lock is held while the caller runs one, and a
    /// subscriber that is dropped meanwhile is skipped.
    pub fn callbacks_for(&self, event: &Event) -> impl Iterator<Item = EventCallback> {
        let subscribers = self.0.lock().get(&event.instance).cloned().unwrap_or_default();
        let live = subscribers.into_iter().filter_map(|callbacks| callbacks.upgrade());
        live.flat_map(|callbacks| callbacks.lock().clone())
            .filter(|(contract, name, _)| *contract == event.contract && *name == event.name)
            .map(|(_, _, callback)| callback)
    }
}

/// The callbacks of one proxy. Dropping this removes them from the table.
pub struct Subscriber {
    table: Arc<Subscribers>,
    instance: u64,
    callbacks: Arc<Callbacks>,
}

impl Subscriber {
    pub fn listen(&self, contract: &ContractId, event: &'static str, callback: EventCallback) {
        self.callbacks.lock().push((contract.clone(), event, callback));
    }
}

impl Drop for Subscriber {
    fn drop(&mut self) {
        let mut table = self.table.0.lock();
        if let Some(subscribers) = table.get_mut(&self.instance) {
            subscribers.retain(|other| other.as_ptr() != Arc::as_ptr(&self.callbacks));
            if subscribers.is_empty() {
                table.remove(&self.instance);
            }
        }
    }
}
