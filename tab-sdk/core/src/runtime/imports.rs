//! Fills imports from the shell's container.
//!
//! The plugin's own container has no parts, only this provider, so every import type behaves as it
//! does in `tab-compose` while the shell makes every decision.

use super::{Runtime, guard, runtime};
use crate::rpc::{Deliver, Foreign, Link, decode};
use parking_lot::Mutex;
use serde_json::value::RawValue;
use std::{
    collections::HashMap,
    sync::{Arc, Weak},
    time::Duration,
};
use tab_compose::{ContractId, Export, ExportDef, ImportDef, Instance};
use tab_protocol::message::{Call, DEFAULT_DEADLINE, Event, Message, Offer, Outcome, Resolved};

/// Resolving may start several plugins and run their constructors, each with a deadline of its own.
const RESOLVE_DEADLINE: Duration = Duration::from_secs(60);

type Listeners = Mutex<Vec<(ContractId, &'static str, Deliver)>>;

/// Who listens to each remote instance.
#[derive(Default)]
pub(super) struct Audience(Mutex<HashMap<u64, Vec<Weak<Listeners>>>>);

impl Audience {
    pub fn deliver(&self, event: &Event) {
        let links = self.0.lock().get(&event.instance).cloned().unwrap_or_default();
        for link in links.iter().filter_map(Weak::upgrade) {
            let listeners = link.lock().clone();
            for (contract, name, deliver) in listeners {
                if contract == event.contract && name == event.name {
                    runtime().report(guard(|| deliver(&event.payload)));
                }
            }
        }
    }
}

/// One reference to an instance, which the shell keeps alive until this is dropped.
struct Held {
    instance: u64,
    listeners: Arc<Listeners>,
}

impl Held {
    fn resolve(import: &ImportDef, part: &str) -> crate::Result<Self> {
        let resolve = |id| Message::Resolve { id, import: import.clone(), part: part.into() };
        let reply = runtime().channel.request(RESOLVE_DEADLINE, resolve);
        let Resolved { instance } = decode(&reply.map_err(crate::Error::from_fault)?, "reply")?;
        let listeners = Arc::default();
        runtime().audience.0.lock().entry(instance).or_default().push(Arc::downgrade(&listeners));
        Ok(Self { instance, listeners })
    }
}

impl Link for Held {
    fn call(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        deadline: Option<Duration>,
    ) -> Outcome {
        runtime().channel.request(deadline.unwrap_or(DEFAULT_DEADLINE), |id| {
            Message::Call(Call {
                id,
                instance: self.instance,
                contract: contract.clone(),
                method: method.into(),
                args,
                deadline_ms: deadline.map(|deadline| deadline.as_millis() as u64),
                span: None,
                parent: super::tracing::serving(),
            })
        })
    }

    fn listen(&self, contract: &ContractId, event: &'static str, deliver: Deliver) {
        self.listeners.lock().push((contract.clone(), event, deliver));
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        let mut audience = runtime().audience.0.lock();
        if let Some(links) = audience.get_mut(&self.instance) {
            links.retain(|link| link.as_ptr() != Arc::as_ptr(&self.listeners));
            if links.is_empty() {
                audience.remove(&self.instance);
            }
        }
        drop(audience);
        runtime().channel.send(&Message::Release { instance: self.instance });
    }
}

pub(super) fn exports(import: &ImportDef) -> Vec<Export> {
    let query = |id| Message::Query { id, import: import.clone() };
    let reply =
        runtime().channel.request(DEFAULT_DEADLINE, query).map_err(crate::Error::from_fault);
    match reply.and_then(|reply| decode::<Vec<Offer>>(&reply, "reply")) {
        Ok(offers) => offers.into_iter().map(|offer| export(import.clone(), offer)).collect(),
        Err(error) => {
            eprintln!("cannot look up {import}: {error}");
            Vec::new()
        }
    }
}

fn export(import: ImportDef, offer: Offer) -> Export {
    let direct = runtime().direct_export(&offer);
    let (is_direct, part) = (direct.is_some(), offer.part.clone());
    let get = move || -> crate::Result<Instance> {
        let held = Held::resolve(&import, &part)?;
        if is_direct {
            return runtime().services.instance(held.instance);
        }
        Ok(Arc::new(Foreign(Box::new(held))))
    };
    let get = move || get().map_err(|error| tab_compose::Error::Source(error.to_string().into()));
    Export::new(offer.part, direct.unwrap_or(offer.export), offer.generation, get)
}

impl Runtime {
    /// This plugin's own definition of an export, if calls to it can skip the shell.
    ///
    /// A non-shared service goes through a proxy even so, as dropping that releases it.
    fn direct_export(&self, offer: &Offer) -> Option<ExportDef> {
        let name = offer.part.strip_prefix(&self.id)?.strip_prefix('/')?;
        let manifest = &self.part(name).ok()?.manifest;
        let has_proxy = manifest.methods.contains_key(&*offer.export.contract.id);
        let is_offered = |own: &&ExportDef| {
            (&own.contract, &own.name, &own.metadata)
                == (&offer.export.contract, &offer.export.name, &offer.export.metadata)
        };
        manifest.exports.iter().find(is_offered).filter(|_| offer.shared || !has_proxy).cloned()
    }
}
