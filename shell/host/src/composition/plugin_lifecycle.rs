//! One build of one plugin: starts its helper on demand, and creates its parts.

use super::{
    Instance,
    import_policy::ImportPolicy,
    instance::{Backend, PluginProcess},
    plan::{Health, InactiveReason, SelectedBuild},
    router::{self, RouterContext},
};
use crate::{
    catalog::{Build, Library, Prober, StartedHelper},
    diagnostics::TimelineKind,
    ids::{PartId, PluginId},
    permissions::Access,
    supervisor::{ExitInfo, Helper, KillReason},
};
use parking_lot::Mutex;
use std::sync::{Arc, mpsc};
use tab_compose::{PartDef, Policy};
use tab_core::{Error, Result};
use tab_protocol::{
    manifest::{Manifest, PartManifest, tab_contract},
    message::{DEFAULT_CALL_TIMEOUT, Message, StateValues},
};

/// The event that a plugin's helper has exited.
pub struct PluginExited {
    pub(super) plugin: Arc<Plugin>,
    pub(super) exit_info: ExitInfo,
}

impl PluginExited {
    /// Whether the plugin was not what its probe had found.
    pub(super) fn contradicts_probe(&self) -> bool {
        self.exit_info.load_error.is_some()
            || self.exit_info.kill_reason == Some(KillReason::ManifestChanged)
    }
}

/// The shared objects that a plugin needs in order to start.
pub(super) struct PluginContext {
    pub prober: Arc<Prober>,
    pub router_context: Arc<RouterContext>,
    pub on_exit: Box<dyn Fn(PluginExited) + Send + Sync>,
}

#[derive(Default)]
struct Helpers {
    /// The helper, which is started when the first part is needed.
    loaded: Option<StartedHelper>,
    /// The previous build's helper. It must exit first, so that its state and files are saved.
    predecessor: Option<Arc<Helper>>,
    retired: bool,
}

/// A build from its selection until it is replaced. A restart creates a new `Plugin`.
pub struct Plugin {
    pub library: Library,
    pub build: Arc<Build>,
    pub access: Access,
    context: Arc<PluginContext>,
    /// Whether the helper has been admitted. The lock is held for the whole of a start.
    is_connected: Mutex<bool>,
    /// This lock is only held briefly.
    helpers: Mutex<Helpers>,
}

impl Plugin {
    pub(super) fn new(
        SelectedBuild { library, build, access }: SelectedBuild,
        context: Arc<PluginContext>,
        probed: Option<StartedHelper>,
        predecessor: Option<Arc<Helper>>,
    ) -> Arc<Self> {
        let helpers = Mutex::new(Helpers { predecessor, ..Helpers::default() });
        let plugin = Arc::new(Self {
            library,
            build,
            access,
            context,
            is_connected: Mutex::default(),
            helpers,
        });
        if let Some(loaded) = probed {
            plugin.attach_helper(loaded);
        }
        plugin
    }

    pub fn id(&self) -> &PluginId {
        &self.build.id
    }

    pub fn manifest(&self) -> &Manifest {
        &self.build.manifest
    }

    pub fn helper(&self) -> Option<Arc<Helper>> {
        Some(self.process()?.helper)
    }

    fn process(&self) -> Option<PluginProcess> {
        Some(self.process_of(self.helpers.lock().loaded.as_ref()?))
    }

    fn process_of(&self, StartedHelper { helper, broker, .. }: &StartedHelper) -> PluginProcess {
        PluginProcess { plugin: self.id().clone(), helper: helper.clone(), broker: broker.clone() }
    }

    pub fn running(&self) -> Option<Arc<Helper>> {
        self.helper().filter(|helper| helper.exit_info().is_none())
    }

    pub fn crash(&self) -> Option<ExitInfo> {
        self.helper()?.exit_info().filter(|exit_info| !exit_info.expected)
    }

    pub fn part_ids(&self) -> impl Iterator<Item = PartId> {
        self.manifest().parts.iter().map(|part| PartId::new(self.id(), &part.id))
    }

    pub(super) fn health(&self) -> Health {
        match self.helper().map(|helper| helper.exit_info()) {
            Some(None) => Health::Running,
            Some(Some(exit_info)) if !exit_info.expected => Health::Crashed,
            _ => Health::Idle,
        }
    }

    pub(super) fn has_tabs(&self) -> bool {
        let mut exports = self.manifest().parts.iter().flat_map(|part| &part.exports);
        exports.any(|export| export.contract == tab_contract() && export.name.is_none())
    }

    /// The last helper of this build or an earlier one.
    pub(super) fn latest_helper(&self) -> Option<Arc<Helper>> {
        self.helper().or_else(|| self.helpers.lock().predecessor.clone())
    }

    pub(super) fn retire(&self) {
        self.helpers.lock().retired = true;
        if let Some(helper) = self.helper() {
            helper.stop();
        }
    }

