//! The part that tracks which games the user owns.

use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use tab_contracts::GameLibrary;
use tab_sdk::prelude::*;

use crate::ownership::Ownership;

/// Keeps an index of the game library, if there is one. A background thread loads it, so callers
/// never wait.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
pub struct OwnedGames {
    #[import]
    library: Option<Lazy<dyn GameLibrary>>,
    current: Arc<Mutex<Arc<Ownership>>>,
    signals: Sender<Signal>,
    pub(crate) changed: Event<()>,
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
            current: Arc::default(),
            signals: signals.clone(),
            changed: Event::default(),
        };
        if let Some(library) = part.library.clone() {
            let current = part.current.clone();
            let changed = part.changed.clone();
            let publish = move |games: Result<Ownership>| match games {
                Ok(ownership) => {
                    *current.lock() = Arc::new(ownership);
                    changed.emit(());
                }
                Err(error) => log.warn(format!("Cannot tell which games are owned: {error}")),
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

    pub(crate) fn current(&self) -> Arc<Ownership> {
        self.current.lock().clone()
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
