//! Starts a helper for a library, with the access that it is to have.

use super::{Library, advice::Adviser, copies::Lease};
use crate::{
    access::{Access, Confinement, Handover, Permissions, Places},
    desk::Notices,
    ids::PluginId,
    loader::{Findings, Job, Orders, package},
    platform::{self, Sandbox},
    runner::{Helper, Runner, Start},
    store::{Paths, Scratch, files::resolve},
};
use parking_lot::Mutex;
use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sdk::services::{Level, Notification};
use tempfile::TempDir;

/// A helper that has not been admitted, and what it needs for as long as it runs.
pub struct Loaded {
    pub helper: Arc<Helper>,
    pub access: Access,
    /// The plugin whose data folder it can reach, if it is confined.
    pub plugin: Option<PluginId>,
    pub handover: Option<Arc<Handover>>,
    _lease: Option<Lease>,
    _links: Option<TempDir>,
}

pub struct Launcher {
    pub runner: Arc<Runner>,
    pub paths: Paths,
    pub places: Arc<Places>,
    pub scratch: Arc<Scratch>,
    pub notices: Arc<Notices>,
    /// Where a command was started. A window has none.
    pub working_folder: Option<PathBuf>,
    /// Whether authors are told which permission each refusal lacks.
    pub explains: bool,
    /// Guards the next confined helper's private folder, which is made while this one starts.
    pub next_folder: Mutex<Option<TempDir>>,
}

impl Launcher {
    /// A built-in plugin has no `lease`. `plugin` is the id that it is known or expected to have.
    pub(super) fn start(
        &self,
        library: &Library,
        lease: Option<Lease>,
        findings: &Findings,
        access: Access,
        plugin: Option<PluginId>,
    ) -> io::Result<Loaded> {
        let copy = lease.as_ref().and_then(|lease| lease.source.copy.as_deref()).map(Path::new);
        let unpacked = copy.filter(|_| findings.is_package).map(package::folder_of);
        let assets =
            unpacked.as_ref().map(|folder| folder.join(package::ASSETS)).or(library.assets.clone());
        let links = findings.has_siblings.then(|| self.scratch.folder()).transpose()?;
        let is_authors = self.explains && library.origin == super::Origin::CommandLine;
        // A confined helper that does not know its plugin's id is only a probe.
        let awaits_debugger = is_authors
            && self.runner.is_debugging()
            && (plugin.is_some() || access.permissions().is_none());
        let job = match &lease {
            Some(lease) => Job::Load {
                source: lease.source.clone(),
                symbol: findings.symbol.clone(),
                links: links.as_ref().map(|folder| folder.path().into()),
                awaits_debugger,
            },
            None => Job::BuiltIn { name: library.label() },
        };

        let mut start = Start::new(Orders { job, sandbox: None }, self.runner.environment());
        let (mut handover, mut withheld) = (None, Vec::new());
        if let Some(permissions) = access.permissions().filter(|_| platform::CAN_CONFINE) {
            let own = [copy.and_then(Path::parent), assets.as_deref()].into_iter().flatten();
            let confinement =
                self.confine(&mut start, permissions, own, plugin.as_ref(), is_authors)?;
            (handover, withheld) = (Some(confinement.handover), confinement.withheld);
        }
        start.environment.retain(|(name, _)| name != tab_protocol::entry::ASSETS_VARIABLE);
        start.environment.extend(
            assets.map(|folder| (tab_protocol::entry::ASSETS_VARIABLE.into(), folder.into())),
        );
        if is_authors && start.environment.iter().all(|(name, _)| name != "RUST_BACKTRACE") {
            start.environment.push(("RUST_BACKTRACE".into(), "1".into()));
        }

        let helper = self.runner.start(&library.label(), start)?;
        if handover.is_some() {
            *self.next_folder.lock() = self.scratch.folder().and_then(Handover::furnish).ok();
        }
        if awaits_debugger {
            let (title, command) =
                ("Waiting for a debugger", platform::debugger_advice(helper.pid));
            crate::text::eprint(format_args!("{title}: {command}"));
            self.notices.tell(Notification::new(Level::Info, title).body(command));
        }
        for path in withheld.iter().filter(|_| plugin.is_some()) {
            helper.log(Level::Warning, &format!("it does not get {path}"));
        }
        Ok(Loaded { helper, access, plugin, handover, _lease: lease, _links: links })
    }

    /// `own` has the further folders that it may read.
    fn confine<'a>(
        &self,
        start: &mut Start,
        permissions: &Permissions,
        own: impl Iterator<Item = &'a Path>,
        plugin: Option<&PluginId>,
        explains: bool,
    ) -> io::Result<Confinement> {
        let own = own.map(|path| resolve(path).0).collect();
        let (data, private) = (plugin.map(|id| self.paths.plugin_data(id)), self.private_folder()?);
        let confinement = Confinement::new(
            permissions,
            &self.places,
            private,
            own,
            data,
            &mut start.environment,
        )?;
        if explains {
            let (places, notices) = (self.places.clone(), self.notices.clone());
            let mut adviser = Adviser::new(&confinement, permissions.clone(), places, notices);
            start.on_attempt = Some(Box::new(move |attempt| adviser.consider(attempt)));
        }
        if let Some(folder) = &self.working_folder {
            start.folder = Some(confinement.handover.working_folder(folder)?);
        }
        start.orders.sandbox = Some(Sandbox { explains, ..confinement.sandbox.clone() });
        Ok(confinement)
    }

    fn private_folder(&self) -> io::Result<TempDir> {
        let ready = self.next_folder.lock().take().filter(|folder| folder.path().exists());
        ready.map_or_else(|| self.scratch.folder().and_then(Handover::furnish), Ok)
    }
}
