//! One build of one plugin, from its activation until it is replaced. A restart makes a new one.

use super::{
    Instance,
    import_policy::ImportPolicy,
    instance::{Backend, PluginProcess},
    plan::{Choice, Health, Off},
    router::{self, Routes},
};
use crate::{
    catalog::{Build, Library, Loaded, Prober},
    diagnostics::TimelineKind,
    ids::{PartId, PluginId},
    permissions::Access,
    supervisor::{ExitInfo, Helper},
};
use parking_lot::Mutex;
use std::sync::{Arc, mpsc};
use tab_compose::{PartDef, Policy};
use tab_core::{Error, Result};
use tab_protocol::{
    manifest::{Manifest, PartManifest, tab_contract},
    message::{DEFAULT_DEADLINE, Message, StateValues},
};

const CHANGED: &str = "described itself differently than when it was checked";

/// The end of a plugin's helper.
pub struct PluginExited {
    pub(super) plugin: Arc<Plugin>,
    pub(super) ending: ExitInfo,
}

impl PluginExited {
    /// Whether the plugin was not what its probe had found.
    pub(super) fn belies_verdict(&self) -> bool {
        self.ending.refusal.is_some() || self.ending.summary == CHANGED
    }
}

/// What a plugin needs to get running.
pub(super) struct PluginContext {
    pub prober: Arc<Prober>,
    pub routes: Arc<Routes>,
    pub report: Box<dyn Fn(PluginExited) + Send + Sync>,
}

#[derive(Default)]
struct Run {
    /// Started by the first part that is needed.
    loaded: Option<Loaded>,
    /// The helper of the build before, which must end first, to hand over its state and files.
    predecessor: Option<Arc<Helper>>,
    retired: bool,
}

pub struct Plugin {
    pub library: Library,
    pub build: Arc<Build>,
    pub access: Access,
    context: Arc<PluginContext>,
    /// Guards whether the helper has been admitted. It is held for a whole start.
    starting: Mutex<bool>,
    /// Guards which helpers are this plugin's. It is never held for long.
    run: Mutex<Run>,
}

impl Plugin {
    pub(super) fn new(
        Choice { library, build, access }: Choice,
        context: Arc<PluginContext>,
        probed: Option<Loaded>,
        predecessor: Option<Arc<Helper>>,
    ) -> Arc<Self> {
        let run = Mutex::new(Run { predecessor, ..Run::default() });
        let plugin =
            Arc::new(Self { library, build, access, context, starting: Mutex::default(), run });
        if let Some(loaded) = probed {
            plugin.adopt(loaded);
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
        Some(self.home()?.helper)
    }

    fn home(&self) -> Option<PluginProcess> {
        Some(self.home_in(self.run.lock().loaded.as_ref()?))
    }

    fn home_in(&self, Loaded { helper, broker, .. }: &Loaded) -> PluginProcess {
        PluginProcess { plugin: self.id().clone(), helper: helper.clone(), broker: broker.clone() }
    }

    pub fn running(&self) -> Option<Arc<Helper>> {
        self.helper().filter(|helper| helper.ending().is_none())
    }

    pub fn crash(&self) -> Option<ExitInfo> {
        self.helper()?.ending().filter(|ending| !ending.expected)
    }

    pub fn part_ids(&self) -> impl Iterator<Item = PartId> {
        self.manifest().parts.iter().map(|part| PartId::new(self.id(), &part.id))
    }

    pub(super) fn health(&self) -> Health {
        match self.helper().map(|helper| helper.ending()) {
            Some(None) => Health::Running,
            Some(Some(ending)) if !ending.expected => Health::Crashed,
            _ => Health::Idle,
        }
    }

    pub(super) fn has_tabs(&self) -> bool {
        let mut exports = self.manifest().parts.iter().flat_map(|part| &part.exports);
        exports.any(|export| export.contract == tab_contract() && export.name.is_none())
    }

    /// The last helper of this build or an earlier one.
    pub(super) fn latest_helper(&self) -> Option<Arc<Helper>> {
        self.helper().or_else(|| self.run.lock().predecessor.clone())
    }

    pub(super) fn retire(&self) {
        self.run.lock().retired = true;
        if let Some(helper) = self.helper() {
            helper.stop();
        }
    }

    /// Its parts for the container.
    pub(super) fn parts(self: &Arc<Self>, off: Option<Off>) -> Vec<PartDef> {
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
            if let Some(off) = off {
                let why = if off == Off::Disabled { "is disabled" } else { "has crashed" };
                builder = builder.unavailable(format!("the plugin {} {why}", self.id()));
            }
            builder.imports(part.imports.iter().cloned()).build()
        };
        self.manifest().parts.iter().zip(self.part_ids()).enumerate().map(define).collect()
    }

