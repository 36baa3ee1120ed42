//! The description of a part that `#[derive(Part)]` generates, and from which the runtime creates
//! it.

use crate::{
    Result, Subscription,
    rpc::{EventSink, Service},
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;
use std::sync::Arc;
use tab_compose::{Container, ContractId, ExportDef, Importer, Instance, PartDef, Policy};
use tab_protocol::{input::Input, manifest::PartManifest, message::StateValues};

/// A tab or a service of a plugin. Derive it, and list it in [`plugin!`](crate::plugin).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a part; add `#[derive(Part)]`",
    note = "the struct also needs an `#[export(...)]`"
)]
pub trait Part: Importer + 'static {
    #[doc(hidden)]
    fn __spec() -> PartSpec;
    #[doc(hidden)]
    fn __save(&self, state: &mut State);
    #[doc(hidden)]
    fn __restore(&mut self, state: &mut State);
}

/// The values of a part's `#[state]` fields, while they are being saved or restored.
#[derive(Default)]
pub struct State(pub(crate) StateValues);

impl State {
    pub fn save<T: Serialize>(&mut self, key: &str, field: &T) {
        match serde_json::to_value(field) {
            Ok(value) => {
                self.0.insert(key.into(), value);
            }
            Err(error) => eprintln!("the state field {key} cannot be written as JSON: {error}"),
        }
    }

    /// Moves the value of `key` into `field`. A value that cannot be deserialized stays in `self`.
    pub fn restore<T: DeserializeOwned>(&mut self, key: &str, field: &mut T) {
        if let Some(Ok(value)) = self.0.get(key).map(T::deserialize) {
            *field = value;
            self.0.remove(key);
        }
    }

    /// Returns the current values of the `#[state]` fields of `part`.
    pub fn save_part(part: &impl Part) -> StateValues {
        let mut state = Self::default();
        part.__save(&mut state);
        state.0
    }

    /// Restores the `#[state]` fields of `part`. Returns the names of the values that it could not
    /// use.
    pub fn restore_part(part: &mut impl Part, values: StateValues) -> Vec<String> {
        let mut state = Self(values);
        part.__restore(&mut state);
        state.0.into_iter().map(|(name, _)| name).collect()
    }
}

/// An open tab, as the runtime sees it. `tab-sdk` implements this with egui.
pub trait DrawTab {
    /// Draws one frame and sends it to the shell.
    fn draw(&mut self, input: Input) -> Result<()>;
}

/// Creates a tab, given its instance id, its manifest and the container that fills its imports.
pub type CreateTab = fn(u64, &PartManifest, &Container) -> Result<Box<dyn DrawTab>>;

/// Calls a method by name, with its arguments and result as JSON.
type Dispatch = Box<dyn Fn(&str, &RawValue) -> Result<Box<RawValue>> + Send + Sync>;

/// An instance of a service part, with its type erased.
pub(crate) struct HostedService {
    pub instance: Instance,
    pub dispatchers: Vec<(ContractId, Dispatch)>,
    pub save: Box<dyn Fn() -> StateValues + Send + Sync>,
    /// The names of the saved values that could not be restored.
    pub incompatible_fields: Vec<String>,
    /// These forward the service's events to the shell for as long as it lives.
    subscriptions: Vec<Subscription>,
}

type CreateService =
    dyn Fn(&Container, StateValues, &EventSink) -> Result<HostedService> + Send + Sync;

pub(crate) enum PartKind {
    Tab(CreateTab),
    Service(Box<CreateService>),
}

/// A part's manifest, and the function that creates it.
pub struct PartSpec {
    pub(crate) manifest: PartManifest,
    pub(crate) kind: PartKind,
    /// The definition of the part for an in-process container, as tests use. It is `None` for a
    /// tab.
    pub local: Option<PartDef>,
}

