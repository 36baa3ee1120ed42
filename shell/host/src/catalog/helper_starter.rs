//! Starts a helper for a library, in a sandbox unless the plugin has full access.

use super::{Library, library_cache::Lease, permission_hints::PermissionHints};
use crate::{
    ids::PluginId,
    loader::{HelperArgs, HelperTask, LibraryInfo, package},
    permissions::{Access, FileBroker, Permissions, SandboxSetup, SensitivePaths},
    platform,
    store::{Paths, TempFolders},
    supervisor::{Helper, PipedHelper, Pipes, SpawnOptions, Supervisor},
    ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::services::{Level, Notification};
use tab_protocol::entry::ASSETS_VARIABLE;
use tempfile::TempDir;

/// A started helper that cannot use the composition yet, and the resources that must outlive it.
pub struct StartedHelper {
    pub helper: Arc<Helper>,
    pub access: Access,
    /// The plugin whose data folder the helper can access, if the helper is sandboxed.
    pub plugin: Option<PluginId>,
    pub broker: Option<Arc<FileBroker>>,
    _lease: Option<Lease>,
    _links: Option<TempDir>,
}

/// Starts helpers, both for probes and for plugins that are about to be used.
pub struct HelperStarter {
    pub supervisor: Arc<Supervisor>,
    pub paths: Paths,
    pub sensitive_paths: Arc<SensitivePaths>,
    pub temp_folders: Arc<TempFolders>,
    pub notices: Arc<NotificationCenter>,
    /// The folder in which a command was started. `None` for a window.
    pub working_folder: Option<PathBuf>,
    /// Whether plugins named on the command line get permission hints, backtraces and debugging.
    pub author_mode: bool,
    pub hints: Arc<super::permission_hints::HintLog>,
    /// The private folder for the next sandboxed helper, created while the previous one starts.
    pub next_folder: Mutex<Option<TempDir>>,
}

impl HelperStarter {
    /// Starts a helper. A built-in plugin has no `lease`. `plugin` is the known or expected id.
    pub(super) fn start(
        &self,
        library: &Library,
        lease: Option<Lease>,
        info: &LibraryInfo,
        access: Access,
        plugin: Option<PluginId>,
    ) -> io::Result<StartedHelper> {
        let copy = lease.as_ref().and_then(|lease| lease.source.copy.as_deref()).map(Path::new);
        let assets = assets_folder(library, info, copy);
        let links = if info.has_siblings { Some(self.temp_folders.folder()?) } else { None };
        let is_in_development = self.author_mode && library.origin == super::Origin::CommandLine;
        // A sandboxed helper that does not know its plugin's id is only a probe.
        let awaits_debugger = is_in_development
            && self.supervisor.is_debugging()
            && (plugin.is_some() || access.permissions().is_none());
        let task = match &lease {
            Some(lease) => HelperTask::Load {
                source: lease.source.clone(),
                symbol: info.symbol.clone(),
                links: links.as_ref().map(|folder| folder.path().into()),
                awaits_debugger,
            },
            None => HelperTask::BuiltIn { name: library.label() },
        };

        let mut options =
            SpawnOptions::new(HelperArgs { task, sandbox: None }, self.supervisor.environment());
        let mut setup = None;
        if tab_sandbox::IS_SUPPORTED
            && let Some(permissions) = access.permissions()
        {
            let links = links.as_ref().map(TempDir::path);
            let readable = [copy.and_then(Path::parent), assets.as_deref(), links];
            let readable = readable.into_iter().flatten();
            let mut new =
                self.set_up_sandbox(&mut options, permissions, readable, plugin.as_ref())?;
            new.sandbox.limits = access.limits().unwrap_or_default();
            new.sandbox.private_root = !self.supervisor.is_debugging();
            new.sandbox.reports_attempts = is_in_development;
            if is_in_development {
                self.add_permission_hints(&mut options, permissions, &new);
            }
            options.args.sandbox = Some(new.sandbox.clone());
            setup = Some(new);
        }
        set_assets_variable(&mut options, assets);
        if is_in_development {
            enable_backtraces(&mut options);
        }

        let helper = self.supervisor.start(&library.label(), options)?;
        if setup.is_some() {
            *self.next_folder.lock() = self.new_private_folder().ok();
        }
        if awaits_debugger {
            self.announce_debugger_wait(&helper);
        }
        if plugin.is_some()
            && let Some(setup) = &setup
        {
            for path in &setup.withheld {
                helper.log(Level::Warning, &format!("it does not get {path}"));
            }
        }
        let broker = setup.map(|setup| setup.broker);
        Ok(StartedHelper { helper, access, plugin, broker, _lease: lease, _links: links })
    }

    /// Starts a download, in a sandbox that has only the network. Keep the returned broker for as
    /// long as the helper runs, because it owns the helper's temporary folder.
    pub fn start_download(
        &self,
        url: String,
        connect_timeout: std::time::Duration,
    ) -> io::Result<(PipedHelper, Pipes, Option<Arc<FileBroker>>)> {
        let args =
            HelperArgs { task: HelperTask::Download { url, connect_timeout }, sandbox: None };
        let mut options = SpawnOptions::new(args, self.supervisor.environment());
        let mut broker = None;
        if tab_sandbox::IS_SUPPORTED {
            let permissions = Permissions { network: true, ..Permissions::default() };
            let setup =
                self.set_up_sandbox(&mut options, &permissions, std::iter::empty(), None)?;
            options.args.sandbox = Some(setup.sandbox);
            broker = Some(setup.broker);
        }
        let (helper, pipes) = self.supervisor.start_piped(options)?;
        Ok((helper, pipes, broker))
    }

    /// The helper may read the `readable` folders, besides those that `permissions` grants.
    fn set_up_sandbox<'a>(
        &self,
        options: &mut SpawnOptions,
        permissions: &Permissions,
        readable: impl Iterator<Item = &'a Path>,
        plugin: Option<&PluginId>,
    ) -> io::Result<SandboxSetup> {
        let readable = readable.map(Path::to_path_buf).collect();
        let data = plugin.map(|id| self.paths.plugin_data(id));
        let private = self.private_folder()?;
        let setup = SandboxSetup::new(
            permissions,
            &self.sensitive_paths,
            private,
            readable,
            data,
            &mut options.environment,
        )?;
        if let Some(folder) = &self.working_folder {
            options.folder = Some(setup.broker.working_folder(folder)?);
        }
        Ok(setup)
    }

    /// Turns the attempts that the sandbox denies into hints.
    fn add_permission_hints(
        &self,
        options: &mut SpawnOptions,
        permissions: &Permissions,
        setup: &SandboxSetup,
    ) {
        let mut hints = PermissionHints::new(
            setup,
            permissions.clone(),
            self.sensitive_paths.clone(),
            self.notices.clone(),
            self.hints.clone(),
        );
        options.on_attempt = Some(Box::new(move |attempt| hints.handle_attempt(attempt)));
    }

    fn announce_debugger_wait(&self, helper: &Helper) {
        let title = "Waiting for a debugger";
        let command = platform::debugger_advice(helper.pid);
        crate::text::eprint(format_args!("{title}: {command}"));
        self.notices.notify_in_window(Notification::new(Level::Info, title).body(command));
    }

    fn new_private_folder(&self) -> io::Result<TempDir> {
        self.temp_folders.folder().and_then(FileBroker::create_dirs)
    }

    fn private_folder(&self) -> io::Result<TempDir> {
        let ready = self.next_folder.lock().take().filter(|folder| folder.path().exists());
        ready.map_or_else(|| self.new_private_folder(), Ok)
    }
}

/// A package's assets are unpacked beside its cached `copy`. Other libraries may name a folder.
fn assets_folder(library: &Library, info: &LibraryInfo, copy: Option<&Path>) -> Option<PathBuf> {
    match copy {
        Some(copy) if info.is_package => Some(package::folder_of(copy).join(package::ASSETS)),
        _ => library.assets.clone(),
    }
}

fn set_assets_variable(options: &mut SpawnOptions, assets: Option<PathBuf>) {
    options.environment.retain(|(name, _)| name != ASSETS_VARIABLE);
    if let Some(folder) = assets {
        options.environment.push((ASSETS_VARIABLE.into(), folder.into()));
    }
}

fn enable_backtraces(options: &mut SpawnOptions) {
    if options.environment.iter().all(|(name, _)| name != "RUST_BACKTRACE") {
        options.environment.push(("RUST_BACKTRACE".into(), "1".into()));
    }
}
