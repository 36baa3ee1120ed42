//! One build of one plugin, from its activation until it is replaced. A restart makes a new one.

use super::{Ending, Host, Instance, MomentKind, Process, instance::Backend};
use crate::catalog::Library;
use parking_lot::Mutex;
use std::sync::{Arc, Weak, mpsc};
use tab_compose::{PartDef, Policy};
use tab_protocol::{
    manifest::{Manifest, PartManifest},
    message::{DEFAULT_DEADLINE, Message, StateValues},
};
use tab_sdk::{__private::tab_contract, Error, Result};

#[derive(Default)]
struct Run {
    /// Started by the first part that is needed.
    helper: Option<Arc<Process>>,
    /// The helper of the build before, which must end first, to hand over its state and files.
    predecessor: Option<Arc<Process>>,
    retired: bool,
}

pub struct Plugin {
    pub library: Library,
    pub manifest: Arc<Manifest>,
    run: Mutex<Run>,
}

impl Plugin {
    pub(super) fn new(
        library: Library,
        manifest: Arc<Manifest>,
        helper: Option<Arc<Process>>,
        predecessor: Option<Arc<Process>>,
    ) -> Arc<Self> {
        helper.iter().for_each(|helper| helper.rename(&manifest.id));
        Arc::new(Self {
            library,
            manifest,
            run: Mutex::new(Run { helper, predecessor, retired: false }),
        })
    }

    pub fn helper(&self) -> Option<Arc<Process>> {
        self.run.lock().helper.clone()
    }

    pub fn running(&self) -> Option<Arc<Process>> {
        self.helper().filter(|helper| helper.ending().is_none())
    }

    pub fn crash(&self) -> Option<Ending> {
        self.helper()?.ending().filter(|ending| !ending.expected)
    }

    pub fn has_tabs(&self) -> bool {
        let mut exports = self.manifest.parts.iter().flat_map(|part| &part.exports);
        exports.any(|export| export.contract == tab_contract() && export.name.is_none())
    }

    pub fn part_ids(&self) -> impl Iterator<Item = String> {
        self.manifest.parts.iter().map(|part| format!("{}/{}", self.manifest.id, part.id))
    }

    /// The last helper of this build or an earlier one.
    pub(super) fn latest_helper(&self) -> Option<Arc<Process>> {
        let run = self.run.lock();
        run.helper.clone().or_else(|| run.predecessor.clone())
    }

    pub(super) fn retire(&self) {
        self.run.lock().retired = true;
        self.helper().inspect(Process::stop);
    }

    /// Its parts for the container, switched off if there is a reason.
    pub(super) fn parts(self: &Arc<Self>, host: &Arc<Host>, off: Option<&str>) -> Vec<PartDef> {
        let define = |(index, (part, id)): (usize, (&PartManifest, String))| {
            let (plugin, host, id): (_, Weak<Host>, Arc<str>) =
                (self.clone(), Arc::downgrade(host), id.into());
            // The helper asks for the imports itself, so they are only declared here.
            let builder = PartDef::from_fn(id.clone(), move |_| {
                let host = host.upgrade().ok_or("the app is closing")?;
                Ok(plugin.create(&host, &plugin.manifest.parts[index], id.clone())?)
            });
            // Only the window imports a tab, so "shared" can only mean that it opens once.
            let policy = if is_tab(part) && part.policy == Policy::Shared {
                Policy::Any
            } else {
                part.policy
            };
            let builder = builder.policy(policy).imports(part.imports.iter().cloned());
            let builder = part
                .exports
                .iter()
                .cloned()
                .fold(builder, |builder, export| builder.export(export));
            off.into_iter().fold(builder, |builder, reason| builder.unavailable(reason)).build()
        };
        self.manifest.parts.iter().zip(self.part_ids()).enumerate().map(define).collect()
    }

    fn start(&self, host: &Arc<Host>) -> Result<Arc<Process>> {
        let id = &self.manifest.id;
        let mut run = self.run.lock();
        if run.retired {
            return Err(Error::new(format!("the plugin {id} was stopped")));
        }
        let helper = match &run.helper {
            Some(helper) => helper.clone(),
            None => {
                let helper = Process::start(host, &self.library, id.clone())?;
                host.journal.note(
                    MomentKind::Load,
                    id,
                    &format!("started as process {}", helper.pid),
                );
                run.helper.insert(helper).clone()
            }
        };
        let predecessor = run.predecessor.clone();
        drop(run);
        predecessor.inspect(|old| drop(old.stop_and_wait()));
        self.run.lock().predecessor = None;
        Ok(helper)
    }

    fn create(&self, host: &Arc<Host>, part: &PartManifest, id: Arc<str>) -> Result<Instance> {
        let helper = self.start(host)?;
        let instance = Instance::new(host, id, Backend::Helper(helper.clone()));
        // A tab gets its state with its first frame, when it is known which copy of it this is.
        let state = if is_tab(part) {
            StateValues::new()
        } else {
            host.states.claim(&self.manifest.id, &part.id, instance.id)
        };
        let create =
            |id| Message::Create { id, instance: instance.id, part: part.id.clone(), state };
        let (sender, outcome) = mpsc::channel();
        host.requests
            .send(&helper, DEFAULT_DEADLINE, create, move |outcome| drop(sender.send(outcome)));
        outcome.recv()?.map_err(Error::from_fault)?;
        host.enrol(&instance);
        Ok(instance)
    }
}

fn is_tab(part: &PartManifest) -> bool {
    part.exports.iter().any(|export| export.contract == tab_contract())
}
