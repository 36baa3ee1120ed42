//! The services that the hosting program adds to the shell's own.

use crate::composition::{self, Composition, ShellPart};
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};
use tab_compose::ContractId;
use tab_core::{
    Error, Subscription,
    rpc::{self, EventSink},
};
use tab_protocol::{
    manifest::SHELL_ID,
    message::{Call, Fault, FaultKind, Outcome},
};

/// The plugin that is calling a [`Service`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caller {
    /// The plugin's id, which its author chose. It is `shell` if the caller is the program itself.
    pub plugin: String,
    /// Whether the plugin runs in a sandbox.
    pub is_sandboxed: bool,
}

type Dispatch = dyn Fn(Caller, &Call) -> Outcome + Send + Sync;
type ForwardEvents = dyn Fn(&EventSink) -> Vec<Subscription> + Send + Sync;

/// One of the program's own services, which plugins import by its `#[contract]` trait.
///
/// Its methods run on the host's threads, up to four at once for each plugin. If it has the
/// contract of a standard service, such as `Notifications`, plugins get it in place of that one.
#[derive(Clone)]
#[must_use]
pub struct Service {
    contract: ContractId,
    needs: Option<&'static str>,
    dispatch: Arc<Dispatch>,
    forward_events: Arc<ForwardEvents>,
}

impl Service {
    /// A service that is the same value for every caller.
    pub fn shared<T: rpc::Service + ?Sized>(service: Arc<T>) -> Self {
        Self::per_call(move |_| service.clone())
    }

    /// A service that knows its caller. `create` makes the value that serves each call.
    ///
    /// It also runs once as the host starts, with the program as the caller. That value's events
    /// go to every plugin that has imported the service.
    pub fn per_call<T: rpc::Service + ?Sized>(
        create: impl Fn(Caller) -> Arc<T> + Send + Sync + 'static,
    ) -> Self {
        let create = Arc::new(create);
        let create_for_call = create.clone();
        let dispatch = move |caller, call: &Call| {
            create_for_call(caller).__dispatch(&call.method, &call.args).map_err(Error::into_fault)
        };
        let forward_events = move |sink: &EventSink| {
            create(Caller { plugin: SHELL_ID.into(), is_sandboxed: false }).__forward_events(sink)
        };
        Self {
            contract: ContractId::of::<T>(),
            needs: None,
            dispatch: Arc::new(dispatch),
            forward_events: Arc::new(forward_events),
        }
    }

    /// Serves only plugins that may use the network. Use it if the service reaches the network.
    pub fn needs_network(self) -> Self {
        Self { needs: self.needs.or(Some("network")), ..self }
    }

    /// Serves only plugins with full access. Use it if the service starts programs.
    pub fn needs_full_access(self) -> Self {
        Self { needs: Some("programs"), ..self }
    }

    pub(crate) fn contract(&self) -> &ContractId {
        &self.contract
    }

    /// The part is named after its contract, so its name differs from every other part's.
    pub(crate) fn part(&self, composition: &Arc<Composition>) -> ShellPart {
        let name = self.contract.to_string();
        let part = format!("{SHELL_ID}/{name}");
        let composition = Arc::downgrade(composition);
        let sink = EventSink::new(move |contract, event, payload| {
            if let Some(composition) = composition.upgrade() {
                composition.emit(&part, contract, event, payload);
            }
        });
        let subscriptions = (self.forward_events)(&sink);
        let dispatch = self.dispatch.clone();
        let serve = move |caller: &Arc<composition::Caller>, call: &Call, _| {
            // Events are forwarded for as long as the part exists.
            let _subscriptions = &subscriptions;
            let caller =
                Caller { plugin: caller.plugin.to_string(), is_sandboxed: caller.broker.is_some() };
            catch_unwind(AssertUnwindSafe(|| dispatch(caller, call)))
                .unwrap_or_else(|_| Err(Fault::new(FaultKind::Panicked, "in the app's service")))
        };
        let contract = self.contract.clone();
        ShellPart { name, contract, needs: self.needs, serve: Arc::new(serve) }
    }
}