    /// The definitions of the plugin's parts, for the container.
    pub(super) fn parts(self: &Arc<Self>, inactive: Option<InactiveReason>) -> Vec<PartDef> {
        let define = |(index, (part, id)): (usize, (&PartManifest, PartId))| {
            let plugin = self.clone();
            // The helper asks for the imports itself, so they are only declared here.
            let mut builder = PartDef::from_fn(id.clone(), move |_| {
                Ok(plugin.create(&plugin.manifest().parts[index], id.clone())?)
            });
            // Only the window imports a tab, so "shared" can only mean that it opens once.
            let opens_once = is_tab(part) && part.policy == Policy::Shared;
            builder = builder.policy(if opens_once { Policy::Any } else { part.policy });
            for export in &part.exports {
                builder = builder.export(export.clone());
            }
            if let Some(inactive) = inactive {
                let why = if inactive == InactiveReason::Disabled {
                    "is disabled"
                } else {
                    "has crashed"
                };
                builder = builder.unavailable(format!("the plugin {} {why}", self.id()));
            }
            builder.imports(part.imports.iter().cloned()).build()
        };
        self.manifest().parts.iter().zip(self.part_ids()).enumerate().map(define).collect()
    }

    fn attach_helper(self: &Arc<Self>, loaded: StartedHelper) -> PluginProcess {
        let process = self.process_of(&loaded);
        let plugin = self.clone();
        let mut helpers = self.helpers.lock();
        helpers.loaded = Some(loaded);
        let is_retired = helpers.retired;
        drop(helpers);
        let broker = process.broker.clone();
        process.helper.on_exit(move |exit_info| {
            if let Some(Err(error)) = broker.map(|broker| broker.finish_write_back()) {
                plugin.context.router_context.notices.report_file(error.to_string());
            }
            (plugin.context.on_exit)(PluginExited {
                plugin: plugin.clone(),
                exit_info: exit_info.clone(),
            });
        });
        if is_retired {
            process.helper.stop();
        }
        process
    }

    fn start(self: &Arc<Self>) -> Result<PluginProcess> {
        let id = self.id();
        let router_context = &self.context.router_context;
        let failure = |what: &str| Error::new(format!("the plugin {id} {what}"));
        let mut is_connected = self.is_connected.lock();
        if self.helpers.lock().retired {
            return Err(failure("was stopped"));
        }
        let process = match self.process() {
            Some(process) if *is_connected => return Ok(process),
            Some(probed) => probed,
            None => {
                let loaded =
                    self.context.prober.load(&self.library, &self.build, self.access.clone());
                let process = self.attach_helper(loaded.map_err(Error::new)?);
                let started = format!("started as process {}", process.helper.pid);
                router_context.instances.diagnostics.add_event(TimelineKind::Load, id, &started);
                process
            }
        };
        let helper = &process.helper;
        let hello = match helper.await_hello(DEFAULT_CALL_TIMEOUT) {
            Some(Ok(hello)) if has_same_parts(&hello.manifest, self.manifest()) => Ok(hello),
            // With a different id, the plugin would get another plugin's data.
            Some(Ok(hello)) if hello.manifest.id != **id && process.broker.is_some() => {
                Err(KillReason::IdChanged)
            }
            Some(Ok(_)) => Err(KillReason::ManifestChanged),
            Some(Err(exit_info)) => return Err(failure(&exit_info.summary)),
            None => Err(KillReason::LoadTimeout),
        };
        if let Err(reason) = &hello {
            helper.kill(reason.clone());
            helper.await_exit();
        }
        let hello = hello.map_err(|reason| failure(&reason.to_string()))?;
        let predecessor = self.helpers.lock().predecessor.clone();
        if let Some(old) = predecessor {
            old.stop_and_wait();
            self.helpers.lock().predecessor = None;
        }
        if let Err(error) = router_context.states.apply_pending_restore(id, self.build.digest) {
            router_context.notices.report_file(error.to_string());
        }
        let import_policy =
            ImportPolicy::new(&self.build, hello.looks_up, self.access.permissions().cloned());
        router::attach(router_context, &process, &self.manifest().name, import_policy);
        *is_connected = true;
        Ok(process)
    }

    fn create(self: &Arc<Self>, part: &PartManifest, id: PartId) -> Result<Instance> {
        let process = self.start()?;
        let router_context = &self.context.router_context;
        let helper = process.helper.clone();
        let instance = router_context.instances.allocate(id, Backend::Helper(process));
        // A tab gets its state with its first frame, because only then is its copy number known.
        let state = if is_tab(part) {
            StateValues::new()
        } else {
            router_context.states.claim(self.id(), &part.id, instance.id)
        };
        let create =
            |id| Message::Create { id, instance: instance.id.0, part: part.id.clone(), state };
        let (sender, outcome) = mpsc::channel();
        helper.request(DEFAULT_CALL_TIMEOUT, create, move |outcome| drop(sender.send(outcome)));
        outcome.recv()?.map_err(Error::from_fault)?;
        Ok(router_context.instances.register(instance))
    }
}

fn is_tab(part: &PartManifest) -> bool {
    part.exports.iter().any(|export| export.contract == tab_contract())
}

/// Compares only the ids and the parts. The rest of a manifest is descriptive text.
fn has_same_parts(a: &Manifest, b: &Manifest) -> bool {
    let parts = |manifest: &Manifest| serde_json::to_vec(&manifest.parts).ok();
    a.id == b.id && parts(a) == parts(b)
}
