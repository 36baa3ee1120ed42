//! Configures a [`Host`], checks the configuration, and starts it.

use super::{Error, Host, HostEvent, entry, monitor::EventHandler};
use crate::{
    host::{AskConsent, ConsentRequest, Options, Session},
    ids::{AppInfo, is_device_name},
    permissions::Policy,
    services::{NativeDialogs, Service},
    store::Paths,
    ui_queue::DialogKind,
};
use std::{collections::HashSet, path::PathBuf, sync::Arc};
use tab_core::{rpc, services::FileDialog};
use tab_index::Link;
use tab_protocol::{allocator, manifest::check_id};

/// The configuration of a [`Host`] that has not started yet. [`Host::builder`] makes one.
#[must_use = "call `start` to get the host"]
pub struct HostBuilder {
    name: String,
    root: Option<PathBuf>,
    folders: Vec<PathBuf>,
    indexes: Vec<String>,
    services: Vec<Service>,
    policy: Policy,
    consent: Option<AskConsent>,
    on_event: Option<EventHandler>,
    file_dialogs: Option<Box<dyn NativeDialogs>>,
    handles_signals: bool,
    tunes_allocator: bool,
}

impl Host {
    /// Starts configuring a host. Its folders for settings, data and the cache are named `name`.
    pub fn builder(name: impl Into<String>) -> HostBuilder {
        HostBuilder {
            name: name.into(),
            root: None,
            folders: Vec::new(),
            indexes: Vec::new(),
            services: Vec::new(),
            policy: Policy::default(),
            consent: None,
            on_event: None,
            file_dialogs: None,
            handles_signals: false,
            tunes_allocator: false,
        }
    }
}

impl HostBuilder {
    /// Also loads plugins from this folder. If two plugins have one id, the earlier folder wins.
    ///
    /// After these folders come the user's own, and then `plugins` beside the executable.
    pub fn folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Adds the program's own plugin index to the Plugins page, by its link, `URL#SHA256:...`.
    ///
    /// It is not contacted until the user browses it or turns on checks for updates. The user cannot
    /// remove it, and it may update the bundled plugins.
    pub fn index(mut self, link: impl Into<String>) -> Self {
        self.indexes.push(link.into());
        self
    }

    /// Keeps all of the host's files under `root`, and not in the user's standard folders. The
    /// user's plugins are then in `root/plugins`, and the bundled ones in `root/bundled`.
    pub fn root(mut self, root: impl Into<PathBuf>) -> Self {
        self.root = Some(root.into());
        self
    }

    /// Lets every plugin import `service`. It is short for `.service(Service::shared(service))`.
    pub fn export<T: rpc::Service + ?Sized>(self, service: Arc<T>) -> Self {
        self.service(Service::shared(service))
    }

    /// Lets plugins import a service, which may depend on its caller or need a permission.
    pub fn service(mut self, service: Service) -> Self {
        self.services.push(service);
        self
    }

    /// Sets the most that any plugin may do. By default, that is to use its own data folder.
    pub fn policy(mut self, policy: Policy) -> Self {
        self.policy = policy;
        self
    }

    /// Sets the function that decides whether to install a plugin. It may block to ask the user.
    ///
    /// Without one, [`Host::install`] refuses, and the Plugins page asks in a dialog of its own.
    pub fn consent(
        mut self,
        ask: impl Fn(&ConsentRequest) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.consent = Some(Arc::new(ask));
        self
    }

    /// Calls `handler` for each event, in order, on a thread of the host. It may call plugins.
    pub fn on_event(mut self, handler: impl FnMut(HostEvent) + Send + 'static) -> Self {
        self.on_event = Some(Box::new(handler));
        self
    }

    /// Sets the function that shows a file dialog, on a thread of the host. `None` means cancelled.
    ///
    /// Without one, a window asks the user to type a path, and a program with no window cancels.
    pub fn file_dialogs(
        mut self,
        show: impl Fn(DialogKind, FileDialog) -> Option<PathBuf> + Send + Sync + 'static,
    ) -> Self {
        self.file_dialogs = Some(Box::new(AppDialogs(show)));
        self
    }

