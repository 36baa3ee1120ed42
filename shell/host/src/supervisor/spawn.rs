//! Starts helpers, waits for each to exit, and stops them all when the app closes.

use super::{
    exit::KillReason,
    helper::Helper,
    lifecycle::Lifecycle,
    outbox::Outbox,
    output_log::{OutputLog, read_lines, split_level},
    piped::{PipedHelper, Pipes},
    reader,
    tabs::OpenTabs,
};
use crate::{
    concurrency::{PendingRequests, Timers},
    diagnostics::Diagnostics,
    loader::HelperArgs,
    platform::{self, Executable},
};
use parking_lot::Mutex;
use std::{
    ffi::OsString,
    io::{self, Read as _},
    path::PathBuf,
    process::{ChildStderr, Command, Stdio},
    sync::{Arc, mpsc},
    thread,
    time::Duration,
};
use tab_protocol::{entry::DEBUGGER_VARIABLE, message::Message};
use tab_sandbox::Event;

/// How long to wait for stderr to close after an exit. A child of the helper may keep it open.
const STDERR_TIMEOUT: Duration = Duration::from_millis(100);
const RUN_ONCE_TIMEOUT: Duration = Duration::from_secs(60);

/// How to start a helper.
pub struct SpawnOptions {
    pub args: HelperArgs,
    /// The complete environment. Nothing else is inherited.
    pub environment: Vec<(OsString, OsString)>,
    /// The working directory. `None` means the host's own.
    pub folder: Option<PathBuf>,
    /// Receives the accesses that the sandbox reports, if the sandbox has `reports_attempts` set.
    pub on_attempt: Option<AttemptCallback>,
}

type AttemptCallback = Box<dyn FnMut(tab_sandbox::Attempt) + Send>;

impl SpawnOptions {
    pub fn new(args: HelperArgs, environment: Vec<(OsString, OsString)>) -> Self {
        Self { args, environment, folder: None, on_attempt: None }
    }
}

/// Starts helper processes, and keeps the list of those that are running.
pub struct Supervisor {
    pub executable: Executable,
    environment: Vec<(OsString, OsString)>,
    diagnostics: Arc<Diagnostics>,
    timers: Arc<Timers>,
    /// The running helpers, or `None` once the app is closing.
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

    /// Whether a debugger may pause any helper. If so, their timeouts are lifted.
    pub fn is_debugging(&self) -> bool {
        self.environment.iter().any(|(name, _)| name == DEBUGGER_VARIABLE)
    }

    /// The environment for a helper with full access: the host's own, plus the configured
    /// variables.
    pub fn environment(&self) -> Vec<(OsString, OsString)> {
        let is_inherited = |name: &OsString| self.environment.iter().all(|(set, _)| set != name);
        std::env::vars_os()
            .filter(|(name, _)| is_inherited(name))
            .chain(self.environment.clone())
            .collect()
    }

    /// Starts a helper. `label` names it in the log until it is admitted.
    pub fn start(self: &Arc<Self>, label: &str, options: SpawnOptions) -> io::Result<Arc<Helper>> {
        let failed = |error| io::Error::other(format!("its helper process did not start: {error}"));
        let command = self.command(&options).map_err(failed)?;
        let output = Arc::new(OutputLog::new(self.diagnostics.clone(), label));
        let supervisor = self.clone();
        let (started, start_result) = mpsc::channel();
        // Linux kills a helper when the thread that spawned it ends, so one thread both spawns the
        // helper and waits for it.
        let supervise = move || {
            if let Err(error) = supervisor.supervise(command, output, options, &started) {
                let _ = started.send(Err(error));
            }
        };
        thread::Builder::new().spawn(supervise).map_err(failed)?;
        start_result.recv().map_err(io::Error::other).flatten().map_err(failed)
    }

    /// Runs a helper for a task that executes no plugin code, and parses its JSON output.
    pub fn run_once<T: serde::de::DeserializeOwned>(&self, args: HelperArgs) -> io::Result<T> {
        let mut command = self.command(&SpawnOptions::new(args, self.environment()))?;
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn()?;
        let mut stdout = child.stdout.take().expect("it is piped");
        let child = Arc::new(Mutex::new(child));
        let child_for_timer = child.clone();
        let timer =
            self.timers.after(RUN_ONCE_TIMEOUT, move || drop(child_for_timer.lock().kill()));
        let mut json = Vec::new();
        let read_result = stdout.read_to_end(&mut json);
        self.timers.cancel(timer);
        let status = child.lock().wait()?;
        read_result?;
        // Invalid output means that the helper died early, which its exit status explains best.
        serde_json::from_slice(&json)
            .map_err(|_| io::Error::other(format!("it {}", platform::describe_exit(status))))
    }

    /// Starts a helper for a task that executes no plugin code, and whose output is a stream.
    pub fn start_piped(&self, options: SpawnOptions) -> io::Result<(PipedHelper, Pipes)> {
        PipedHelper::spawn(self.command(&options)?, options.args.sandbox)
    }

