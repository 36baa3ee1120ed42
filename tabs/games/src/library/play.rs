//! Playing a game and counting the time.

use super::{Change, Consent, Library, now};
use crate::error::{Error, Result};
use crate::launch;
use crate::store::{GameId, GameRow, Play, Record, RecordId};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use tab_contracts::Launch;

/// A process that fails sooner than this never got going.
const STARTUP: Duration = Duration::from_secs(10);
/// How long a launcher gets to fail. One that was not yet running stays, so we cannot await it.
const HANDOVER: Duration = Duration::from_secs(3);
/// How much play time a kill can cost.
const SAVE_EVERY: Duration = Duration::from_secs(30);

/// A game that has been started. Call [`Session::wait`] to see it through.
pub struct Session {
    library: Arc<Library>,
    title: String,
    record: Record,
    launch: Launch,
    child: Option<launch::Started>,
    started: Instant,
    /// The same moment, in Unix seconds.
    date: i64,
}

impl Library {
    /// Starts a game through one of its records, which then becomes its default.
    pub fn start(self: &Arc<Self>, id: GameId, choice: Option<RecordId>) -> Result<Session> {
        let shelf = self.shelf();
        let game = shelf.get(id).ok_or(Error::NoSuchGame)?;
        let failed = |cause: &str| Error::Launch { title: game.title.clone(), cause: cause.into() };
        let no_command = game.note().unwrap_or("it has no command. Edit the game to give it one.");
        let (record, launch) = game
            .record(choice)
            .and_then(|record| Some((record, record.launch()?)))
            .ok_or_else(|| failed(no_command))?;
        // Every way of starting a game passes here.
        if let Some(consent) = Consent::needed_for(game, choice) {
            return Err(consent.refusal());
        }
        if !self.running.lock().insert(id) {
            return Err(failed("it is already running."));
        }
        let mut session = Session {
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
                Ok(((), Some(vec![id])))
            })?;
        }
        session.child =
            launch::spawn(launch, &self.launch_log()).map_err(|cause| failed(&cause))?;
        self.announce(&Change::Activity);
        Ok(session)
    }

    pub fn is_running(&self, id: GameId) -> bool {
        self.running.lock().contains(&id)
    }

    fn launch_log(&self) -> std::path::PathBuf {
        self.folder.join("last-launch.log")
    }
}

impl Session {
    /// Whether we count the time, rather than a launcher.
    pub fn is_timed(&self) -> bool {
        matches!(self.launch, Launch::Program { .. })
    }

    /// Blocks until the game exits or its launcher has taken over, saving the time as it goes.
    pub fn wait(mut self) -> Result<()> {
        let (sender, exit) = mpsc::channel();
        let child = self.child.take();
        std::thread::spawn(move || child.map(|child| sender.send(child.wait())));
        let mut saved = 0;
        let mut patience = HANDOVER;
        loop {
            let outcome = exit.recv_timeout(patience);
            if let Ok(Ok(status)) = outcome
                && !status.success()
                && self.started.elapsed() < STARTUP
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
            // Time that could not be saved is tried again with the next.
            if result.is_ok() {
                saved = seconds;
            }
            patience = SAVE_EVERY;
        }
    }

    fn save(&self, seconds: u64) -> Result<()> {
        // Asking a launcher to install a game is not playing it.
        if !self.is_timed() && !self.record.is_installed() {
            return Ok(());
        }
        self.library.write(|tables| {
            tables.add_play(self.record.id, Play { started: self.date, seconds })?;
            let game = tables.add_timed(self.record.id, now(), seconds)?;
            Ok(((), Some(game.into_iter().collect())))
        })
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.library.running.lock().remove(&self.record.game);
        self.library.announce(&Change::Activity);
    }
}
