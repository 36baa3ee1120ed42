//! The plugin host: one container, the helpers behind its parts, and the shell's own services.
//!
//! It works the same with a window and without. Nothing here runs plugin code or draws.

mod desk;
mod instance;
mod journal;
mod outbox;
mod output;
mod plugin;
mod preferences;
mod process;
mod registry;
mod requests;
mod router;
mod screen;
mod services;
mod states;

pub use desk::{Build, Desk, DialogKind, Notice, Request};
pub use instance::{Instance, of_export as instance_of};
pub use journal::{CallKey, CallStats, Journal, LogLine, Moment, MomentKind};
pub use plugin::Plugin;
pub use process::{Ending, Process};
pub use screen::{Painted, Screen};
pub use services::{actions_import, commands_import, tabs_import};

use crate::{
    Builtin,
    catalog::{self, Verdicts, Watch},
    document::{Document, Report},
    paths::Paths,
    settings::Settings,
};
use parking_lot::Mutex;
use std::{
    collections::{HashMap, HashSet},
    ffi::OsString,
    path::PathBuf,
    sync::{
        Arc, Weak,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Duration,
};
use tab_compose::{Batch, Change, Container};
use tab_protocol::message::Message;
use tab_sdk::{
    __private::Pool,
    Result,
    services::{Level, Notification},
};

#[derive(Clone)]
pub struct Options {
    pub paths: Paths,
    /// Folders and files named on the command line.
    pub extra: Vec<PathBuf>,
    pub builtins: &'static [Builtin],
    pub safe_mode: bool,
    /// Whether there is a window, which watches the folders and shows the notices.
    pub windowed: bool,
    /// Variables to set for helpers.
    pub environment: Vec<(OsString, OsString)>,
}

impl Options {
    pub fn new(paths: Paths) -> Self {
        Self {
            paths,
            extra: Vec::new(),
            builtins: &[],
            safe_mode: false,
            windowed: false,
            environment: Vec::new(),
        }
    }
}

/// A live instance's part and helper.
type Enrolment = (Arc<str>, Weak<Process>);

pub struct Host {
    pub options: Options,
    pub container: Container,
    pub journal: Journal,
    pub desk: Arc<Desk>,
    pub(crate) verdicts: Verdicts,
    pub(crate) states: states::States,
    pub(crate) report: Report,
    settings: Mutex<Settings>,
    extra: Mutex<Vec<PathBuf>>,
    registry: registry::Registry,
    requests: requests::Requests,
    instances: Mutex<HashMap<u64, Enrolment>>,
    processes: Mutex<Vec<Arc<Process>>>,
    /// The generations of the `Startup` exports that have been started.
    started: Mutex<HashSet<u64>>,
    pub(crate) watch: Mutex<Option<Watch>>,
    pool: Pool,
    next_id: AtomicU64,
    revision: AtomicU64,
    activity: AtomicU64,
    closing: AtomicBool,
}

/// A running host. Dropping it stops every plugin and saves their state.
pub struct Session(Arc<Host>);

impl std::ops::Deref for Session {
    type Target = Arc<Host>;

    fn deref(&self) -> &Arc<Host> {
        &self.0
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.closing.store(true, Ordering::Release);
        *self.watch.lock() = None;
        let processes = self.processes.lock().clone();
        processes.iter().for_each(|process| process.stop());
        processes.iter().for_each(|process| drop(process.stop_and_wait()));
        self.states.flush();
        self.requests.close();
    }
}

impl Host {
    /// A host with the shell's services. Plugins come with the first [`Self::rescan`].
    pub fn start(options: Options) -> Session {
        let desk = Arc::new(Desk::new(options.windowed));
        let to_desk = desk.clone();
        let report: Report = Arc::new(move |problem| to_desk.report_file(problem));
        let host = Arc::new(Self {
            container: Container::new(),
            journal: Journal::new(options.paths.log(), desk.clone()),
            verdicts: Verdicts::open(&options.paths.cache),
            states: states::States::new(options.paths.clone(), report.clone()),
            settings: Mutex::default(),
            extra: Mutex::new(options.extra.clone()),
            registry: registry::Registry::new(&options.paths, &report),
            requests: requests::Requests::start(),
            instances: Mutex::default(),
            processes: Mutex::default(),
            started: Mutex::default(),
            watch: Mutex::default(),
            pool: Pool::default(),
            next_id: AtomicU64::new(1),
            revision: AtomicU64::new(1),
            activity: AtomicU64::new(1),
            closing: AtomicBool::new(false),
            options,
            desk,
            report,
        });
        let parts = Batch::new().add_catalog(services::parts(&host));
        host.container.apply(parts).expect("the shell's parts have distinct ids");
        let weak = Arc::downgrade(&host);
        host.container
            .on_changed(move |change| weak.upgrade().iter().for_each(|host| host.announce(change)));
        Session(host)
    }

    /// Rescans until every library has its verdict.
    pub fn settle(self: &Arc<Self>) {
        while !self.rescan() && !self.is_closing() {
            self.verdicts.wait(Duration::from_secs(60));
        }
    }

    /// Searches one more file or folder, ahead of all others.
    pub fn add_source(&self, path: PathBuf) {
        let mut extra = self.extra.lock();
        if !extra.contains(&path) {
            extra.insert(0, path);
        }
    }

    pub fn settings(&self) -> Settings {
        self.settings.lock().clone()
    }

    pub fn theme(&self) -> crate::settings::ThemeChoice {
        self.settings.lock().theme
    }

    pub fn change_settings(self: &Arc<Self>, change: impl FnOnce(&mut Settings)) -> Result<()> {
        self.settings_file().update(change)?;
        self.rescan();
        Ok(())
    }

    /// Grows whenever an instance is created or dropped.
    pub fn activity(&self) -> u64 {
        self.activity.load(Ordering::Acquire)
    }

    /// Grows whenever plugins or parts change.
    pub fn revision(&self) -> u64 {
        self.revision.load(Ordering::Acquire)
    }

    pub fn in_background(self: &Arc<Self>, job: impl FnOnce(&Arc<Self>) + Send + 'static) {
        let host = self.clone();
        self.pool.run(move || job(&host));
    }

    /// Runs `job` off this thread, and shows its error under the title `failed`.
    pub fn attempt(
        self: &Arc<Self>,
        failed: impl Into<String>,
        job: impl FnOnce(&Arc<Self>) -> Result<()> + Send + 'static,
    ) {
        let failed = Notification::new(Level::Error, failed);
        self.in_background(move |host| {
            if let Err(error) = job(host) {
                host.tell(failed.body(crate::text::sentence(&error.to_string())));
            }
        });
    }

    /// Shows a notice of the shell's own. A command says such things in its result instead.
    pub fn tell(&self, notification: Notification) {
        if self.options.windowed {
            self.desk.notify("Tabshell", notification);
        }
    }

    /// The number of live instances of each part that has any.
    pub fn instance_counts(&self) -> HashMap<Arc<str>, usize> {
        let mut counts = HashMap::new();
        for (part, _) in self.instances.lock().values() {
            *counts.entry(part.clone()).or_default() += 1;
        }
        counts
    }

    pub(crate) fn is_closing(&self) -> bool {
        self.closing.load(Ordering::Acquire)
    }

    pub(crate) fn sources(&self) -> Vec<(PathBuf, catalog::Origin)> {
        catalog::sources(&self.options.paths, &self.extra.lock(), self.options.safe_mode)
    }

    fn settings_file(&self) -> Document<Settings> {
        Document::new(self.options.paths.settings(), &self.report)
    }

    fn next_id(&self) -> u64 {
        self.next_id.fetch_add(1, Ordering::Relaxed)
    }

    /// Marks a change that only the inspector shows.
    fn touch(&self) {
        self.activity.fetch_add(1, Ordering::AcqRel);
        self.desk.wake_inspector();
    }

    fn revise(&self) {
        self.revision.fetch_add(1, Ordering::AcqRel);
        self.desk.wake();
    }

    fn announce(&self, change: &Change) {
        for part in &change.rebuilt {
            self.journal.note(
                MomentKind::Rebind,
                part,
                "rebound: it or one of its imports changed",
            );
        }
        for part in change.lost.iter().chain(&change.added) {
            if let Some(rejection) = change.graph.part(part).and_then(|part| part.rejection()) {
                self.journal.note(
                    MomentKind::Fault,
                    part,
                    &format!("rejected: {}", rejection.cause),
                );
            }
        }
        let processes = self.processes.lock().clone();
        processes.iter().for_each(|process| process.send(&Message::Changed {}));
        self.revise();
    }
}