/// Creates a part. If its constructor fails, only the constructor's own message is returned,
/// because the shell adds the context.
pub fn create<P: Part>(container: &Container) -> Result<P> {
    container.satisfy().map_err(|error| match &error {
        tab_compose::Error::Rejected(rejection)
            if let tab_compose::Cause::Failed { message } = &rejection.cause =>
        {
            crate::Error::new(message)
        }
        _ => error.into(),
    })
}

fn manifest<P: Part>(id: &str, policy: Policy, exports: Vec<ExportDef>) -> PartManifest {
    let looks_up = Some(P::__wants().contains(&None));
    let imports = P::imports();
    PartManifest { id: id.into(), policy, exports, imports, looks_up, ..Default::default() }
}

impl PartSpec {
    /// Describes a tab.
    pub fn tab<P: Part>(id: &str, policy: Policy, export: ExportDef, create: CreateTab) -> Self {
        Self {
            manifest: manifest::<P>(id, policy, vec![export]),
            kind: PartKind::Tab(create),
            local: None,
        }
    }
}

/// Adds one contract's dispatcher to a new instance, and forwards that contract's events.
type ConnectExport<P> = Box<dyn Fn(&Arc<P>, &EventSink, &mut HostedService) + Send + Sync>;

/// Builds the [`PartSpec`] of a service part, one export at a time.
pub struct ServiceSpec<P> {
    exports: Vec<ExportDef>,
    methods: Vec<(&'static str, &'static [&'static str])>,
    connectors: Vec<ConnectExport<P>>,
}

impl<P: Part + Send + Sync> ServiceSpec<P> {
    #[expect(clippy::new_without_default, reason = "only generated code calls it")]
    pub fn new() -> Self {
        Self { exports: Vec::new(), methods: Vec::new(), connectors: Vec::new() }
    }

    /// Adds an export that only parts of the same plugin can use.
    pub fn private(mut self, export: ExportDef) -> Self {
        self.exports.push(export);
        self
    }

    /// Adds an export that other plugins can call.
    pub fn serve<T: Service + ?Sized>(
        mut self,
        export: ExportDef,
        cast: fn(Arc<P>) -> Arc<T>,
    ) -> Self {
        // One contract may be exported under several names, and is connectors once.
        if !self.exports.iter().any(|earlier| earlier.contract == export.contract) {
            self.methods.push((T::ID, T::METHODS));
            self.connectors.push(Box::new(move |part, sink, hosted| {
                let service = cast(part.clone());
                hosted.subscriptions.extend(service.__forward_events(sink));
                let dispatch =
                    move |method: &str, json: &RawValue| service.__dispatch(method, json);
                hosted.dispatchers.push((ContractId::of::<T>(), Box::new(dispatch)));
            }));
        }
        self.private(export)
    }

    pub fn finish(self, id: &str, policy: Policy) -> PartSpec {
        let Self { exports, methods, connectors } = self;
        let local = PartDef::from_fn(id, P::construct).imports(P::imports()).policy(policy);
        let local = exports.iter().cloned().fold(local, |part, export| part.export(export)).build();
        let mut manifest = manifest::<P>(id, policy, exports);
        for (contract, names) in methods {
            manifest
                .methods
                .insert(contract.into(), names.iter().map(|&name| name.into()).collect());
        }
        let create = move |container: &Container, state, sink: &EventSink| {
            let mut part = create::<P>(container)?;
            let incompatible_fields = State::restore_part(&mut part, state);
            let part = Arc::new(part);
            let saved = part.clone();
            let mut hosted = HostedService {
                instance: part.clone(),
                dispatchers: Vec::new(),
                save: Box::new(move || State::save_part(&*saved)),
                incompatible_fields,
                subscriptions: Vec::new(),
            };
            for connect in &connectors {
                connect(&part, sink, &mut hosted);
            }
            Ok(hosted)
        };
        PartSpec { manifest, kind: PartKind::Service(Box::new(create)), local: Some(local) }
    }
}