    /// Makes Ctrl+C, SIGTERM and a logout save the plugins' state before they end the process.
    /// This installs signal handlers for the whole process.
    pub fn handle_signals(mut self) -> Self {
        self.handles_signals = true;
        self
    }

    /// Makes glibc keep freed blocks of up to 4 MiB for reuse, in the whole process. That halves
    /// the cost of a large frame.
    pub fn tune_allocator(mut self) -> Self {
        self.tunes_allocator = true;
        self
    }

    /// Starts the host. It finds its plugins in the background, and then follows their files.
    pub fn start(self) -> Result<Host, Error> {
        if !entry::has_entry() {
            return Err(Error::MissingHelperEntry);
        }
        check_setup(&self.name, self.policy, &self.services)?;
        let indexes: Result<_, _> = self.indexes.iter().map(|link| link.parse::<Link>()).collect();
        let options = Options {
            indexes: indexes.map_err(|error| Error::InvalidIndexLink(error.to_string()))?,
            consent: self.consent.clone(),
            extra: self.folders.iter().map(existing_folder).collect::<Result<_, _>>()?,
            // This makes it watch the folders, and queue its notifications for `monitor`.
            windowed: true,
            policy: self.policy,
            services: self.services,
            ..Options::new(paths(&self.name, self.root)?)
        };
        if self.tunes_allocator {
            allocator::keep_freed_blocks(allocator::TYPICAL_FRAME_BYTES);
        }
        let session = if self.handles_signals {
            Session::start_for_process(options)?
        } else {
            Session::start(options)
        };
        if let Some(dialogs) = self.file_dialogs {
            session.set_native_dialogs(dialogs);
        }
        Host::new(session, self.consent, self.on_event)
    }
}

/// Checks the choices that a program makes, whether it has a [`Host`] or is a whole shell.
pub fn check_setup(name: &str, policy: Policy, services: &[Service]) -> Result<(), Error> {
    if check_id(name).is_err() || is_device_name(name) {
        return Err(Error::InvalidName(name.into()));
    }
    let mut contracts = HashSet::new();
    for service in services {
        if !contracts.insert(service.contract()) {
            return Err(Error::DuplicateService(service.contract().clone()));
        }
    }
    if policy.can_run_here() { Ok(()) } else { Err(Error::NoSandbox) }
}

fn existing_folder(folder: &PathBuf) -> Result<PathBuf, Error> {
    if !folder.exists() {
        return Err(Error::MissingFolder(folder.clone()));
    }
    Ok(std::path::absolute(folder)?)
}

fn paths(name: &str, root: Option<PathBuf>) -> Result<Paths, Error> {
    let app = Arc::new(AppInfo::named(name));
    let Some(root) = root else {
        return Paths::of_user(app).map_err(|_| Error::NoHomeFolder);
    };
    Ok(Paths { app, ..Paths::under(&std::path::absolute(root)?, std::env::current_exe()?) })
}

/// The program's function for file dialogs.
struct AppDialogs<F>(F);

impl<F: Fn(DialogKind, FileDialog) -> Option<PathBuf> + Send + Sync> NativeDialogs
    for AppDialogs<F>
{
    fn show(&self, kind: DialogKind, dialog: FileDialog) -> tab_core::Result<Option<PathBuf>> {
        Ok((self.0)(kind, dialog))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This test executable has no entry point for helpers.
    #[test]
    fn without_the_helper_entry_nothing_starts_and_the_error_names_it() {
        let root = tempfile::tempdir().unwrap();
        std::thread::spawn(entry::run_helper_if_asked).join().unwrap();
        let error = Host::builder("acme").root(root.path()).start().err().unwrap();
        assert!(matches!(error, Error::MissingHelperEntry));
        assert!(error.to_string().contains("tab_host::run_helper_if_asked()"));
        assert_eq!(root.path().read_dir().unwrap().count(), 0);
    }

    #[test]
    fn a_name_must_be_a_plain_folder_name() {
        let check = |name| check_setup(name, Policy::default().allow_unenforced(), &[]);
        assert!(check("acme-studio").is_ok());
        for name in ["", "..", "a/b", "Acme Studio", "nul"] {
            assert!(matches!(check(name), Err(Error::InvalidName(_))), "{name}");
        }
    }
}