    /// Sends `message` to every running helper.
    pub fn broadcast(&self, message: &Message) {
        let helpers = self.helpers.lock().clone();
        for helper in helpers.iter().flatten() {
            helper.send(message);
        }
    }

    /// Stops every helper and waits for them. A helper that starts later is stopped at once.
    pub fn close(&self) {
        let helpers = self.helpers.lock().take().unwrap_or_default();
        for helper in &helpers {
            helper.stop();
        }
        for helper in &helpers {
            helper.stop_and_wait();
        }
    }

    fn command(&self, options: &SpawnOptions) -> io::Result<Command> {
        let mut command = self.executable.command()?;
        command.env_clear().envs(options.environment.iter().cloned());
        if self.is_debugging() {
            command.env(DEBUGGER_VARIABLE, "1");
        }
        if let Some(folder) = &options.folder {
            command.current_dir(folder);
        }
        options.args.apply_to(&mut command)?;
        Ok(command)
    }

    /// Spawns the process, sends its handle to `started`, and cleans up after it exits. This waits
    /// for the process and not for its pipes, because a child of the helper may keep those open.
    fn supervise(
        &self,
        mut command: Command,
        output: Arc<OutputLog>,
        options: SpawnOptions,
        started: &mpsc::Sender<io::Result<Arc<Helper>>>,
    ) -> io::Result<()> {
        let (to_helper, from_helper) = platform::channel(&mut command)?;
        let sandbox_channel = to_helper.try_clone()?;
        let mut child = command.stderr(Stdio::piped()).spawn()?;
        // The command holds the helper's ends of the channel, which must not stay open here.
        drop(command);
        let stderr = child.stderr.take().expect("it is piped");
        let process_exit = platform::ExitWaiter::of(&child);
        let from_helper = Arc::new(from_helper);
        let helper = Arc::new(Helper {
            pid: child.id(),
            has_timeouts: !self.is_debugging(),
            output: output.clone(),
            outbox: Outbox::new(to_helper),
            pending: PendingRequests::new(self.timers.clone()),
            tabs: OpenTabs::default(),
            lifecycle: Lifecycle::default(),
            timers: self.timers.clone(),
            child: Mutex::new(child),
        });

        let stderr_closed = spawn_stderr_logger(stderr, output);
        let reader_thread = thread::Builder::new().spawn({
            let helper = helper.clone();
            let from_helper = from_helper.clone();
            move || reader::run(&helper, &*from_helper)
        });
        if stderr_closed.is_err() || reader_thread.is_err() {
            helper.kill(KillReason::ThreadSpawnFailed);
        }
        match &mut *self.helpers.lock() {
            Some(helpers) => helpers.push(helper.clone()),
            None => helper.stop(),
        }
        let _ = started.send(Ok(helper.clone()));

        monitor_sandbox(&helper, options, sandbox_channel);
        process_exit.wait();
        helper.lifecycle.record_process_exit();
        // This ends the reader thread, once it has read what the helper already sent.
        platform::hang_up(&from_helper);
        helper.outbox.close();
        if let Ok(reader_thread) = reader_thread {
            let _ = reader_thread.join();
        }
        // Reaping frees the process id for reuse. The reader thread uses that id to read the
        // helper's memory, so it must have ended first.
        let status = helper.child.lock().wait().ok();
        if let Ok(stderr_closed) = stderr_closed {
            let _ = stderr_closed.recv_timeout(STDERR_TIMEOUT);
        }
        let exit = helper.lifecycle.finish(status, helper.last_lines());
        helper.pending.fail_all(&helper.unavailable_fault(&exit));
        if let Some(helpers) = &mut *self.helpers.lock() {
            helpers.retain(|other| !Arc::ptr_eq(other, &helper));
        }
        Ok(())
    }
}

/// Answers a sandboxed helper's system calls and enforces its limits, until it exits.
fn monitor_sandbox(helper: &Helper, mut options: SpawnOptions, channel: platform::ToHelper) {
    let Some(sandbox) = &options.args.sandbox else { return };
    tab_sandbox::monitor(sandbox, helper.pid, channel, |event| match event {
        Event::LimitExceeded(resource) => {
            helper.kill(KillReason::LimitExceeded(resource, sandbox.limits));
        }
        Event::Attempt(attempt) => {
            if let Some(on_attempt) = &mut options.on_attempt {
                on_attempt(attempt);
            }
        }
    });
}

/// Logs `stderr` on a new thread. The returned channel disconnects when `stderr` has closed.
fn spawn_stderr_logger(
    stderr: ChildStderr,
    output: Arc<OutputLog>,
) -> io::Result<mpsc::Receiver<()>> {
    let (sender, closed) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        read_lines(stderr, |line| {
            let (level, text) = split_level(line);
            output.add(level, text)
        });
        drop(sender);
    })?;
    Ok(closed)
}
