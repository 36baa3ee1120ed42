//! The one library that all of the plugin's parts share, and its background work.

use crate::fetch::{Fetcher, Limits};
use crate::library::{Change, Library, ScanSummary, Source};
use crate::platform::Gamepads;
use crate::store::{GameId, RecordId};
use parking_lot::{Condvar, Mutex};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;
use tab_contracts::{Game, GameLibrary, GameSource};
use tab_sdk::prelude::*;

/// How long another plugin's first question waits for the first scan.
const FIRST_SCAN_PATIENCE: Duration = Duration::from_secs(5);
/// The setting that turns the fetching of covers on.
const FETCH_COVERS: &str = "fetch_covers";
/// The shell sets this metadata on the exports of a confined plugin.
const CONFINED: &str = "tabshell.confined";

/// Owns the library, and exports it to other plugins.
#[derive(Part)]
#[part(id = "Library", shared, constructor = Self::new)]
#[export(Self)]
#[export(GameLibrary)]
pub struct Hub {
    shared: Arc<Shared>,
}

struct Shared {
    storage: Import<dyn Storage>,
    notifications: Import<dyn Notifications>,
    /// Lazy, so that a source which cannot start costs a warning and never delays the tab.
    sources: Many<Lazy<dyn GameSource>>,
    library: Mutex<Option<Arc<Library>>>,
    fetcher: Mutex<Option<Arc<Fetcher>>>,
    gamepads: Arc<Gamepads>,
    scans: Mutex<Scans>,
    scans_ended: Condvar,
    changed: Event<()>,
    scanned: Event<()>,
}

#[derive(Default)]
struct Scans {
    /// Not so on the command line, which scans only when it needs to.
    automatic: bool,
    running: bool,
    /// Requests made during a scan share one more.
    wanted: bool,
}

impl Hub {
    fn new(
        storage: Import<dyn Storage>,
        notifications: Import<dyn Notifications>,
        sources: Many<Lazy<dyn GameSource>>,
    ) -> Result<Self> {
        let shared = Arc::new(Shared {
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
        });
        let weak = Arc::downgrade(&shared);
        shared.sources.on_change(move || {
            if let Some(shared) = weak.upgrade().filter(|shared| shared.scans.lock().automatic) {
                shared.scan_in_background();
            }
        });
        Ok(Self { shared })
    }

    /// The library as it is stored. After a failure, the next call tries again.
    pub fn stored(&self) -> Result<Arc<Library>> {
        self.shared.library()
    }

    /// The library, which from now on is scanned whenever a source comes or goes, and once now.
    pub(crate) fn live(&self) -> Result<Arc<Library>> {
        let library = self.stored()?;
        if !std::mem::replace(&mut self.shared.scans.lock().automatic, true) {
            self.scan_in_background();
        }
        Ok(library)
    }

    /// Scans on this thread.
    pub fn scan(&self) -> Result<Arc<ScanSummary>> {
        self.shared.scan()
    }

    pub(crate) fn scan_in_background(&self) {
        self.shared.scan_in_background();
    }

    /// Raised after each scan, whether or not it changed anything.
    pub(crate) fn scanned(&self) -> &Event<()> {
        &self.shared.scanned
    }

    pub(crate) fn fetcher(&self) -> Result<Arc<Fetcher>> {
        let mut slot = self.shared.fetcher.lock();
        if let Some(fetcher) = &*slot {
            return Ok(fetcher.clone());
        }
        let storage = &self.shared.storage;
        let fetcher =
            Fetcher::new(storage.data_dir()?.join("covers"), Limits::USUAL, tab_sdk::wake);
        fetcher.set_enabled(storage.get(FETCH_COVERS)? == Some(true.into()));
        Ok(slot.insert(fetcher).clone())
    }

    pub(crate) fn set_fetching(&self, enabled: bool) -> Result<()> {
        self.shared.storage.save(FETCH_COVERS, &enabled)?;
        self.fetcher()?.set_enabled(enabled);
        tab_sdk::wake();
        Ok(())
    }

    pub(crate) fn gamepads(&self) -> Arc<Gamepads> {
        self.shared.gamepads.clone()
    }

    /// Starts a game and returns at once. A failure becomes a notification.
    pub(crate) fn play(&self, game: GameId, choice: Option<RecordId>) {
        let shared = self.shared.clone();
        std::thread::spawn(move || {
            let played =
                shared.library().and_then(|library| Ok(library.start(game, choice)?.wait()?));
            if let Err(error) = played {
                shared.complain("Play failed", &error.to_string(), Some(game));
            }
        });
    }

    pub(crate) fn complain(&self, title: &str, error: &dyn std::fmt::Display) {
        self.shared.complain(title, &error.to_string(), None);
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
                (Change::Games, Some(shared)) => shared.changed.emit(()),
                (Change::Trouble(text), Some(shared)) => {
                    shared.complain("The game library may be out of date", text, None)
                }
                _ => tab_sdk::wake(),
            }
        })?;
        Ok(slot.insert(library).clone())
    }

    fn scan(self: &Arc<Self>) -> Result<Arc<ScanSummary>> {
        let sources: Vec<_> = self.sources.iter().map(as_source).collect();
        let summary = self.library()?.scan(&sources);
        self.scanned.emit(());
        Ok(summary?)
    }

    fn scan_in_background(self: &Arc<Self>) {
        let mut scans = self.scans.lock();
        scans.wanted = true;
        if std::mem::replace(&mut scans.running, true) {
            return;
        }
        let shared = self.clone();
        std::thread::spawn(move || {
            while shared.take_request() {
                if let Err(error) = shared.scan() {
                    shared.complain("The scan could not be saved", &error.to_string(), None);
                }
            }
            shared.scans_ended.notify_all();
        });
    }

    fn take_request(&self) -> bool {
        let mut scans = self.scans.lock();
        scans.running = std::mem::take(&mut scans.wanted);
        scans.running
    }

    fn complain(&self, title: &str, body: &str, game: Option<GameId>) {
        let notification = Notification::new(Level::Error, title)
            .body(body)
            .link(super::TAB, game.map(|id| id.to_string()));
        if self.notifications.notify(notification).is_err() {
            eprintln!("{title}: {body}");
        }
    }
}

fn as_source(source: Lazy<dyn GameSource>) -> Source {
    Source {
        id: source.part().to_string(),
        name: source.metadata().text("title").unwrap_or(source.part()).into(),
        confined: source.metadata().get(CONFINED).is_some_and(|value| *value != false),
        scan: Box::new(move |request, known| {
            // Our own sources are called directly, so the shell does not catch their panics.
            let scanned =
                catch_unwind(AssertUnwindSafe(|| source.get()?.scan_in_detail(request, known)));
            scanned
                .map_err(|_| "it crashed. The log has the details".to_owned())?
                .map_err(|error| error.to_string())
        }),
    }
}

impl GameLibrary for Hub {
    fn games(&self) -> Result<Vec<Game>> {
        let library = self.live()?;
        // A caller on the command line asks only once, and would otherwise get an old answer.
        if library.scan_state().last.is_none() {
            self.shared.scans_ended.wait_while_for(
                &mut self.shared.scans.lock(),
                |scans| scans.running,
                FIRST_SCAN_PATIENCE,
            );
        }
        Ok(library.shelf().games.iter().map(|game| game.to_contract()).collect())
    }

    fn changed(&self) -> &Event<()> {
        &self.shared.changed
    }
}
