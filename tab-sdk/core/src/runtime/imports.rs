//! Fills imports from the shell's container.
//!
//! The plugin's own container has no parts. Its only source of exports is [`query_exports`], so
//! every import type behaves as it does in `tab-compose`, while the shell makes every decision.

use super::{call_timing, loaded_plugin::plugin, services::SERVICES};
use crate::{
    channel::channel,
    panics::catch_panic,
    rpc::{EventCallback, Foreign, Link, decode},
};
use parking_lot::Mutex;
use serde_json::value::RawValue;
use std::{
    collections::HashMap,
    sync::{Arc, LazyLock, Weak},
    time::Duration,
};
use tab_compose::{ContractId, Export, ExportDef, ImportDef, Instance};
use tab_protocol::message::{
    Call, DEFAULT_CALL_TIMEOUT, Event, MatchingExport, Message, Outcome, Resolved,
};

/// Resolving may start several plugins and run their constructors, each with a timeout of its own.
const RESOLVE_TIMEOUT: Duration = Duration::from_secs(60);

type Listeners = Mutex<Vec<(ContractId, &'static str, EventCallback)>>;

pub(super) static SUBSCRIBERS: LazyLock<Subscribers> = LazyLock::new(Subscribers::default);

/// The event listeners of each remote instance, by instance id.
#[derive(Default)]
pub(super) struct Subscribers(Mutex<HashMap<u64, Vec<Weak<Listeners>>>>);

impl Subscribers {
    pub fn deliver(&self, event: &Event) {
        let links = self.0.lock().get(&event.instance).cloned().unwrap_or_default();
        for link in links.iter().filter_map(Weak::upgrade) {
            let listeners = link.lock().clone();
            for (contract, name, callback) in listeners {
                if contract == event.contract && name == event.name {
                    channel().report_error(catch_panic(|| callback(&event.payload)));
                }
            }
        }
    }
}

/// One reference to an instance, which the shell keeps alive until this is dropped.
struct InstanceHandle {
    instance: u64,
    listeners: Arc<Listeners>,
}

impl InstanceHandle {
    fn resolve(import: &ImportDef, part: &str) -> crate::Result<Self> {
        let resolve = |id| Message::Resolve { id, import: import.clone(), part: part.into() };
        let reply = channel().request(RESOLVE_TIMEOUT, resolve);
        let Resolved { instance } = decode(&reply.map_err(crate::Error::from_fault)?, "reply")?;
        let listeners = Arc::default();
        SUBSCRIBERS.0.lock().entry(instance).or_default().push(Arc::downgrade(&listeners));
        Ok(Self { instance, listeners })
    }
}

impl Link for InstanceHandle {
    fn call(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        timeout: Option<Duration>,
    ) -> Outcome {
        channel().request(timeout.unwrap_or(DEFAULT_CALL_TIMEOUT), |id| {
            Message::Call(Call {
                id,
                instance: self.instance,
                contract: contract.clone(),
                method: method.into(),
                args,
                deadline_ms: timeout.map(|timeout| timeout.as_millis() as u64),
                span: None,
                parent: call_timing::current_span(),
            })
        })
    }

    fn listen(&self, contract: &ContractId, event: &'static str, callback: EventCallback) {
        self.listeners.lock().push((contract.clone(), event, callback));
    }
}

impl Drop for InstanceHandle {
    fn drop(&mut self) {
        let mut subscribers = SUBSCRIBERS.0.lock();
        if let Some(links) = subscribers.get_mut(&self.instance) {
            links.retain(|link| link.as_ptr() != Arc::as_ptr(&self.listeners));
            if links.is_empty() {
                subscribers.remove(&self.instance);
            }
        }
        drop(subscribers);
        channel().send(&Message::Release { instance: self.instance });
    }
}

/// Asks the shell for the exports that match `import`.
pub(super) fn query_exports(import: &ImportDef) -> Vec<Export> {
    let query = |id| Message::Query { id, import: import.clone() };
    let reply = channel().request(DEFAULT_CALL_TIMEOUT, query).map_err(crate::Error::from_fault);
    match reply.and_then(|reply| decode::<Vec<MatchingExport>>(&reply, "reply")) {
        Ok(offers) => offers.into_iter().map(|offer| to_export(import.clone(), offer)).collect(),
        Err(error) => {
            eprintln!("cannot look up {import}: {error}");
            Vec::new()
        }
    }
}

/// Makes an export that resolves its instance through the shell when it is first needed.
fn to_export(import: ImportDef, offer: MatchingExport) -> Export {
    let direct = direct_export(&offer);
    let is_direct = direct.is_some();
    let part = offer.part.clone();
    let get = move || -> crate::Result<Instance> {
        let handle = InstanceHandle::resolve(&import, &part)?;
        if is_direct {
            return SERVICES.instance(handle.instance);
        }
        Ok(Arc::new(Foreign(Box::new(handle))))
    };
    let get = move || get().map_err(|error| tab_compose::Error::Source(error.to_string().into()));
    Export::new(offer.part, direct.unwrap_or(offer.export), offer.generation, get)
}

/// Returns this plugin's own definition of an export, if calls to it can bypass the shell.
///
/// A non-shared service of this plugin still gets a proxy, because dropping the proxy is what
/// releases the instance.
fn direct_export(offer: &MatchingExport) -> Option<ExportDef> {
    let name = offer.part.strip_prefix(&plugin().id)?.strip_prefix('/')?;
    let manifest = &plugin().part(name).ok()?.manifest;
    let has_proxy = manifest.methods.contains_key(&*offer.export.contract.id);
    if has_proxy && !offer.shared {
        return None;
    }
    let is_offered = |own: &&ExportDef| {
        own.contract == offer.export.contract
            && own.name == offer.export.name
            && own.metadata == offer.export.metadata
    };
    manifest.exports.iter().find(is_offered).cloned()
}
