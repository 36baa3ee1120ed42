//! Starts a game and counts its play time.

use super::{ChangedGames, ConsentRequest, Library, LibraryEvent};
use crate::clock::now;
use crate::error::{Error, Result};
use crate::launch;
use crate::store::{GameId, GameRow, Play, Record, RecordId};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use tab_contracts::Launch;

/// A process that fails within this time is reported as having failed to start.
const STARTUP_PERIOD: Duration = Duration::from_secs(10);
/// How long to wait for a launcher to fail. A launcher that was not already running keeps running,
/// so its exit cannot be awaited.
const LAUNCHER_TIMEOUT: Duration = Duration::from_secs(3);
/// How often play time is saved, and so the most that is lost if Tabshell is killed.
const SAVE_INTERVAL: Duration = Duration::from_secs(30);

/// A game that has been started. Call [`PlaySession::wait`] to count and save its play time.
pub struct PlaySession {
    library: Arc<Library>,
    title: String,
    record: Record,
    launch: Launch,
    child: Option<launch::GameProcess>,
    started: Instant,
    /// The start time in Unix seconds.
    date: i64,
}

impl Library {
    /// Starts a game through the record `choice`, which then becomes its default, or else through
    /// its default record.
    pub fn start(self: &Arc<Self>, id: GameId, choice: Option<RecordId>) -> Result<PlaySession> {
        let snapshot = self.snapshot();
        let game = snapshot.get(id).ok_or(Error::NoSuchGame)?;
        let failed = |cause: &str| Error::Launch { title: game.title.clone(), cause: cause.into() };
        let no_command = game.note().unwrap_or("it has no command. Edit the game to give it one.");
        let (record, launch) = game
            .record(choice)
            .and_then(|record| Some((record, record.launch()?)))
            .ok_or_else(|| failed(no_command))?;
        // Every way of starting a game calls this method, so consent is enforced here.
        if let Some(consent) = ConsentRequest::needed_for(game, choice) {
            return Err(consent.to_error());
        }
        if !self.running.lock().insert(id) {
            return Err(failed("it is already running."));
        }
        let mut session = PlaySession {
            library: self.clone(),
            title: game.title.clone(),
            record: record.clone(),
            launch: launch.clone(),
            child: None,
            started: Instant::now(),
            date: now(),
        };
        if choice.is_some() {
            self.write(|tables| {
                let game = tables.game(id)?.ok_or(Error::NoSuchGame)?;
                tables.save_game(&GameRow { preferred_record: choice, ..game })?;
                Ok(((), ChangedGames::Only(vec![id])))
            })?;
        }
        session.child =
            launch::spawn(launch, &self.launch_log()).map_err(|cause| failed(&cause))?;
        self.emit(&LibraryEvent::Activity);
        Ok(session)
    }

    pub fn is_running(&self, id: GameId) -> bool {
        self.running.lock().contains(&id)
    }

    fn launch_log(&self) -> std::path::PathBuf {
        self.folder.join("last-launch.log")
    }
}

impl PlaySession {
    /// Whether Tabshell counts the play time, rather than a launcher.
    pub fn is_timed(&self) -> bool {
        matches!(self.launch, Launch::Program { .. })
    }

    /// Blocks until the game exits or its launcher has taken over, saving the time as it goes.
    pub fn wait(mut self) -> Result<()> {
        let (sender, exit) = mpsc::channel();
        let child = self.child.take();
        std::thread::spawn(move || {
            if let Some(child) = child {
                _ = sender.send(child.wait());
            }
        });
        let mut saved = 0;
        let mut timeout = LAUNCHER_TIMEOUT;
        loop {
            let outcome = exit.recv_timeout(timeout);
            if let Ok(Ok(status)) = outcome
                && !status.success()
                && self.started.elapsed() < STARTUP_PERIOD
            {
                let cause = launch::explain_exit(&self.launch, status, &self.library.launch_log());
                return Err(Error::Launch { title: self.title.clone(), cause });
            }
            let seconds = if self.is_timed() {
                self.started.elapsed().as_secs_f64().round() as u64
            } else {
                0
            };
            let result = self.save(seconds - saved);
            if !self.is_timed() || !matches!(outcome, Err(mpsc::RecvTimeoutError::Timeout)) {
                return result;
            }
            // Time that could not be saved is included in the next save.
            if result.is_ok() {
                saved = seconds;
            }
            timeout = SAVE_INTERVAL;
        }
    }

    fn save(&self, seconds: u64) -> Result<()> {
        // Asking a launcher to install a game is not playing it.
        if !self.is_timed() && !self.record.is_installed() {
            return Ok(());
        }
        self.library.write(|tables| {
            tables.add_play(self.record.id, Play { started: self.date, seconds })?;
            let game = tables.add_timed_seconds(self.record.id, now(), seconds)?;
            Ok(((), ChangedGames::Only(game.into_iter().collect())))
        })
    }
}

impl Drop for PlaySession {
    fn drop(&mut self) {
        self.library.running.lock().remove(&self.record.game);
        self.library.emit(&LibraryEvent::Activity);
    }
}
