//! Builds a host, and shuts it down.

use super::{
    Host, Options,
    background::BackgroundWork,
    chosen_folders::ChosenFolders,
    main_loop::{Event, MainLoop},
    policy_loader::PolicyLoader,
    shared_file::{IfDamaged, Retry, SharedFile},
};
use crate::{
    catalog::{Catalog, CatalogEvent, HelperStarter, Prober, SearchScope, Sources},
    composition::{CommandRegistry, Composer, Composition, ShellPart},
    concurrency::{ThreadPool, Timers},
    diagnostics::Diagnostics,
    indexes::Indexes,
    permissions::{AccessPolicy, SensitivePaths},
    platform::{self, Executable},
    services::{
        AccessService, DialogService, LoggerService, NavigationService, NotificationsService,
        PicturesService, StorageService, TerminalService,
    },
    single_instance,
    store::{DebouncedWriter, JsonFile, Paths, StateStore, TempFolders, migrate},
    supervisor::Supervisor,
    text,
    ui_queue::{NoticeOutput, NotificationCenter, UiQueue, UiWaker},
};
use parking_lot::Mutex;
use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
    thread::{self, JoinHandle},
    time::Duration,
};

/// Background work waits for the window's first frame, but a minimised window draws none.
const BACKGROUND_DELAY: Duration = Duration::from_secs(1);
/// How long a window waits before it probes a library again that was too slow to load.
const PROBE_RETRY_DELAY: Duration = Duration::from_secs(15);

/// A running host. Dropping it stops every plugin and saves their state.
pub struct Session(Arc<Running>);

struct Running {
    host: Arc<Host>,
    timers: Arc<Timers>,
    temp_folders: Arc<TempFolders>,
    /// The main loop's thread. The lock is held for the whole shutdown.
    main_loop: Mutex<Option<JoinHandle<()>>>,
}

impl Session {
    /// Starts a host with only the shell's services. The first [`Host::rescan`] adds plugins.
    pub fn start(options: Options) -> Self {
        let timers = Timers::start();
        let (events, queue) = mpsc::channel();
        let (host, sources) = build_host(options, &timers, events);
        let mut main_loop = build_main_loop(&host, sources);
        if host.options.windowed {
            prepare_for_window(&host, &mut main_loop, &timers);
        }
        let main_loop = Mutex::new(Some(thread::spawn(move || main_loop.run(&queue))));
        let temp_folders = host.starter.temp_folders.clone();
        let host = Arc::new(host);
        host.dialogs.set_folder_grants(Box::new(ChosenFolders(Arc::downgrade(&host))));
        Self(Arc::new(Running { host, timers, temp_folders, main_loop }))
    }

    /// Like [`Self::start`], but also shuts down on a termination signal. Use it only for a
    /// process's single host.
    pub fn start_for_process(options: Options) -> std::io::Result<Self> {
        let session = Self::start(options);
        let running = Arc::downgrade(&session.0);
        platform::on_termination(move || {
            if let Some(running) = running.upgrade() {
                running.close();
            }
        })?;
        Ok(session)
    }
}

