//! The games that are starting, running or stopping.

use super::LibraryGame;
use crate::platform::ProcessTree;
use crate::store::RecordId;
use parking_lot::{Condvar, Mutex};
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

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
    pub fn states(&self) -> PlayStates {
        PlayStates(self.plays.lock().iter().map(|(record, play)| (*record, play.state)).collect())
    }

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

    pub fn begin_stopping(&self, game: &LibraryGame) -> Option<(RecordId, Arc<ProcessTree>)> {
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

    /// Marks a play as running again, unless it has ended.
    pub fn cancel_stopping(&self, record: RecordId, can_stop: bool) {
        if let Some(play) = self.plays.lock().get_mut(&record) {
            play.state = PlayState::Running { can_stop };
        }
    }

    /// Returns whether the play that is being stopped ended in time.
    pub fn wait_for_end(&self, record: RecordId, timeout: Duration) -> bool {
        let is_stopping = |plays: &mut HashMap<RecordId, ActivePlay>| {
            plays.get(&record).is_some_and(|play| play.state == PlayState::Stopping)
        };
        let mut plays = self.plays.lock();
        self.ended.wait_while_for(&mut plays, is_stopping, timeout);
        !is_stopping(&mut plays)
    }
}
