//! Builds a host, and takes it down again.

use super::{
    Host, Options,
    background::BackgroundWork,
    main_loop::{Event, MainLoop},
};
use crate::{
    catalog::{Catalog, Launcher, Prober, Sources},
    composition::{Composer, Composition},
    concurrency::{ThreadPool, Timers},
    diagnostics::Diagnostics,
    permissions::{AccessPolicy, SensitivePaths},
    platform::{self, Executable},
    services::{
        DialogService, LoggerService, NavigationService, NotificationsService, PicturesService,
        StorageService, TerminalService,
    },
    single_instance,
    store::{DebouncedWriter, JsonFile, StateStore, TempFolders, file_names},
    supervisor::Supervisor,
    text,
    ui_queue::{NotificationCenter, UiQueue, UiWaker},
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

/// A running host. Dropping it stops every plugin and saves their state.
pub struct Session(Arc<Running>);

struct Running {
    host: Arc<Host>,
    timers: Arc<Timers>,
    temp_folders: Arc<TempFolders>,
    /// Guards the main loop's thread. It is held for the whole of closing.
    main_loop: Mutex<Option<JoinHandle<()>>>,
}

impl Session {
    /// A host with the shell's services. Plugins come with the first [`Host::rescan`].
    pub fn start(options: Options) -> Self {
        let (paths, windowed) = (&options.paths, options.windowed);
        let (waker, timers) = (Arc::<UiWaker>::default(), Timers::start());
        let notices = Arc::new(NotificationCenter::new(windowed, waker.clone()));
        if let Err(error) = file_names::migrate(paths) {
            notices.report_file(format!(
                "a plugin's files could not be moved to their new names: {error}"
            ));
        }
        let ui_queue = Arc::new(UiQueue::new(waker.clone()));
        let diagnostics = Arc::new(Diagnostics::new(paths.log(), waker.clone()));
        let temp_folders = Arc::<TempFolders>::default();
        let writer = DebouncedWriter::start(notices.clone(), permission_to_write(&options));
        let states = Arc::new(StateStore::new(paths.clone(), notices.clone(), writer.clone()));

        let (executable, environment) =
            (Executable::open(&paths.executable), options.environment.clone());
        let sources = Sources::new(paths, &options.extra, options.safe_mode).with_builtins(
            options.builtins,
            &paths.executable,
            &executable,
        );
        let supervisor =
            Arc::new(Supervisor::new(executable, environment, diagnostics.clone(), timers.clone()));
        let users_paths = options.users_paths.as_ref().unwrap_or(paths);
        let places = Arc::new(SensitivePaths::new(users_paths, &options.extra));
        let launcher = Arc::new(Launcher {
            supervisor: supervisor.clone(),
            paths: paths.clone(),
            places: places.clone(),
            temp_folders: temp_folders.clone(),
            notices: notices.clone(),
            working_folder: std::env::current_dir().ok().filter(|_| !windowed && !options.explains),
            explains: options.explains,
            hints: Arc::default(),
            next_folder: Default::default(),
        });
        let policy = AccessPolicy { places, permission_store: None };
        let prober = Arc::new(Prober::new(
            launcher.clone(),
            options.builtins,
            paths.cache.join("libraries"),
        ));
        let (events, queue) = mpsc::channel();
        let (for_news, for_deaths) = (events.clone(), events.clone());
        let report = move |news| drop(for_news.send(Event::Catalog(news)));
        let catalog = Catalog::new(sources, paths, prober.clone(), notices.clone(), report);

        let composition = Arc::new(Composition::new(
            states,
            diagnostics.clone(),
            waker.clone(),
            timers.clone(),
            policy.clone(),
        ));
        let dialogs = DialogService::new(
            windowed.then(|| ui_queue.clone()),
            temp_folders.clone(),
            notices.clone(),
        );
        let console = TerminalService::new(temp_folders.clone());
        let services = vec![
            LoggerService(diagnostics.clone()).part(),
            StorageService::new(paths.clone(), notices.clone(), temp_folders.clone()).part(),
            NavigationService::new(composition.container.handle(), ui_queue.clone()).part(),
            NotificationsService::new(notices.clone()).part(),
            dialogs.clone().part(),
            console.clone().part(),
            PicturesService.part(),
        ];
        let composer = Composer::new(
            composition.clone(),
            services,
            (supervisor, prober),
            (JsonFile::new(paths.data.join("providers.json"), &notices), writer.clone()),
            notices.clone(),
            move |death| drop(for_deaths.send(Event::PluginExited(death))),
        );

        let mut main_loop = MainLoop {
            catalog,
            composer,
            container: composition.container.clone(),
            settings_file: JsonFile::new(paths.settings(), &notices),
            ledger_file: JsonFile::new(users_paths.permissions(), &notices),
            policy,
            notices: notices.clone(),
            background: BackgroundWork::new(paths.clone(), notices.clone()),
            safe_mode: options.safe_mode,
        };
        if windowed {
            // They are there for the user to find. If they cannot be made, a write will say so.
            let _ = [&paths.config, &paths.plugins].map(std::fs::create_dir_all);
            main_loop.catalog.watch();
            let events = events.clone();
            timers.after(BACKGROUND_DELAY, move || drop(events.send(Event::StartBackgroundWork)));
        }
        let main_loop = Mutex::new(Some(thread::spawn(move || main_loop.run(&queue))));
        let pool = ThreadPool::default();
        let host = Host {
            options,
            composition,
            diagnostics,
            waker,
            notices,
            ui_queue,
            writer,
            dialogs,
            console,
            launcher,
            events,
            pool,
        };
        Self(Arc::new(Running { host: Arc::new(host), timers, temp_folders, main_loop }))
    }

    /// As [`Self::start`], for a process's only host: it also closes when the process is told to end.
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

/// Once a guest has seen the main window, what it holds may be older than what is stored.
fn permission_to_write(options: &Options) -> impl Fn() -> bool + use<> {
    let single_instance = options.is_guest.then(|| options.paths.single_instance());
    let is_taken = move || single_instance.as_deref().is_some_and(single_instance::is_taken);
    let has_yielded = AtomicBool::new(is_taken());
    move || {
        has_yielded.fetch_or(is_taken(), Ordering::Relaxed);
        !has_yielded.load(Ordering::Relaxed)
    }
}

impl Running {
    fn close(&self) {
        let (mut main_loop, host) = (self.main_loop.lock(), &self.host);
        let Some(thread) = main_loop.take() else { return };
        host.send(Event::Stop);
        // The panic hook has reported it, and the plugins must still be shut down.
        let _ = thread.join();
        host.launcher.supervisor.close();
        host.writer.close();
        for reason in host.writer.unsaved() {
            text::eprint(format_args!("tabshell: changes were lost: {}", text::plain(&reason)));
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
        // The process is about to end by that signal, which its parent should see.
        while platform::is_terminating() {
            thread::park();
        }
    }
}