    fn adopt(self: &Arc<Self>, loaded: Loaded) -> PluginProcess {
        let (home, plugin) = (self.home_in(&loaded), self.clone());
        let mut run = self.run.lock();
        run.loaded = Some(loaded);
        let is_retired = run.retired;
        drop(run);
        let broker = home.broker.clone();
        home.helper.on_end(move |ending| {
            if let Some(Err(error)) = broker.map(|broker| broker.settle()) {
                plugin.context.routes.notices.report_file(error.to_string());
            }
            (plugin.context.report)(PluginExited {
                plugin: plugin.clone(),
                ending: ending.clone(),
            });
        });
        if is_retired {
            home.helper.stop();
        }
        home
    }

    fn start(self: &Arc<Self>) -> Result<PluginProcess> {
        let (id, routes) = (self.id(), &self.context.routes);
        let failure = |what: &str| Error::new(format!("the plugin {id} {what}"));
        let mut is_admitted = self.starting.lock();
        if self.run.lock().retired {
            return Err(failure("was stopped"));
        }
        let home = match self.home() {
            Some(home) if *is_admitted => return Ok(home),
            Some(probed) => probed,
            None => {
                let loaded =
                    self.context.prober.load(&self.library, &self.build, self.access.clone());
                let home = self.adopt(loaded.map_err(Error::new)?);
                let started = format!("started as process {}", home.helper.pid);
                routes.instances.diagnostics.note(TimelineKind::Load, id, &started);
                home
            }
        };
        let helper = &home.helper;
        let hello = match helper.await_hello(DEFAULT_DEADLINE) {
            Some(Ok(hello)) if has_same_parts(&hello.manifest, self.manifest()) => Ok(hello),
            // Another id would give it another plugin's data.
            Some(Ok(hello)) if hello.manifest.id != **id && home.broker.is_some() => {
                Err("gave another id than when it was checked")
            }
            Some(Ok(_)) => Err(CHANGED),
            Some(Err(ending)) => return Err(failure(&ending.summary)),
            None => Err("hung while loading"),
        };
        if let Err(reason) = hello {
            helper.kill(reason);
            helper.await_ending();
        }
        let hello = hello.map_err(failure)?;
        let predecessor = self.run.lock().predecessor.clone();
        if let Some(old) = predecessor {
            old.stop_and_wait();
            self.run.lock().predecessor = None;
        }
        if let Err(error) = routes.states.prepare(id, self.build.digest) {
            routes.notices.report_file(error.to_string());
        }
        let reach =
            ImportPolicy::new(&self.build, hello.looks_up, self.access.permissions().cloned());
        router::admit(routes, &home, &self.manifest().name, reach);
        *is_admitted = true;
        Ok(home)
    }

    fn create(self: &Arc<Self>, part: &PartManifest, id: PartId) -> Result<Instance> {
        let (home, routes) = (self.start()?, &self.context.routes);
        let (helper, instance) =
            (home.helper.clone(), routes.instances.begin(id, Backend::Helper(home)));
        // A tab gets its state with its first frame, when it is known which copy of it this is.
        let state = match is_tab(part) {
            true => StateValues::new(),
            false => routes.states.claim(self.id(), &part.id, instance.id),
        };
        let create =
            |id| Message::Create { id, instance: instance.id.0, part: part.id.clone(), state };
        let (sender, outcome) = mpsc::channel();
        helper.request(DEFAULT_DEADLINE, create, move |outcome| drop(sender.send(outcome)));
        outcome.recv()?.map_err(Error::from_fault)?;
        Ok(routes.instances.enrol(instance))
    }
}

fn is_tab(part: &PartManifest) -> bool {
    part.exports.iter().any(|export| export.contract == tab_contract())
}

/// The rest of a manifest is only for people to read.
fn has_same_parts(a: &Manifest, b: &Manifest) -> bool {
    let parts = |manifest: &Manifest| serde_json::to_vec(&manifest.parts).ok();
    a.id == b.id && parts(a) == parts(b)
}
