//! The part that tracks which games the user owns.

use parking_lot::{Condvar, Mutex};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;
use tab_contracts::GameLibrary;
use tab_sdk::prelude::*;

use crate::ownership::Ownership;

/// Keeps an index of the game library, if there is one. A background thread loads it.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
pub struct OwnedGames {
    #[import]
    library: Option<Lazy<dyn GameLibrary>>,
    shared: Arc<Shared>,
    signals: Sender<Signal>,
    pub(crate) changed: Event<()>,
}

#[derive(Default)]
struct Shared {
    /// `None` until the first attempt to load the library has ended.
    ownership: Mutex<Option<Arc<Ownership>>>,
    loaded: Condvar,
    /// The same empty index for every caller, so that the tab sees no change.
    empty: Arc<Ownership>,
}

#[derive(PartialEq)]
enum Signal {
    Reload,
    Stop,
}

impl OwnedGames {
    fn new(library: Option<Lazy<dyn GameLibrary>>, log: Import<dyn Logger>) -> Result<Self> {
        let (signals, received) = channel();
        let part = Self {
            library,
            shared: Arc::default(),
            signals: signals.clone(),
            changed: Event::default(),
        };
        if let Some(library) = part.library.clone() {
            let shared = part.shared.clone();
            let changed = part.changed.clone();
            let publish = move |games: Result<Ownership>| {
                match games {
                    Ok(ownership) => *shared.ownership.lock() = Some(Arc::new(ownership)),
                    Err(error) => {
                        log.warn(format!("Cannot tell which games are owned: {error}"));
                        shared.ownership.lock().get_or_insert_default();
                    }
                }
                shared.loaded.notify_all();
                changed.emit(());
            };
            std::thread::spawn(move || match library.get() {
                Ok(library) => reload_on_change(&*library, signals, &received, publish),
                Err(error) => publish(Err(error.into())),
            });
        }
        Ok(part)
    }

    pub(crate) fn has_library(&self) -> bool {
        self.library.is_some()
    }

    /// The index, which is empty while the library is loading. This never waits.
    pub(crate) fn current(&self) -> Arc<Ownership> {
        self.shared.ownership.lock().as_ref().unwrap_or(&self.shared.empty).clone()
    }

    /// Like [`Self::current`], but waits up to `timeout` for the library to load.
    pub(crate) fn when_loaded(&self, timeout: Duration) -> Arc<Ownership> {
        if self.has_library() {
            let mut ownership = self.shared.ownership.lock();
            self.shared.loaded.wait_while_for(&mut ownership, |it| it.is_none(), timeout);
        }
        self.current()
    }
}

impl Drop for OwnedGames {
    fn drop(&mut self) {
        // Fails only when there is no thread to stop.
        let _ = self.signals.send(Signal::Stop);
    }
}

fn reload_on_change(
    library: &dyn GameLibrary,
    signals: Sender<Signal>,
    received: &Receiver<Signal>,
    publish: impl Fn(Result<Ownership>),
) {
    let reload = move |(): &()| _ = signals.send(Signal::Reload);
    let _subscription = library.changed().subscribe(reload);
    loop {
        publish(library.games().map(Ownership::new));
        // A burst of changes, as during a scan, costs one reload.
        let mut burst = received.recv().into_iter().chain(received.try_iter());
        if burst.any(|signal| signal == Signal::Stop) {
            return;
        }
    }
}
