//! Starts a helper for a library, with the access that it is to have.

use super::{Library, library_cache::Lease, permission_hints::PermissionHints};
use crate::{
    ids::PluginId,
    loader::{HelperArgs, HelperTask, LibraryInfo, package},
    permissions::{Access, FileBroker, Permissions, SandboxSetup, SensitivePaths},
    platform,
    store::{Paths, TempFolders, files::resolve},
    supervisor::{Helper, SpawnOptions, Supervisor},
    ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::services::{Level, Notification};
use tab_sandbox::Sandbox;
use tempfile::TempDir;

/// A helper that has not been admitted, and what it needs for as long as it runs.
pub struct Loaded {
    pub helper: Arc<Helper>,
    pub access: Access,
    /// The plugin whose data folder it can reach, if it is confined.
    pub plugin: Option<PluginId>,
    pub broker: Option<Arc<FileBroker>>,
    _lease: Option<Lease>,
    _links: Option<TempDir>,
}

pub struct Launcher {
    pub supervisor: Arc<Supervisor>,
    pub paths: Paths,
    pub places: Arc<SensitivePaths>,
    pub temp_folders: Arc<TempFolders>,
    pub notices: Arc<NotificationCenter>,
    /// Where a command was started. A window has none.
    pub working_folder: Option<PathBuf>,
    /// Whether authors are told which permission each refusal lacks.
    pub explains: bool,
    pub hints: Arc<super::permission_hints::HintLog>,
    /// Guards the next confined helper's private folder, which is made while this one starts.
    pub next_folder: Mutex<Option<TempDir>>,
}

impl Launcher {
    /// A built-in plugin has no `lease`. `plugin` is the id that it is known or expected to have.
    pub(super) fn start(
        &self,
        library: &Library,
        lease: Option<Lease>,
        info: &LibraryInfo,
        access: Access,
        plugin: Option<PluginId>,
    ) -> io::Result<Loaded> {
        let copy = lease.as_ref().and_then(|lease| lease.source.copy.as_deref()).map(Path::new);
        let unpacked = copy.filter(|_| info.is_package).map(package::folder_of);
        let assets =
            unpacked.as_ref().map(|folder| folder.join(package::ASSETS)).or(library.assets.clone());
        let links = info.has_siblings.then(|| self.temp_folders.folder()).transpose()?;
        let is_authors = self.explains && library.origin == super::Origin::CommandLine;
        // A confined helper that does not know its plugin's id is only a probe.
        let awaits_debugger = is_authors
            && self.supervisor.is_debugging()
            && (plugin.is_some() || access.permissions().is_none());
        let job = match &lease {
            Some(lease) => HelperTask::Load {
                source: lease.source.clone(),
                symbol: info.symbol.clone(),
                links: links.as_ref().map(|folder| folder.path().into()),
                awaits_debugger,
            },
            None => HelperTask::BuiltIn { name: library.label() },
        };

        let mut start =
            SpawnOptions::new(HelperArgs { job, sandbox: None }, self.supervisor.environment());
        let (mut broker, mut withheld) = (None, Vec::new());
        if let Some(permissions) = access.permissions().filter(|_| tab_sandbox::IS_SUPPORTED) {
            let own = [copy.and_then(Path::parent), assets.as_deref()].into_iter().flatten();
            let confinement =
                self.confine(&mut start, permissions, own, plugin.as_ref(), is_authors)?;
            (broker, withheld) = (Some(confinement.broker), confinement.withheld);
        }
        start.environment.retain(|(name, _)| name != tab_protocol::entry::ASSETS_VARIABLE);
        start.environment.extend(
            assets.map(|folder| (tab_protocol::entry::ASSETS_VARIABLE.into(), folder.into())),
        );
        if is_authors && start.environment.iter().all(|(name, _)| name != "RUST_BACKTRACE") {
            start.environment.push(("RUST_BACKTRACE".into(), "1".into()));
        }

        let helper = self.supervisor.start(&library.label(), start)?;
        if broker.is_some() {
            *self.next_folder.lock() =
                self.temp_folders.folder().and_then(FileBroker::furnish).ok();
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
        Ok(Loaded { helper, access, plugin, broker, _lease: lease, _links: links })
    }

    /// `own` has the further folders that it may read.
    fn confine<'a>(
        &self,
        start: &mut SpawnOptions,
        permissions: &Permissions,
        own: impl Iterator<Item = &'a Path>,
        plugin: Option<&PluginId>,
        explains: bool,
    ) -> io::Result<SandboxSetup> {
        let own = own.map(|path| resolve(path).0).collect();
        let (data, private) = (plugin.map(|id| self.paths.plugin_data(id)), self.private_folder()?);
        let confinement = SandboxSetup::new(
            permissions,
            &self.places,
            private,
            own,
            data,
            &mut start.environment,
        )?;
        if explains {
            let (places, notices) = (self.places.clone(), self.notices.clone());
            let mut adviser = PermissionHints::new(
                &confinement,
                permissions.clone(),
                places,
                notices,
                self.hints.clone(),
            );
            start.on_attempt = Some(Box::new(move |attempt| adviser.consider(attempt)));
        }
        if let Some(folder) = &self.working_folder {
            start.folder = Some(confinement.broker.working_folder(folder)?);
        }
        start.args.sandbox = Some(Sandbox { explains, ..confinement.sandbox.clone() });
        Ok(confinement)
    }

    fn private_folder(&self) -> io::Result<TempDir> {
        let ready = self.next_folder.lock().take().filter(|folder| folder.path().exists());
        ready.map_or_else(|| self.temp_folders.folder().and_then(FileBroker::furnish), Ok)
    }
}
