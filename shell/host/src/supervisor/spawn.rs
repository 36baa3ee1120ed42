//! Starts helpers, sees each to its end, and stops them all when the app closes.

use super::tabs::OpenTabs;
use super::{
    Helper,
    lifecycle::Lifecycle,
    outbox::Outbox,
    output_log::{Output, read_lines, split_level},
    reader,
};
use crate::{
    concurrency::{PendingRequests, Timers},
    diagnostics::Diagnostics,
    loader::{self, HelperArgs},
    platform::{self, Executable},
};
use parking_lot::Mutex;
use std::{
    ffi::OsString,
    io::{self, Read as _},
    process::{Command, Stdio},
    sync::{Arc, mpsc},
    thread,
    time::Duration,
};
use tab_protocol::{entry::DEBUGGER_VARIABLE, message::Message};

/// How long an ended helper's last lines may take. A program that it started can keep the pipe open.
const LAST_LINES_DELAY: Duration = Duration::from_millis(100);
const ERRAND_DEADLINE: Duration = Duration::from_secs(60);

/// How a helper is to be started.
pub struct SpawnOptions {
    pub args: HelperArgs,
    /// All of its variables.
    pub environment: Vec<(OsString, OsString)>,
    /// Its working folder, if that is not the shell's.
    pub folder: Option<std::path::PathBuf>,
    /// For a sandbox that explains.
    pub on_attempt: Option<OnAttempt>,
}

type OnAttempt = Box<dyn FnMut(tab_sandbox::Attempt) + Send>;

impl SpawnOptions {
    pub fn new(args: HelperArgs, environment: Vec<(OsString, OsString)>) -> Self {
        Self { args, environment, folder: None, on_attempt: None }
    }
}

pub struct Supervisor {
    pub executable: Executable,
    environment: Vec<(OsString, OsString)>,
    diagnostics: Arc<Diagnostics>,
    timers: Arc<Timers>,
    /// Guards the list of living helpers, which is `None` once the app is closing.
    helpers: Mutex<Option<Vec<Arc<Helper>>>>,
}

impl Supervisor {
    /// `environment` has variables to set for helpers.
    pub fn new(
        executable: Executable,
        environment: Vec<(OsString, OsString)>,
        diagnostics: Arc<Diagnostics>,
        timers: Arc<Timers>,
    ) -> Self {
        let helpers = Mutex::new(Some(Vec::new()));
        Self { executable, environment, diagnostics, timers, helpers }
    }

    /// Whether a debugger may stop any helper, so that none has deadlines.
    pub fn is_debugging(&self) -> bool {
        self.environment.iter().any(|(name, _)| name == DEBUGGER_VARIABLE)
    }

    /// The variables of a helper with full access.
    pub fn environment(&self) -> Vec<(OsString, OsString)> {
        let is_inherited = |name: &OsString| self.environment.iter().all(|(set, _)| set != name);
        std::env::vars_os()
            .filter(|(name, _)| is_inherited(name))
            .chain(self.environment.clone())
            .collect()
    }

    /// `label` names the helper in the log, until it is admitted.
    pub fn start(self: &Arc<Self>, label: &str, start: SpawnOptions) -> io::Result<Arc<Helper>> {
        let failed = |error| io::Error::other(format!("its helper process did not start: {error}"));
        let command = self.command(&start).map_err(failed)?;
        let output = Arc::new(Output::new(self.diagnostics.clone(), label));
        let (supervisor, (started, helper)) = (self.clone(), mpsc::channel());
        // The thread that starts a helper outlives it: see `platform::end_with_parent`.
        let supervise = move || {
            if let Err(error) = supervisor.supervise(command, output, start.on_attempt, &started) {
                let _ = started.send(Err(error));
            }
        };
        thread::Builder::new().spawn(supervise).map_err(failed)?;
        helper.recv().map_err(io::Error::other).flatten().map_err(failed)
    }

