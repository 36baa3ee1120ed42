//! Stops a running game.

use super::{Library, LibraryEvent};
use crate::error::{Error, Result};
use crate::platform::StopSignal;
use crate::store::GameId;
use std::time::Duration;

/// How long a game has to end by itself before it is forced.
const STOP_TIMEOUT: Duration = Duration::from_secs(5);
/// A game may start a process while it is being forced, so the signal is repeated.
const FORCE_INTERVAL: Duration = Duration::from_millis(500);
const FORCE_ATTEMPTS: usize = 10;

impl Library {
    /// Asks a running game to end, and forces it if it has not after a few seconds. It blocks until
    /// then, and does nothing to a game that is not running.
    pub fn stop(&self, id: GameId) -> Result<()> {
        let snapshot = self.snapshot();
        let Some(game) = snapshot.get(id) else { return Ok(()) };
        let Some((record, tree)) = self.running.begin_stopping(game) else { return Ok(()) };
        self.emit(&LibraryEvent::Plays);
        let forced = std::iter::repeat_n((StopSignal::Force, FORCE_INTERVAL), FORCE_ATTEMPTS);
        for (signal, timeout) in [(StopSignal::Ask, STOP_TIMEOUT)].into_iter().chain(forced) {
            // A script may have turned into a launcher since it started.
            if !tree.can_stop() {
                break;
            }
            tree.stop(signal);
            if self.running.wait_for_end(record, timeout) {
                return Ok(());
            }
        }
        self.running.cancel_stopping(record, tree.can_stop());
        self.emit(&LibraryEvent::Plays);
        Err(Error::Invalid(format!(
            "{} could not be stopped. Close it in its own window, or in a task manager.",
            game.title
        )))
    }
}
