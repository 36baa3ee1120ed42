//! One helper process, from its start to the report of its end.

use super::{
    Host, Instance, Screen,
    outbox::Outbox,
    output::{Output, read_lines},
};
use crate::{catalog::Library, helper, platform};
use parking_lot::{Condvar, Mutex};
use std::{
    collections::HashMap,
    io,
    process::{Child, ChildStdout, Command, Stdio},
    sync::{Arc, Weak, atomic::AtomicUsize, mpsc},
    thread,
    time::{Duration, Instant},
};
use tab_protocol::{
    manifest::Manifest,
    message::{Fault, FaultKind, Message},
};
use tab_sdk::services::Level;

/// How long a plugin has to drop its parts.
const STOP_DEADLINE: Duration = Duration::from_secs(2);
const MAX_BACKLOG: usize = 256 << 20;

#[derive(Clone, Debug)]
pub struct Ending {
    /// Completes the sentence "it ...".
    pub summary: String,
    /// Why the helper could not load the library, if that was it.
    pub refusal: Option<String>,
    pub last_lines: Vec<String>,
    /// It was asked to stop.
    pub expected: bool,
    /// It did so by itself, with status 0.
    pub clean: bool,
}

#[derive(Default)]
struct Life {
    hello: Option<Arc<Manifest>>,
    refusal: Option<String>,
    killed_because: Option<String>,
    stop_by: Option<Instant>,
    ending: Option<Ending>,
}

pub struct Process {
    pub pid: u32,
    pub(super) output: Output,
    pub(super) outbox: Arc<Outbox>,
    /// The instances that it has resolved, each with how many times.
    pub(super) held: Mutex<HashMap<u64, (Arc<Instance>, usize)>>,
    pub(super) screens: Mutex<HashMap<u64, Weak<Screen>>>,
    /// Its requests that are not answered yet.
    pub(super) in_flight: AtomicUsize,
    pub(super) frame_time: Mutex<Option<Duration>>,
    name: Mutex<Arc<str>>,
    host: Weak<Host>,
    child: Mutex<Child>,
    life: Mutex<Life>,
    changed: Condvar,
}

impl Process {
    pub fn start(host: &Arc<Host>, library: &Library, name: String) -> io::Result<Arc<Self>> {
        let mut command = Command::new(platform::helper_executable(&host.options.paths.executable));
        command.arg(helper::FLAG).arg(std::process::id().to_string());
        match library.builtin {
            Some(name) => command.args(["builtin", name]),
            None => command.arg("file").arg(&library.path),
        };
        command.envs(host.options.environment.iter().cloned());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());