/// Builds everything that threads share. Also returns the places to search for plugins.
fn build_host(
    options: Options,
    timers: &Arc<Timers>,
    events: mpsc::Sender<Event>,
) -> (Host, Sources) {
    let paths = &options.paths;
    let waker = Arc::<UiWaker>::default();
    let output = if options.windowed { NoticeOutput::Window } else { NoticeOutput::Stderr };
    let notices = Arc::new(NotificationCenter::new(&paths.app.title, output, waker.clone()));
    if let Err(error) = migrate(paths) {
        notices.report_file(format!(
            "a plugin's files could not be moved to their new names: {error}"
        ));
    }
    let ui_queue = Arc::new(UiQueue::new(waker.clone()));
    let diagnostics = Arc::new(Diagnostics::new(paths.log(), waker.clone()));
    let writer = DebouncedWriter::start(notices.clone(), permission_to_write(&options));
    let states = Arc::new(StateStore::new(paths.clone(), notices.clone(), writer.clone()));

    let executable = Executable::open(&paths.executable);
    let sources = build_sources(&options, &executable);
    let environment = options.environment.clone();
    let supervisor = Supervisor::new(executable, environment, diagnostics.clone(), timers.clone());
    let starter = build_launcher(&options, supervisor, &notices);
    let policy = AccessPolicy {
        app_policy: options.policy,
        ..AccessPolicy::new(starter.sensitive_paths.clone())
    };
    let composition = Composition::new(
        &paths.app,
        states,
        diagnostics.clone(),
        waker.clone(),
        timers.clone(),
        policy,
    );

    let retry = retry_for(&options, &writer, &events);
    let settings = JsonFile::new(paths.settings(), &notices);
    let permissions = JsonFile::new(paths.permissions(), &notices);
    let window_queue = if options.windowed { Some(ui_queue.clone()) } else { None };
    let host = Host {
        settings_file: SharedFile::new(settings, IfDamaged::Replace, retry.clone()),
        permissions_file: SharedFile::new(permissions, IfDamaged::Fail, retry),
        dialogs: DialogService::new(
            window_queue,
            starter.temp_folders.clone(),
            notices.clone(),
            paths.unsaved(),
        ),
        terminal: TerminalService::new(starter.temp_folders.clone()),
        indexes: Indexes::new(
            options.indexes.clone(),
            starter.clone(),
            waker.clone(),
            timers.clone(),
        ),
        composition: Arc::new(composition),
        pool: ThreadPool::default(),
        options,
        diagnostics,
        waker,
        notices,
        ui_queue,
        writer,
        starter,
        events,
    };
    (host, sources)
}

fn build_sources(options: &Options, executable: &Executable) -> Sources {
    let scope = if options.safe_mode { SearchScope::BundledOnly } else { SearchScope::All };
    let sources = Sources::new(&options.paths, &options.extra, scope);
    sources.with_builtins(options.builtins, &options.paths.executable, executable)
}

fn build_launcher(
    options: &Options,
    supervisor: Supervisor,
    notices: &Arc<NotificationCenter>,
) -> Arc<HelperStarter> {
    let is_command = !options.windowed && !options.author_mode;
    Arc::new(HelperStarter {
        supervisor: Arc::new(supervisor),
        paths: options.paths.clone(),
        sensitive_paths: Arc::new(SensitivePaths::new(paths_of_user(options), &options.extra)),
        temp_folders: Arc::default(),
        notices: notices.clone(),
        working_folder: if is_command { std::env::current_dir().ok() } else { None },
        author_mode: options.author_mode,
        hints: Arc::default(),
        next_folder: Mutex::default(),
    })
}

fn paths_of_user(options: &Options) -> &Paths {
    options.real_paths.as_ref().unwrap_or(&options.paths)
}

/// Only the main window retries changes to settings and permissions. A command exits too soon, and
/// a guest window's writer drops its writes once the main window is open. Both return the error.
fn retry_for(
    options: &Options,
    writer: &Arc<DebouncedWriter>,
    events: &mpsc::Sender<Event>,
) -> Option<Retry> {
    if !options.windowed || options.is_guest {
        return None;
    }
    let events = events.clone();
    let on_written = move || drop(events.send(Event::Catalog(CatalogEvent::FilesChanged)));
    Some(Retry { writer: writer.clone(), on_written: Arc::new(on_written) })
}

fn shell_services(host: &Host) -> Vec<ShellPart> {
    let temp_folders = host.starter.temp_folders.clone();
    vec![
        LoggerService(host.diagnostics.clone()).part(),
        StorageService::new(host.paths().clone(), host.notices.clone(), temp_folders).part(),
        NavigationService::new(host.container().handle(), host.ui_queue.clone()).part(),
        NotificationsService::new(host.notices.clone()).part(),
        host.dialogs.clone().part(),
        host.terminal.clone().part(),
        PicturesService.part(),
        AccessService(Arc::downgrade(&host.composition)).part(),
    ]
}

