//! Fills imports from the shell's container.
//!
//! The plugin's own container has no parts. Its only source of exports is [`query_exports`], so
//! every import type behaves as it does in `tab-compose`, while the shell makes every decision.

use super::{call_timing, loaded_plugin::plugin, services::SERVICES};
use crate::{
    channel::channel,
    panics::catch_panic,
    rpc::{EventCallback, Foreign, Link, decode},
    subscribers::{Subscriber, Subscribers},
};
use serde_json::value::RawValue;
use std::{
    sync::{Arc, LazyLock},
    time::Duration,
};
use tab_compose::{ContractId, Export, ExportDef, ImportDef, Instance};
use tab_protocol::message::{
    Call, DEFAULT_CALL_TIMEOUT, Event, MatchingExport, Message, Outcome, Resolved,
};

/// Resolving may start several plugins and run their constructors, each with a timeout of its own.
const RESOLVE_TIMEOUT: Duration = Duration::from_secs(60);

static SUBSCRIBERS: LazyLock<Arc<Subscribers>> = LazyLock::new(Arc::default);

/// Runs the callbacks that listen to another plugin's event.
pub(super) fn deliver(event: &Event) {
    for callback in SUBSCRIBERS.callbacks_for(event) {
        channel().report_error(catch_panic(|| callback(&event.payload)));
    }
}

/// One reference to an instance, which the shell keeps alive until this is dropped.
struct InstanceHandle {
    instance: u64,
    subscriber: Subscriber,
}

impl InstanceHandle {
    fn resolve(import: &ImportDef, part: &str) -> crate::Result<Self> {
        let resolve = |id| Message::Resolve { id, import: import.clone(), part: part.into() };
        let reply = channel().request(RESOLVE_TIMEOUT, resolve);
        let Resolved { instance } = decode(&reply.map_err(crate::Error::from_fault)?, "reply")?;
        Ok(Self { instance, subscriber: SUBSCRIBERS.add(instance) })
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
        self.subscriber.listen(contract, event, callback);
    }
}

impl Drop for InstanceHandle {
    fn drop(&mut self) {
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
