//! The part that owns the library, shares it with the plugin's other parts, and runs scans and
//! games in the background.

use super::access::{ACCESS_LINK, CONFINED_NOTICE};
use super::imported_source::as_source;
use crate::covers::{CoverFetcher, FetchSettings, http_config};
use crate::library::{Library, LibraryEvent, ScanSummary, Source};
use crate::platform::Gamepads;
use crate::store::{self, GameId, RecordId};
use crate::watch::SourceWatcher;
use parking_lot::{Condvar, Mutex};
use std::sync::Arc;
use std::time::{Duration, SystemTime};
use tab_contracts::{Game, GameLibrary, GameSource};
use tab_kit::database::Backup;
use tab_sdk::prelude::*;
use tab_sdk::services::{AccessInfo, PluginAccess};

/// How long another plugin's first request waits for the first scan.
const FIRST_SCAN_TIMEOUT: Duration = Duration::from_secs(5);
/// The setting that turns the fetching of covers on.
const FETCH_COVERS: &str = "fetch_covers";
/// The setting that lets fetching send titles to Steam.
const SEARCH_COVERS: &str = "search_covers";

/// Owns the library, the cover fetcher and the gamepads, and exports the library to other plugins.
///
/// `#[export(Self)]` makes this type's path its contract id, which is stored in `providers.json`
/// and printed by `tabshell inspect`. Renaming or moving the type changes that id.
#[derive(Part)]
#[part(id = "Library", shared, constructor = Self::new)]
#[export(Self)]
#[export(GameLibrary, shares = "your game library")]
pub struct Hub {
    shared: Arc<Shared>,
}

struct Shared {
    access: AccessInfo,
    storage: Import<dyn Storage>,
    notifications: Import<dyn Notifications>,
    /// The imports are lazy, so that a source which cannot start only causes a warning, and never
    /// delays the tab.
    sources: Many<Lazy<dyn GameSource>>,
    library: Mutex<Option<Arc<Library>>>,
    fetcher: Mutex<Option<CoverFetcher>>,
    gamepads: Arc<Gamepads>,
    scans: Mutex<ScanQueue>,
    scans_ended: Condvar,
    changed: Event<()>,
    scanned: Event<()>,
    plays_changed: Event<()>,
    /// It starts with the first automatic scan.
    watcher: Mutex<Option<SourceWatcher>>,
}

#[derive(Default)]
struct ScanQueue {
    /// Whether to scan when a source is added or removed, or its files change. The command line
    /// leaves this off, and scans only when it needs to.
    automatic: bool,
    running: bool,
    /// Whether another scan is due. All requests made during a scan share one further scan.
    wanted: bool,
}

impl Hub {
    fn new(
        storage: Import<dyn Storage>,
        notifications: Import<dyn Notifications>,
        sources: Many<Lazy<dyn GameSource>>,
        access: Import<dyn PluginAccess>,
    ) -> Result<Self> {
        let shared = Arc::new(Shared {
            access: access.current()?,
            storage,
            notifications,
            sources,
            library: Mutex::default(),
            fetcher: Mutex::default(),
            gamepads: Arc::default(),
            scans: Mutex::default(),
            scans_ended: Condvar::new(),
            changed: Event::default(),
            scanned: Event::default(),
            plays_changed: Event::default(),
            watcher: Mutex::default(),
        });
        let weak = Arc::downgrade(&shared);
        shared.sources.on_change(move || {
            if let Some(shared) = weak.upgrade()
                && shared.scans.lock().automatic
            {
                shared.scan_in_background();
            }
        });
        Ok(Self { shared })
    }

    /// Whether the user has confined this plugin.
    pub(crate) fn is_confined(&self) -> bool {
        self.shared.access.confined
    }

    /// Opens the library without scanning. After a failure, the next call tries again.
    pub fn library(&self) -> Result<Arc<Library>> {
        self.shared.library()
    }

    /// Opens the library. The first call also starts a scan, and turns on scanning whenever a
    /// source is added or removed, or its files change.
    pub(crate) fn library_with_auto_scan(&self) -> Result<Arc<Library>> {
        let library = self.library()?;
        if !std::mem::replace(&mut self.shared.scans.lock().automatic, true) {
            self.shared.start_watching();
            self.scan_in_background();
        }
        Ok(library)
    }

