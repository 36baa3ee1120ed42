//! The handle through which the rest of the host uses one helper process.

use super::{
    exit::{ExitInfo, KillReason},
    lifecycle::{Hello, Lifecycle, StopAction},
    outbox::Outbox,
    output_log::OutputLog,
    tabs::{FrameReceiver, OpenTabs},
};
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
use tab_protocol::{
    input::Input,
    message::{Fault, FaultKind, MAX_CALL_TIMEOUT, Message, Outcome},
    wire::WireError,
};

/// How long a plugin has to drop its parts and exit before it is killed.
const STOP_TIMEOUT: Duration = Duration::from_secs(2);
/// A helper that leaves more than this unread is killed.
const MAX_BACKLOG_BYTES: usize = 256 << 20;

/// One helper process. The handle stays usable after the process has exited.
pub struct Helper {
    pub pid: u32,
    /// False while a debugger may pause the process.
    pub(super) has_timeouts: bool,
    pub(super) output: Arc<OutputLog>,
    pub(super) outbox: Arc<Outbox>,
    pub(super) pending: Arc<PendingRequests>,
    pub(super) tabs: OpenTabs,
    pub(super) lifecycle: Lifecycle,
    pub(super) timers: Arc<Timers>,
    /// Killing and reaping both take this lock, so a kill never hits a reused process id.
    pub(super) child: Mutex<Child>,
}

impl Helper {
    /// Returns the hello, or how the helper exited without one. Returns `None` on timeout.
    pub fn await_hello(&self, limit: Duration) -> Option<Result<Hello, ExitInfo>> {
        self.lifecycle.await_hello(self.timeout(limit))
    }

    /// The timeout to use with this helper: `limit`, or the maximum while it may be debugged.
    pub fn timeout(&self, limit: Duration) -> Duration {
        if self.has_timeouts { limit } else { MAX_CALL_TIMEOUT }
    }

    /// Starts passing the helper's messages to `listener`. Until then, everything after the hello
    /// waits in the pipe. If the helper is stopped first, as after a probe, its requests are
    /// refused.
    pub fn admit(
        &self,
        plugin: &PluginId,
        listener: impl FnMut(Message) -> Result<(), String> + Send + 'static,
    ) {
        self.output.set_label(plugin);
        self.lifecycle.admit(Box::new(listener));
    }

    /// Runs `callback` when the helper has exited, before its pending requests fail.
    pub fn on_exit(&self, callback: impl FnOnce(&ExitInfo) + Send + 'static) {
        self.lifecycle.on_exit(callback);
    }

    /// How the helper exited, or `None` if it has not.
    pub fn exit_info(&self) -> Option<ExitInfo> {
        self.lifecycle.exit_info()
    }

    /// The last lines that the helper printed or logged.
    pub fn last_lines(&self) -> Vec<String> {
        self.output.last_lines()
    }

    /// Adds a line to the log under the helper's label.
    pub fn log(&self, level: Level, line: &str) {
        self.output.add(level, line);
    }

    /// The number of bytes that are queued for the helper.
    pub fn backlog(&self) -> usize {
        self.outbox.backlog()
    }

    /// Sends a message without blocking. Fails only if the message cannot be encoded.
    pub fn try_send(&self, message: &Message) -> Result<(), Fault> {
        let backlog = self.outbox.send(message).map_err(malformed)?;
        if backlog > MAX_BACKLOG_BYTES {
            self.kill(KillReason::BacklogFull);
        }
        Ok(())
    }

    /// Like [`Self::try_send`], but logs the error.
    pub fn send(&self, message: &Message) {
        if let Err(fault) = self.try_send(message) {
            self.log(Level::Error, &format!("a message to it was not sent: {fault}"));
        }
    }

    /// Sends the request that `message` builds from a new request id. `on_outcome` runs exactly
    /// once: on the reply, the timeout or the helper's exit. It must not block.
    pub fn request(
        &self,
        limit: Duration,
        message: impl FnOnce(u64) -> Message,
        on_outcome: impl FnOnce(Outcome) + Send + 'static,
    ) {
        let output = self.output.clone();
        let timeout_fault =
            move || Fault::timeout(format_args!("the plugin {}", output.label()), limit);
        let id = self.pending.add(self.timeout(limit), timeout_fault, Box::new(on_outcome));
        let sent = match self.exit_info() {
            Some(exit) => Err(self.unavailable_fault(&exit)),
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
        self.outbox.send(&draw).map_err(malformed)?;
        Ok(())
    }

    /// Shows `fault` in the instance's tab. Returns false if the instance is not an open tab.
    pub fn fail_tab(&self, instance: InstanceId, fault: Fault) -> bool {
        let Some(tab) = self.tabs.get(instance) else { return false };
        tab.fail(fault);
        true
    }

    /// Why one of its open tabs has stopped drawing, if one has.
    pub fn tab_fault(&self) -> Option<Fault> {
        self.tabs.all().iter().find_map(|tab| tab.fault())
    }

    /// The longest time that any of its open tabs took to draw its last frame.
    pub fn frame_time(&self) -> Option<Duration> {
        self.tabs.all().iter().filter_map(|tab| tab.frame_time()).max()
    }

    /// Asks the helper to exit, and kills it if it has not done so in time. Does not block.
    pub fn stop(self: &Arc<Self>) {
        match self.lifecycle.begin_stopping() {
            StopAction::RequestShutdown => {
                self.send(&Message::Shutdown {});
                self.kill_after_grace_period(KillReason::ShutdownTimeout(STOP_TIMEOUT));
            }
            StopAction::Kill => self.kill(KillReason::StoppedWhileLoading),
            StopAction::Nothing => {}
        }
    }

    /// Returns `None` if even a kill did not end the process, as when it is stuck in a driver.
    pub fn stop_and_wait(self: &Arc<Self>) -> Option<ExitInfo> {
        self.stop();
        self.await_exit()
    }

    /// Waits for a helper that has been stopped or killed. Returns `None` on timeout.
    pub fn await_exit(&self) -> Option<ExitInfo> {
        self.lifecycle.await_exit(3 * STOP_TIMEOUT)
    }

    /// Kills the process at once. `reason` appears in its [`ExitInfo`].
    pub fn kill(&self, reason: KillReason) {
        self.lifecycle.record_kill(reason);
        // This fails if the process has just exited, which is fine.
        let _ = self.child.lock().kill();
    }

    /// Kills the process unless it exits within [`STOP_TIMEOUT`].
    pub(super) fn kill_after_grace_period(self: &Arc<Self>, reason: KillReason) {
        let helper = Arc::downgrade(self);
        self.timers.after(STOP_TIMEOUT, move || {
            if let Some(helper) = helper.upgrade() {
                helper.kill(reason);
            }
        });
    }

    /// The error for a request that the helper cannot answer because it has exited.
    pub(super) fn unavailable_fault(&self, exit: &ExitInfo) -> Fault {
        let what = if exit.expected { "was stopped" } else { &exit.summary };
        Fault::new(FaultKind::Unavailable, format!("the plugin {} {what}", self.output.label()))
    }
}

fn malformed(error: WireError) -> Fault {
    Fault::new(FaultKind::Malformed, error)
}
