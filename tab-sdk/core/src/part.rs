//! What `#[derive(Part)]` tells the runtime about a part.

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
    message = "`{Self}` is no part",
    note = "put `#[derive(Part)]` and an `#[export(...)]` on the struct"
)]
pub trait Part: Importer + 'static {
    #[doc(hidden)]
    fn __spec() -> PartSpec;
    #[doc(hidden)]
    fn __save(&self, state: &mut State);
    #[doc(hidden)]
    fn __restore(&mut self, state: &mut State);
}

/// A part's `#[state]` fields on their way to or from the shell.
#[derive(Default)]
pub struct State(pub(crate) StateValues);

impl State {
    pub fn save<T: Serialize>(&mut self, key: &str, field: &T) {
        match serde_json::to_value(field) {
            Ok(value) => drop(self.0.insert(key.into(), value)),
            Err(error) => eprintln!("the state field {key} cannot be written as JSON: {error}"),
        }
    }

    /// Takes the value out if it fits, so that what remains is what did not.
    pub fn restore<T: DeserializeOwned>(&mut self, key: &str, field: &mut T) {
        if let Some(Ok(value)) = self.0.get(key).map(T::deserialize) {
            *field = value;
            self.0.remove(key);
        }
    }

    pub fn of(part: &impl Part) -> StateValues {
        let mut state = Self::default();
        part.__save(&mut state);
        state.0
    }

    /// Returns the names of the values that did not fit.
    pub fn put_into(part: &mut impl Part, values: StateValues) -> Vec<String> {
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

type Dispatch = Box<dyn Fn(&str, &RawValue) -> Result<Box<RawValue>> + Send + Sync>;

pub(crate) struct HostedService {
    pub instance: Instance,
    pub dispatchers: Vec<(ContractId, Dispatch)>,
    pub save: Box<dyn Fn() -> StateValues + Send + Sync>,
    pub unfit: Vec<String>,
    subscriptions: Vec<Subscription>,
}

type CreateService =
    dyn Fn(&Container, StateValues, &EventSink) -> Result<HostedService> + Send + Sync;

pub(crate) enum Kind {
    Tab(CreateTab),
    Service(Box<CreateService>),
}

pub struct PartSpec {
    pub(crate) manifest: PartManifest,
    pub(crate) kind: Kind,
    /// The part for a container in this process, which a tab cannot live in.
    pub local: Option<PartDef>,
}

/// Creates a part, and leaves out of a constructor's error what the shell will say anyway.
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
    pub fn tab<P: Part>(id: &str, policy: Policy, export: ExportDef, create: CreateTab) -> Self {
        Self {
            manifest: manifest::<P>(id, policy, vec![export]),
            kind: Kind::Tab(create),
            local: None,
        }
    }
}

type Serve<P> = Box<dyn Fn(&Arc<P>, &EventSink, &mut HostedService) + Send + Sync>;

pub struct ServiceSpec<P> {
    exports: Vec<ExportDef>,
    methods: Vec<(&'static str, &'static [&'static str])>,
    served: Vec<Serve<P>>,
}

impl<P: Part + Send + Sync> ServiceSpec<P> {
    #[expect(clippy::new_without_default, reason = "only generated code calls it")]
    pub fn new() -> Self {
        Self { exports: Vec::new(), methods: Vec::new(), served: Vec::new() }
    }

    pub fn private(mut self, export: ExportDef) -> Self {
        self.exports.push(export);
        self
    }

    pub fn serve<T: Service + ?Sized>(
        mut self,
        export: ExportDef,
        cast: fn(Arc<P>) -> Arc<T>,
    ) -> Self {
        // One contract may be exported under several names, and is served once.
        if !self.exports.iter().any(|earlier| earlier.contract == export.contract) {
            self.methods.push((T::ID, T::METHODS));
            self.served.push(Box::new(move |part, sink, hosted| {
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
        let Self { exports, methods, served } = self;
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
            let unfit = State::put_into(&mut part, state);
            let part = Arc::new(part);
            let saved = part.clone();
            let mut hosted = HostedService {
                instance: part.clone(),
                dispatchers: Vec::new(),
                save: Box::new(move || State::of(&*saved)),
                unfit,
                subscriptions: Vec::new(),
            };
            for serve in &served {
                serve(&part, sink, &mut hosted);
            }
            Ok(hosted)
        };
        PartSpec { manifest, kind: Kind::Service(Box::new(create)), local: Some(local) }
    }
}