    /// The latest backup, if the library cannot be opened without one.
    pub(crate) fn backup_to_restore(&self) -> Result<Option<Backup>> {
        Ok(store::backup_to_restore(&self.shared.storage.data_dir()?))
    }

    /// Scans on this thread.
    pub fn scan(&self) -> Result<Arc<ScanSummary>> {
        self.shared.scan(|_| true)
    }

    pub(crate) fn scan_in_background(&self) {
        self.shared.scan_in_background();
    }

    /// Raised after each scan, whether or not it changed anything.
    pub(crate) fn scanned(&self) -> &Event<()> {
        &self.shared.scanned
    }

    pub(crate) fn fetcher(&self) -> Result<CoverFetcher> {
        let mut slot = self.shared.fetcher.lock();
        if let Some(fetcher) = &*slot {
            return Ok(fetcher.clone());
        }
        let storage = &self.shared.storage;
        let fetcher = CoverFetcher::new(&storage.data_dir()?, &http_config(&self.shared.access));
        let is_on = storage.get(FETCH_COVERS)? == Some(true.into());
        // Whoever turned fetching on before it could search has not agreed to sending titles.
        let searches_titles = storage.get(SEARCH_COVERS)?.map_or(!is_on, |value| value == true);
        fetcher.apply(FetchSettings { is_on, searches_titles });
        Ok(slot.insert(fetcher).clone())
    }

    pub(crate) fn set_fetching(&self, settings: FetchSettings) -> Result<()> {
        self.shared.storage.save(SEARCH_COVERS, &settings.searches_titles)?;
        self.shared.storage.save(FETCH_COVERS, &settings.is_on)?;
        self.fetcher()?.apply(settings);
        tab_sdk::wake();
        Ok(())
    }

    /// Sends every request for a cover to a test's server.
    #[cfg(test)]
    pub(crate) fn fetch_from(&self, address: &str) {
        let config = http_config(&self.shared.access).for_test_server(address);
        let fetcher = CoverFetcher::new(&self.shared.storage.data_dir().unwrap(), &config);
        fetcher.apply(self.fetcher().unwrap().settings());
        *self.shared.fetcher.lock() = Some(fetcher);
    }

    pub(crate) fn gamepads(&self) -> Arc<Gamepads> {
        self.shared.gamepads.clone()
    }

    /// Raised when a game starts or ends.
    pub(crate) fn plays_changed(&self) -> &Event<()> {
        &self.shared.plays_changed
    }

    /// Starts a game and returns at once. A failure becomes a notification. Nothing happens if the
    /// game is already starting or running.
    pub(crate) fn play(&self, game: GameId, choice: Option<RecordId>) {
        self.shared.in_background("Play failed", game, move |library| {
            match library.start(game, choice) {
                Err(crate::error::Error::AlreadyRunning(_)) => Ok(()),
                started => started?.follow(),
            }
        });
    }

    /// Stops a running game and returns at once.
    pub(crate) fn stop(&self, game: GameId) {
        self.shared.in_background("Stop failed", game, move |library| library.stop(game));
    }

    /// Shows an error as a notification.
    pub(crate) fn notify_error(&self, title: &str, error: &dyn std::fmt::Display) {
        self.shared.notify_error(title, &error.to_string(), None);
    }
}

impl Shared {
    fn library(self: &Arc<Self>) -> Result<Arc<Library>> {
        let mut slot = self.library.lock();
        if let Some(library) = &*slot {
            return Ok(library.clone());
        }
        let weak = Arc::downgrade(self);
        let library = Library::open(&self.storage.data_dir()?, move |change| {
            match (change, weak.upgrade()) {
                (LibraryEvent::Games, Some(shared)) => shared.changed.emit(()),
                (LibraryEvent::BackgroundError(text), Some(shared)) => {
                    shared.notify_error("The game library may be out of date", text, None)
                }
                (LibraryEvent::Plays, Some(shared)) => {
                    shared.plays_changed.emit(());
                    tab_sdk::wake();
                }
                _ => tab_sdk::wake(),
            }
        })?;
        Ok(slot.insert(library).clone())
    }

