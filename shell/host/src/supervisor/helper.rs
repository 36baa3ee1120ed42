//! One helper process, as the rest of the shell holds it.

use super::tabs::{FrameReceiver, OpenTabs};
use super::{ExitInfo, Hello, lifecycle::Lifecycle, outbox::Outbox, output_log::Output};
use crate::{
    concurrency::{PendingRequests, Timers},
    ids::{InstanceId, PluginId},
};
use parking_lot::Mutex;
use std::{
    process::Child,
    sync::{Arc, Weak},
    time::Duration,
};
use tab_core::services::Level;
use tab_protocol::input::Input;
use tab_protocol::message::{Fault, FaultKind, MAX_CALL_TIMEOUT, Message, Outcome};

/// How long a plugin has to drop its parts.
const STOP_DEADLINE: Duration = Duration::from_secs(2);
const MAX_BACKLOG: usize = 256 << 20;

pub struct Helper {
    pub pid: u32,
    pub(super) has_deadlines: bool,
    pub(super) output: Arc<Output>,
    pub(super) outbox: Arc<Outbox>,
    pub(super) pending: Arc<PendingRequests>,
    pub(super) tabs: OpenTabs,
    pub(super) life: Lifecycle,
    pub(super) timers: Arc<Timers>,
    /// Guards the process, so that it is never killed after its id has been given back.
    pub(super) child: Mutex<Child>,
}

impl Helper {
    pub fn await_hello(&self, limit: Duration) -> Option<Result<Hello, ExitInfo>> {
        self.life.await_hello(self.timeout(limit))
    }

    /// How long to wait for what should take at most `limit`.
    pub fn timeout(&self, limit: Duration) -> Duration {
        if self.has_deadlines { limit } else { MAX_CALL_TIMEOUT }
    }

    /// Until this, what it sends after its hello waits in the pipe. One that is stopped without
    /// having been admitted, as a probe is, has its requests refused.
    pub fn admit(
        &self,
        plugin: &PluginId,
        listener: impl FnMut(Message) -> Result<(), String> + Send + 'static,
    ) {
        self.output.relabel(plugin);
        self.life.admit(Box::new(listener));
    }

    /// `callback` runs once it has ended, before the requests in flight fail.
    pub fn on_end(&self, callback: impl FnOnce(&ExitInfo) + Send + 'static) {
        self.life.on_end(callback);
    }

    pub fn ending(&self) -> Option<ExitInfo> {
        self.life.ending()
    }

    pub fn last_lines(&self) -> Vec<String> {
        self.output.last_lines()
    }

    pub fn log(&self, level: Level, line: &str) {
        self.output.add(level, line);
    }

    /// Bytes that it has yet to read.
    pub fn backlog(&self) -> usize {
        self.outbox.backlog()
    }

    pub fn try_send(&self, message: &Message) -> Result<(), Fault> {
        let sent = self.outbox.send(message);
        if sent.map_err(|error| Fault::new(FaultKind::Malformed, error))? > MAX_BACKLOG {
            self.kill("stopped reading its messages");
        }
        Ok(())
    }

    pub fn send(&self, message: &Message) {
        if let Err(fault) = self.try_send(message) {
            self.log(Level::Error, &format!("a message to it was not sent: {fault}"));
        }
    }

    /// `done` runs exactly once, with the reply, the time-out or the helper's end. It must not wait.
    pub fn request(
        &self,
        limit: Duration,
        message: impl FnOnce(u64) -> Message,
        done: impl FnOnce(Outcome) + Send + 'static,
    ) {
        let output = self.output.clone();
        let late = move || Fault::timeout(format_args!("the plugin {}", output.label()), limit);
        let id = self.pending.add(self.timeout(limit), late, Box::new(done));
        let sent = match self.ending() {
            Some(ending) => Err(self.unavailable(&ending)),
            None => self.try_send(&message(id)),
        };
        if let Err(fault) = sent {
            self.pending.finish(id, Err(fault));
        }
    }

    /// Sends the frames of the tab `instance` to `receiver`, for as long as that lives.
    pub fn attach_tab(&self, instance: InstanceId, receiver: Weak<dyn FrameReceiver>) {
        self.tabs.insert(instance, receiver);
    }

    /// Asks a tab to draw a frame, and does not wait for it.
    pub fn request_frame(&self, instance: InstanceId, mut input: Input) -> Result<(), Fault> {
        input.takes_lent = crate::platform::can_read_process_memory(self.pid);
        let draw = Message::Draw { instance: instance.0, input: Box::new(input) };
        self.outbox.send(&draw).map(drop).map_err(|error| Fault::new(FaultKind::Malformed, error))
    }

    /// Returns whether the instance is an open tab, which then shows the fault.
    pub fn fail_tab(&self, instance: InstanceId, fault: Fault) -> bool {
        self.tabs.get(instance).map(|tab| tab.fail(fault)).is_some()
    }

    /// Why one of its open tabs has stopped drawing, if one has.
    pub fn tab_fault(&self) -> Option<Fault> {
        self.tabs.all().iter().find_map(|tab| tab.fault())
    }

    /// How long its slowest open tab took over its last frame.
    pub fn frame_time(&self) -> Option<Duration> {
        self.tabs.all().iter().filter_map(|tab| tab.frame_time()).max()
    }

    /// Asks it to end, and kills it if it has not done so in time.
    pub fn stop(self: &Arc<Self>) {
        match self.life.begin_stopping() {
            Some(true) => {
                self.send(&Message::Shutdown {});
                self.kill_soon(format!("did not shut down within {} s", STOP_DEADLINE.as_secs()));
            }
            Some(false) => self.kill("was stopped while loading"),
            None => {}
        }
    }

    /// `None` if even a kill has not ended it, as when it is stuck in a driver.
    pub fn stop_and_wait(self: &Arc<Self>) -> Option<ExitInfo> {
        self.stop();
        self.await_ending()
    }

    pub fn await_ending(&self) -> Option<ExitInfo> {
        self.life.await_ending(3 * STOP_DEADLINE)
    }

    /// `reason` completes the sentence "it ...".
    pub fn kill(&self, reason: &str) {
        self.life.note_kill(reason);
        // It may have ended by itself just now.
        let _ = self.child.lock().kill();
    }

    pub(super) fn kill_soon(self: &Arc<Self>, reason: String) {
        let helper = Arc::downgrade(self);
        self.timers.after(STOP_DEADLINE, move || {
            if let Some(helper) = helper.upgrade() {
                helper.kill(&reason);
            }
        });
    }

    pub(super) fn unavailable(&self, ending: &ExitInfo) -> Fault {
        let what = if ending.expected { "was stopped" } else { &ending.summary };
        Fault::new(FaultKind::Unavailable, format!("the plugin {} {what}", self.output.label()))
    }
}