/// Builds everything that only the main loop's thread uses.
fn build_main_loop(host: &Host, sources: Sources) -> MainLoop {
    let Host { options, notices, starter, .. } = host;
    let paths = &options.paths;
    let prober =
        Arc::new(Prober::new(starter.clone(), options.builtins, paths.cache.join("libraries")));
    let events = host.events.clone();
    let on_catalog_event = move |event| drop(events.send(Event::Catalog(event)));
    let catalog = Catalog::new(sources, paths, prober.clone(), notices.clone(), on_catalog_event);
    let events = host.events.clone();
    let app_services = options.services.iter().map(|service| service.part(&host.composition));
    let composer = Composer::new(
        host.composition.clone(),
        shell_services(host).into_iter().chain(app_services).collect(),
        (starter.supervisor.clone(), prober),
        (JsonFile::new(paths.data.join("providers.json"), notices), host.writer.clone()),
        CommandRegistry::new(host.json_file(paths.data.join("commands.json")), host.writer.clone()),
        notices.clone(),
        move |exit| drop(events.send(Event::PluginExited(exit))),
    );
    MainLoop {
        catalog,
        composer,
        container: host.container().clone(),
        settings_file: JsonFile::new(paths.settings(), notices),
        policy_loader: PolicyLoader::new(
            host.plugin_table().policy.clone(),
            paths_of_user(options),
            paths,
            notices,
        ),
        schedule_retry: None,
        background: BackgroundWork::new(paths.clone(), notices.clone()),
        safe_mode: options.safe_mode,
    }
}

/// Starts watching the plugin folders, and schedules background work.
fn prepare_for_window(host: &Host, main_loop: &mut MainLoop, timers: &Arc<Timers>) {
    // These folders are created for the user to find. If that fails, a later write reports it.
    for folder in [&host.paths().config, &host.paths().plugins] {
        let _ = std::fs::create_dir_all(folder);
    }
    host.mention_unsaved_files();
    main_loop.catalog.watch();
    let events = host.events.clone();
    let retry_timers = timers.clone();
    main_loop.schedule_retry = Some(Box::new(move || {
        let events = events.clone();
        retry_timers.after(PROBE_RETRY_DELAY, move || drop(events.send(Event::RetrySlowProbes)));
    }));
    let events = host.events.clone();
    timers.after(BACKGROUND_DELAY, move || drop(events.send(Event::StartBackgroundWork)));
}

/// Returns the check that allows the background writer to write. A guest stops writing for good
/// once it has seen the main window, because its data may then be older than the stored data.
fn permission_to_write(options: &Options) -> impl Fn() -> bool + use<> {
    let single_instance =
        if options.is_guest { Some(options.paths.single_instance()) } else { None };
    let is_taken = move || single_instance.as_deref().is_some_and(single_instance::is_locked);
    let has_yielded = AtomicBool::new(is_taken());
    move || {
        has_yielded.fetch_or(is_taken(), Ordering::Relaxed);
        !has_yielded.load(Ordering::Relaxed)
    }
}

impl Running {
    fn close(&self) {
        let mut main_loop = self.main_loop.lock();
        let host = &self.host;
        let Some(thread) = main_loop.take() else { return };
        host.send(Event::Stop);
        // The panic hook has reported any panic, and the plugins must still be shut down.
        let _ = thread.join();
        host.starter.supervisor.close();
        host.writer.close();
        for reason in host.writer.unsaved() {
            text::eprint(format_args!(
                "{}: changes were lost: {}",
                host.app().name,
                text::plain(&reason)
            ));
        }
        self.timers.close();
        self.temp_folders.clear();
    }
}

impl std::ops::Deref for Session {
    type Target = Arc<Host>;

    fn deref(&self) -> &Arc<Host> {
        &self.0.host
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.0.close();
        // If a signal is terminating the process, wait for that, so that the parent sees the
        // signal.
        while platform::is_terminating() {
            thread::park();
        }
    }
}