    /// Starts or stops a game on another thread. An error becomes a notification with this `title`.
    fn in_background(
        self: &Arc<Self>,
        title: &'static str,
        game: GameId,
        work: impl FnOnce(Arc<Library>) -> crate::error::Result<()> + Send + 'static,
    ) {
        let shared = self.clone();
        std::thread::spawn(move || match shared.library().and_then(|it| Ok(work(it)?)) {
            Ok(()) => {}
            Err(_) if !shared.access.allows_programs() => {
                let (tab, location) = ACCESS_LINK;
                let notification = Notification::new(Level::Error, title).body(CONFINED_NOTICE);
                shared.notify(notification.link(tab, Some(location.into())));
            }
            Err(error) => shared.notify_error(title, &error.to_string(), Some(game)),
        });
    }

    fn start_watching(self: &Arc<Self>) {
        let weak = Arc::downgrade(self);
        let started = SourceWatcher::start(move |changed| {
            let Some(shared) = weak.upgrade() else { return false };
            let before = shared.changed.count();
            shared.scan_or_notify(|source| changed.contains(&source.id));
            shared.changed.count() != before
        });
        match started {
            Ok(watcher) => *self.watcher.lock() = Some(watcher),
            Err(error) => eprintln!("Launchers' changes will show only after a scan: {error}"),
        }
    }

    fn scan(self: &Arc<Self>, has_changed: impl Fn(&Source) -> bool) -> Result<Arc<ScanSummary>> {
        let sources: Vec<_> =
            self.sources.iter().map(|source| as_source(source, &self.access)).collect();
        let library = self.library()?;
        let started = SystemTime::now();
        let summary = library.scan_changed(&sources, has_changed);
        // The latest summary is used, because another scan may have ended meanwhile.
        if let Some(watcher) = &*self.watcher.lock()
            && let Some(latest) = library.scan_state().last
        {
            watcher.watch(latest.watched.clone(), started);
        }
        self.scanned.emit(());
        Ok(summary?)
    }

    fn scan_or_notify(self: &Arc<Self>, has_changed: impl Fn(&Source) -> bool) {
        if let Err(error) = self.scan(has_changed) {
            self.notify_error("The scan could not be saved", &error.to_string(), None);
        }
    }

    fn scan_in_background(self: &Arc<Self>) {
        let mut scans = self.scans.lock();
        scans.wanted = true;
        if std::mem::replace(&mut scans.running, true) {
            return;
        }
        let shared = self.clone();
        std::thread::spawn(move || {
            while shared.take_scan_request() {
                shared.scan_or_notify(|_| true);
            }
            shared.scans_ended.notify_all();
        });
    }

    fn take_scan_request(&self) -> bool {
        let mut scans = self.scans.lock();
        scans.running = std::mem::take(&mut scans.wanted);
        scans.running
    }

    fn notify_error(&self, title: &str, body: &str, game: Option<GameId>) {
        let notification = Notification::new(Level::Error, title)
            .body(body)
            .link(super::TAB, game.map(|id| id.to_string()));
        self.notify(notification);
    }

    fn notify(&self, notification: Notification) {
        if self.notifications.notify(notification.clone()).is_err() {
            eprintln!("{}: {}", notification.title, notification.body);
        }
    }
}

impl GameLibrary for Hub {
    fn games(&self) -> Result<Vec<Game>> {
        let library = self.library_with_auto_scan()?;
        // Wait for the first scan, because a command-line caller asks only once and would otherwise
        // get stale games.
        if library.scan_state().last.is_none() {
            self.shared.scans_ended.wait_while_for(
                &mut self.shared.scans.lock(),
                |scans| scans.running,
                FIRST_SCAN_TIMEOUT,
            );
        }
        Ok(library.snapshot().games.iter().map(|game| game.to_contract()).collect())
    }

    fn changed(&self) -> &Event<()> {
        &self.shared.changed
    }
}
