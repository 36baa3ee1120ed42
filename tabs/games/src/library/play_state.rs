//! The games that are starting or running, and how to stop one.

use super::{Library, LibraryEvent, LibraryGame};
use crate::error::{Error, Result};
use crate::platform::{ProcessTree, StopSignal};
use crate::store::{GameId, RecordId};
use parking_lot::{Condvar, Mutex};
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

/// How long a game has to end by itself before it is forced.
const STOP_TIMEOUT: Duration = Duration::from_secs(5);
/// A game may start a process while it is being forced, so the signal is repeated.
const FORCE_INTERVAL: Duration = Duration::from_millis(500);
const FORCE_ATTEMPTS: usize = 10;

/// How far a play has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlayState {
    /// A launcher has been asked, and the game has not been seen yet.
    Starting,
    Running {
        can_stop: bool,
    },
    Stopping,
}

impl PlayState {
    pub fn label(self) -> &'static str {
        match self {
            Self::Starting => "Starting",
            Self::Running { .. } => "Running",
            Self::Stopping => "Stopping",
        }
    }
}

/// The state of every play at one moment.
pub struct PlayStates(Vec<(RecordId, PlayState)>);

impl PlayStates {
    pub fn of(&self, game: &LibraryGame) -> Option<PlayState> {
        let is_of_game = |id: &RecordId| game.records.iter().any(|record| record.id == *id);
        self.0.iter().find(|(id, _)| is_of_game(id)).map(|(_, state)| *state)
    }
}

struct ActivePlay {
    state: PlayState,
    tree: Option<Arc<ProcessTree>>,
}

/// The plays in progress. They are kept by record, so that they follow a merge or a split.
#[derive(Default)]
pub(super) struct ActivePlays {
    plays: Mutex<HashMap<RecordId, ActivePlay>>,
    ended: Condvar,
}

impl ActivePlays {
    /// Returns false if the game is already being played, through any of its records.
    pub fn begin(&self, game: &LibraryGame, record: RecordId) -> bool {
        let mut plays = self.plays.lock();
        if game.records.iter().any(|each| plays.contains_key(&each.id)) {
            return false;
        }
        plays.insert(record, ActivePlay { state: PlayState::Starting, tree: None });
        true
    }

    pub fn set_running(&self, record: RecordId, tree: Arc<ProcessTree>) {
        let state = PlayState::Running { can_stop: tree.can_stop() };
        self.plays.lock().insert(record, ActivePlay { state, tree: Some(tree) });
    }

    pub fn is_stopping(&self, record: RecordId) -> bool {
        self.plays.lock().get(&record).is_some_and(|play| play.state == PlayState::Stopping)
    }

    pub fn end(&self, record: RecordId) {
        self.plays.lock().remove(&record);
        self.ended.notify_all();
    }

    fn begin_stopping(&self, game: &LibraryGame) -> Option<(RecordId, Arc<ProcessTree>)> {
        let mut plays = self.plays.lock();
        let record = game.records.iter().map(|each| each.id).find(|id| plays.contains_key(id))?;
        let play = plays.get_mut(&record)?;
        let tree = play.tree.clone()?;
        if play.state != (PlayState::Running { can_stop: true }) {
            return None;
        }
        play.state = PlayState::Stopping;
        Some((record, tree))
    }

    /// Returns whether the play that is being stopped ended in time.
    fn wait_for_end(&self, record: RecordId, timeout: Duration) -> bool {
        let is_stopping = |plays: &mut HashMap<RecordId, ActivePlay>| {
            plays.get(&record).is_some_and(|play| play.state == PlayState::Stopping)
        };
        let mut plays = self.plays.lock();
        self.ended.wait_while_for(&mut plays, is_stopping, timeout);
        !is_stopping(&mut plays)
    }
}

impl Library {
    pub fn play_states(&self) -> PlayStates {
        let plays = self.running.plays.lock();
        PlayStates(plays.iter().map(|(record, play)| (*record, play.state)).collect())
    }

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
        if let Some(play) = self.running.plays.lock().get_mut(&record) {
            play.state = PlayState::Running { can_stop: tree.can_stop() };
        }
        self.emit(&LibraryEvent::Plays);
        Err(Error::Invalid(format!(
            "{} could not be stopped. Close it in its own window, or in a task manager.",
            game.title
        )))
    }
}