    /// Has a helper do a job that runs no plugin code, and returns its answer.
    pub fn errand<T: serde::de::DeserializeOwned>(&self, args: HelperArgs) -> io::Result<T> {
        let mut command = self.command(&SpawnOptions::new(args, self.environment()))?;
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn()?;
        let (mut stdout, mut answer) = (child.stdout.take().expect("it is piped"), Vec::new());
        let child = Arc::new(Mutex::new(child));
        let late = child.clone();
        let timer = self.timers.after(ERRAND_DEADLINE, move || drop(late.lock().kill()));
        let read = stdout.read_to_end(&mut answer);
        self.timers.cancel(timer);
        let status = child.lock().wait()?;
        let silent = |_| io::Error::other(format!("it {}", platform::describe_exit(status)));
        read.and_then(|_| serde_json::from_slice(&answer).map_err(silent))
    }

    pub fn broadcast(&self, message: &Message) {
        let helpers = self.helpers.lock().clone();
        for helper in helpers.iter().flatten() {
            helper.send(message);
        }
    }

    /// Stops every helper, and starts no more.
    pub fn close(&self) {
        let helpers = self.helpers.lock().take().unwrap_or_default();
        for helper in &helpers {
            helper.stop();
        }
        for helper in &helpers {
            helper.stop_and_wait();
        }
    }

    fn command(&self, start: &SpawnOptions) -> io::Result<Command> {
        let mut command = self.executable.command()?;
        command.env_clear().envs(start.environment.iter().cloned());
        command.envs(self.is_debugging().then_some((DEBUGGER_VARIABLE, "1")));
        if let Some(folder) = &start.folder {
            command.current_dir(folder);
        }
        loader::instruct(&mut command, &start.args)?;
        Ok(command)
    }

    /// Waits for the process, and not for its pipes to close, which a child of it may prevent.
    fn supervise(
        &self,
        mut command: Command,
        output: Arc<Output>,
        on_attempt: Option<OnAttempt>,
        started: &mpsc::Sender<io::Result<Arc<Helper>>>,
    ) -> io::Result<()> {
        let (to_helper, from_helper) = platform::channel(&mut command)?;
        let mut child = command.stderr(Stdio::piped()).spawn()?;
        // It holds the helper's ends of the channel.
        drop(command);
        if let Some(on_attempt) = on_attempt {
            tab_sandbox::watch_attempts(&to_helper, on_attempt);
        }
        let stderr = child.stderr.take().expect("it is piped");
        let (exit, from_helper) = (platform::ExitWaiter::of(&child), Arc::new(from_helper));
        let helper = Arc::new(Helper {
            pid: child.id(),
            has_deadlines: !self.is_debugging(),
            output: output.clone(),
            outbox: Outbox::new(to_helper),
            pending: PendingRequests::new(self.timers.clone()),
            tabs: OpenTabs::default(),
            life: Lifecycle::default(),
            timers: self.timers.clone(),
            child: Mutex::new(child),
        });

        let (still_printing, output_ended) = mpsc::channel::<()>();
        let printer = thread::Builder::new().spawn(move || {
            read_lines(stderr, |line| {
                let (level, text) = split_level(line);
                output.add(level, text)
            });
            drop(still_printing);
        });
        let (for_reader, stream) = (helper.clone(), from_helper.clone());
        let reader = thread::Builder::new().spawn(move || reader::serve(&for_reader, &*stream));
        if printer.is_err() || reader.is_err() {
            helper.kill("could not be given a thread");
        }
        match &mut *self.helpers.lock() {
            Some(helpers) => helpers.push(helper.clone()),
            None => helper.stop(),
        }
        let _ = started.send(Ok(helper.clone()));

        exit.wait();
        helper.life.note_exit();
        // What it has sent can still be read.
        platform::hang_up(&from_helper);
        helper.outbox.close();
        let _ = reader.map(thread::JoinHandle::join);
        // Only now may its id go to another process, as the reader copies from its memory by that.
        let status = helper.child.lock().wait().ok();
        let _ = output_ended.recv_timeout(LAST_LINES_DELAY);
        let ending = helper.life.end(status, helper.last_lines());
        helper.pending.fail_all(&helper.unavailable(&ending));
        if let Some(helpers) = &mut *self.helpers.lock() {
            helpers.retain(|other| !Arc::ptr_eq(other, &helper));
        }
        Ok(())
    }
}
