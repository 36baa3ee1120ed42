//! Starts a game and counts its play time.

use super::play_clock::{PlayClock, TICK};
use super::tracking::tracking;
use super::{ChangedGames, ConsentRequest, Library, LibraryEvent};
use crate::clock::now;
use crate::error::{Error, Result};
use crate::launch::{self, Tracking};
use crate::platform::{GameHints, ProcessTree};
use crate::store::{GameId, GameRow, Play, Record, RecordId};
use std::io;
use std::process::{Child, ExitStatus};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use tab_contracts::Launch;

/// A process that fails within this time is reported as having failed to start.
const STARTUP_PERIOD: Duration = Duration::from_secs(10);
/// How long to wait for a launcher to fail. A launcher that was not already running keeps running,
/// so its exit cannot be awaited.
const LAUNCHER_TIMEOUT: Duration = Duration::from_secs(3);
/// How long a launcher's game is Starting if it does not appear. The launcher may first have to
/// start, sign in or update.
const START_TIMEOUT: Duration = Duration::from_secs(60);
/// The same for a game that cannot be seen even when it runs.
const UNSEEN_START_TIMEOUT: Duration = Duration::from_secs(10);
/// How often to look for a game that is Starting.
const START_INTERVAL: Duration = Duration::from_millis(500);
/// How often play time is saved, and so the most that is lost if Tabshell is killed.
const SAVE_INTERVAL: Duration = Duration::from_secs(30);

type Exit = io::Result<ExitStatus>;

/// A game that has been started. It counts as being played until this is dropped.
pub struct PlaySession {
    library: Arc<Library>,
    title: String,
    record: Record,
    launch: Launch,
    tracking: Tracking,
    child: Option<Child>,
    tree: Option<Arc<ProcessTree>>,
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
        if !self.running.begin(game, record.id) {
            return Err(Error::AlreadyRunning(game.title.clone()));
        }
        let mut session = PlaySession {
            library: self.clone(),
            title: game.title.clone(),
            record: record.clone(),
            launch: launch.clone(),
            tracking: tracking(game, record, launch),
            child: None,
            tree: None,
            started: Instant::now(),
            date: now(),
        };
        self.emit(&LibraryEvent::Plays);
        if choice.is_some() {
            self.write(|tables| {
                let game = tables.game(id)?.ok_or(Error::NoSuchGame)?;
                tables.save_game(&GameRow { preferred_record: choice, ..game })?;
                Ok(((), ChangedGames::Only(vec![id])))
            })?;
        }
        let folder = match session.tracking {
            Tracking::Descendants => launch::working_folder(launch),
            Tracking::Launcher(_) => record.data.folder.clone(),
        };
        let hints = GameHints { title: game.title.clone(), folder };
        let spawned = launch::spawn(launch, &session.tracking, &hints, &self.launch_log())
            .map_err(|cause| failed(&cause))?;
        session.child = spawned.child;
        session.tree = spawned.tree.map(Arc::new);
        if let Some(tree) = session.own_tree() {
            session.set_running(tree);
        }
        Ok(session)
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
        let exit = self.wait_in_background();
        self.count_time(&exit)
    }

    /// Like [`Self::wait`], but also blocks while a launcher's game is starting or running.
    pub fn follow(mut self) -> Result<()> {
        let exit = self.wait_in_background();
        if self.is_timed() {
            return self.count_time(&exit);
        }
        if self.own_tree().is_some() {
            self.count_time(&exit)?;
            return exit.recv().map_or(Ok(()), |status| self.check_exit(status));
        }
        let timeout = if self.tree.is_some() { START_TIMEOUT } else { UNSEEN_START_TIMEOUT };
        // The launcher gets time to fail before the play is saved, unless the game appears first.
        let has_started = self.wait_for_start(&exit, LAUNCHER_TIMEOUT)?;
        self.save(0)?;
        if (has_started || self.wait_for_start(&exit, timeout)?)
            && let Some(tree) = &self.tree
        {
            tree.wait_for_all();
        }
        Ok(())
    }

    /// Returns whether a launcher's game appeared within `timeout` of the start.
    fn wait_for_start(&self, exit: &Receiver<Exit>, timeout: Duration) -> Result<bool> {
        while self.started.elapsed() < timeout {
            if let Some(tree) = self.tree.as_ref().filter(|tree| tree.is_running()) {
                self.set_running(tree);
                return Ok(true);
            }
            if let Ok(status) = exit.try_recv() {
                self.check_exit(status)?;
            }
            std::thread::sleep(START_INTERVAL);
        }
        Ok(false)
    }

    /// The tree, if the process that was started is the game's and not a launcher's.
    fn own_tree(&self) -> Option<&Arc<ProcessTree>> {
        match self.tracking {
            Tracking::Descendants => self.tree.as_ref(),
            Tracking::Launcher(_) => None,
        }
    }

    fn set_running(&self, tree: &Arc<ProcessTree>) {
        self.library.running.set_running(self.record.id, tree.clone());
        self.library.emit(&LibraryEvent::Plays);
    }

    /// The receiver gets the first process's exit status once its own tree has ended too.
    fn wait_in_background(&mut self) -> Receiver<Exit> {
        let (sender, exit) = mpsc::channel();
        let tree = self.own_tree().cloned();
        if let Some(mut child) = self.child.take() {
            std::thread::spawn(move || {
                let status = child.wait();
                if let Some(tree) = tree {
                    tree.wait_for_all();
                }
                _ = sender.send(status);
            });
        }
        exit
    }

    fn count_time(&self, exit: &Receiver<Exit>) -> Result<()> {
        let mut clock = PlayClock::new(self.started);
        let mut saved = 0;
        let mut next_save = Duration::ZERO;
        let mut timeout = LAUNCHER_TIMEOUT;
        loop {
            let outcome = exit.recv_timeout(timeout);
            let elapsed = clock.advance(Instant::now());
            let seconds = if self.is_timed() { elapsed.as_secs_f64().round() as u64 } else { 0 };
            let goes_on = self.is_timed() && matches!(outcome, Err(RecvTimeoutError::Timeout));
            if let Ok(status) = outcome {
                self.check_exit(status)?;
            }
            if !goes_on {
                return self.save(seconds - saved);
            }
            // Time that could not be saved is included in the next save.
            if elapsed >= next_save && self.save(seconds - saved).is_ok() {
                saved = seconds;
                next_save = elapsed + SAVE_INTERVAL;
            }
            timeout = TICK;
        }
    }

    /// Reports a process that failed right after starting, unless the user stopped it.
    fn check_exit(&self, exit: Exit) -> Result<()> {
        if let Ok(status) = exit
            && !status.success()
            && self.started.elapsed() < STARTUP_PERIOD
            && !self.library.running.is_stopping(self.record.id)
        {
            let cause = launch::explain_exit(&self.launch, status, &self.library.launch_log());
            return Err(Error::Launch { title: self.title.clone(), cause });
        }
        Ok(())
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
        self.library.running.end(self.record.id);
        self.library.emit(&LibraryEvent::Plays);
    }
}