        // The thread that starts a helper outlives it: see `platform::end_with_parent`.
        let (host, (sender, started)) = (Arc::downgrade(host), mpsc::channel());
        thread::Builder::new().spawn(move || match Self::spawn(command, host, name) {
            Ok((process, stdout, output_ended)) => {
                let _ = sender.send(Ok(process.clone()));
                super::router::serve(&process.host, &process, stdout);
                process.reap(&output_ended);
            }
            Err(error) => drop(sender.send(Err(error))),
        })?;
        let process = started.recv().map_err(io::Error::other).flatten();
        process
            .map_err(|error| io::Error::other(format!("its helper process did not start: {error}")))
    }

    fn spawn(
        mut command: Command,
        host: Weak<Host>,
        name: String,
    ) -> io::Result<(Arc<Self>, ChildStdout, mpsc::Receiver<()>)> {
        let running = host.upgrade().filter(|host| !host.is_closing());
        let running = running.ok_or_else(|| io::Error::other("the app is closing"))?;
        let mut child = command.spawn()?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(stdin), Some(stdout), Some(stderr)) = pipes else {
            unreachable!("all three are piped")
        };
        platform::prepare_pipes(&stdin, &stdout)?;
        let process = Arc::new(Self {
            pid: child.id(),
            output: Output::new(),
            outbox: Outbox::new(stdin),
            held: Mutex::default(),
            screens: Mutex::default(),
            in_flight: AtomicUsize::new(0),
            frame_time: Mutex::default(),
            name: Mutex::new(name.into()),
            host,
            child: Mutex::new(child),
            life: Mutex::default(),
            changed: Condvar::new(),
        });
        running.processes.lock().push(process.clone());
        // A program that the plugin started may keep this pipe open, so the thread holds no process.
        let (printer, (still_reading, output_ended)) = (Arc::downgrade(&process), mpsc::channel());
        thread::spawn(move || {
            read_lines(stderr, |line| {
                printer.upgrade().is_some_and(|process| process.log(Level::Info, line))
            });
            drop(still_reading);
        });
        Ok((process, stdout, output_ended))
    }

    /// The plugin's id, or its file's name until that is known.
    pub fn name(&self) -> Arc<str> {
        self.name.lock().clone()
    }

    pub fn frame_time(&self) -> Option<Duration> {
        *self.frame_time.lock()
    }

    /// Why one of its open tabs has stopped drawing, if one has.
    pub fn tab_fault(&self) -> Option<Fault> {
        let screens: Vec<_> = self.screens.lock().values().filter_map(Weak::upgrade).collect();
        screens.iter().find_map(|screen| screen.fault())
    }

    pub fn last_lines(&self) -> Vec<String> {
        self.output.last_lines()
    }

    pub fn ending(&self) -> Option<Ending> {
        self.life.lock().ending.clone()
    }

    pub(super) fn rename(&self, name: &str) {
        *self.name.lock() = name.into();
    }

    pub(super) fn log(&self, level: Level, line: &str) -> bool {
        self.host
            .upgrade()
            .is_some_and(|host| self.output.add(&host.journal, &self.name(), level, line))
    }

    pub(super) fn try_send(&self, message: &Message) -> Result<(), Fault> {
        if self.outbox.send(message).map_err(|error| Fault::new(FaultKind::Malformed, error))?
            > MAX_BACKLOG
        {
            self.kill("stopped reading its messages");
        }
        Ok(())
    }

    pub(super) fn send(&self, message: &Message) {
        if let Err(fault) = self.try_send(message) {
            self.log(Level::Error, &format!("a message to it was not sent: {fault}"));
        }
    }

    /// The manifest, or how the helper ended without one. `None` if neither came in time.
    pub fn wait_for_hello(&self, limit: Duration) -> Option<Result<Arc<Manifest>, Ending>> {
        let mut life = self.life.lock();
        self.changed.wait_while_for(
            &mut life,
            |life| life.hello.is_none() && life.ending.is_none(),
            limit,
        );
        life.hello.clone().map(Ok).or_else(|| life.ending.clone().map(Err))
    }

    /// Takes the first message, which is the manifest or the helper's reason for having none.
    pub(super) fn greet(&self, first: Message) -> Result<(), String> {
        let mut life = self.life.lock();
        match first {
            Message::Hello(manifest) => life.hello = Some(Arc::new(*manifest)),
            Message::Fault { fault, .. } => life.refusal = Some(fault.message),
            _ => return Err("its first message is not `hello`".into()),
        }
        self.changed.notify_all();
        Ok(())
    }

    /// Asks it to end, and kills it if it has not done so in time.
    pub fn stop(self: &Arc<Self>) {
        let mut life = self.life.lock();
        if life.stop_by.is_some() || life.ending.is_some() {
            return;
        }
        life.stop_by = Some(Instant::now() + STOP_DEADLINE);
        let is_loaded = life.hello.is_some();
        drop(life);
        match self.host.upgrade().filter(|_| is_loaded) {
            Some(host) => {
                self.send(&Message::Shutdown {});
                let process = self.clone();
                thread::spawn(move || drop((process.stop_and_wait(), host)));
            }
            None => self.kill("was stopped while loading"),
        }
    }

    pub fn stop_and_wait(self: &Arc<Self>) -> Option<Ending> {
        self.stop();
        let mut life = self.life.lock();
        let deadline = life.stop_by.unwrap_or_else(Instant::now);
        if self
            .changed
            .wait_while_until(&mut life, |life| life.ending.is_none(), deadline)
            .timed_out()
        {
            let reason = format!("did not shut down within {} s", STOP_DEADLINE.as_secs());
            parking_lot::MutexGuard::unlocked(&mut life, || self.kill(&reason));
            self.changed.wait_while_for(&mut life, |life| life.ending.is_none(), STOP_DEADLINE);
        }
        life.ending.clone()
    }

    /// `reason` completes the sentence "it ...".
    pub fn kill(&self, reason: &str) {
        self.life.lock().killed_because.get_or_insert_with(|| reason.into());
        // It may have ended by itself just now.
        let _ = self.child.lock().kill();
    }

    fn reap(self: &Arc<Self>, output_ended: &mpsc::Receiver<()>) {
        // Its channel has closed, so it is on its way out, or it is of no more use.
        let _ = output_ended.recv_timeout(Duration::from_millis(100));
        let closed = Instant::now();
        let status = loop {
            let exited = self.child.lock().try_wait();
            match exited {
                Ok(None) if closed.elapsed() > STOP_DEADLINE => {
                    self.kill("closed its channel to the shell")
                }
                Ok(None) => {}
                Ok(status) => break status,
                Err(_) => break None,
            }
            thread::sleep(Duration::from_micros(500));
        };
        let mut life = self.life.lock();
        let summary = (life.killed_because.clone())
            .or_else(|| {
                life.refusal.as_ref().map(|reason| format!("could not be loaded: {reason}"))
            })
            .or_else(|| status.map(platform::describe_exit));
        let ending = Ending {
            summary: summary.unwrap_or_else(|| "ended".into()),
            refusal: life.refusal.clone(),
            last_lines: self.last_lines(),
            expected: life.stop_by.is_some(),
            clean: status.is_some_and(|status| status.success()),
        };
        life.ending = Some(ending.clone());
        drop(life);
        self.changed.notify_all();
        let held = std::mem::take(&mut *self.held.lock());
        if let Some(host) = self.host.upgrade() {
            host.processes.lock().retain(|other| !Arc::ptr_eq(other, self));
            host.helper_ended(self, &ending);
            host.requests.fail_all(self, &self.unavailable(&ending));
        }
        drop(held);
    }

    pub(super) fn unavailable(&self, ending: &Ending) -> Fault {
        let what = if ending.expected { "was stopped" } else { &ending.summary };
        Fault::new(FaultKind::Unavailable, format!("the plugin {} {what}", self.name()))
    }
}
