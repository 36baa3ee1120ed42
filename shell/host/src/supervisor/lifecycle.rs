//! Tracks a helper from its start to its exit, and lets other threads wait for each step.

use super::exit::{ExitInfo, KillReason};
use crate::platform;
use parking_lot::{Condvar, Mutex};
use std::{process::ExitStatus, sync::Arc, time::Duration};
use tab_protocol::{manifest::Manifest, message::Message};

/// Handles the messages that the supervisor does not handle itself. An error describes a protocol
/// violation, for which the helper is killed.
pub type Listener = Box<dyn FnMut(Message) -> Result<(), String> + Send>;

type ExitCallback = Box<dyn FnOnce(&ExitInfo) + Send>;

/// What a plugin says about itself in its first message.
#[derive(Clone)]
pub struct Hello {
    pub manifest: Arc<Manifest>,
    /// Whether the plugin may resolve contracts that it does not import.
    pub looks_up: bool,
}

/// The phases of a helper, in order. Only `Stopping` can be skipped.
#[derive(Default)]
enum Phase {
    #[default]
    Running,
    /// The host has asked the helper to stop.
    Stopping,
    /// The process has exited, and its remaining messages are being read.
    Draining {
        /// Whether the previous phase was `Stopping`.
        expected: bool,
    },
    /// Every message has been read, and the exit callback is running.
    Reporting(ExitInfo),
    /// The exit callback has returned.
    Finished(ExitInfo),
}

impl Phase {
    fn is_running(&self) -> bool {
        matches!(self, Self::Running)
    }

    fn is_process_alive(&self) -> bool {
        matches!(self, Self::Running | Self::Stopping)
    }

    fn exit_info(&self) -> Option<&ExitInfo> {
        match self {
            Self::Running | Self::Stopping | Self::Draining { .. } => None,
            Self::Reporting(exit) | Self::Finished(exit) => Some(exit),
        }
    }
}

/// The helper's first message. It is separate from [`Phase`], because the message may be read after
/// the process has exited.
#[derive(Default)]
enum Handshake {
    #[default]
    Pending,
    Loaded(Hello),
    LoadFailed(String),
}

/// What the caller of [`Lifecycle::begin_stopping`] must do.
pub enum StopAction {
    /// The plugin has loaded, so it can shut down in an orderly way.
    RequestShutdown,
    /// The plugin has not loaded, so it reads no messages.
    Kill,
    /// The helper is already stopping, or has exited.
    Nothing,
}

#[derive(Default)]
struct State {
    phase: Phase,
    handshake: Handshake,
    kill_reason: Option<KillReason>,
    /// Held here until the reader thread takes it.
    listener: Option<Listener>,
    on_exit: Option<ExitCallback>,
}

impl State {
    fn hello(&self) -> Option<&Hello> {
        match &self.handshake {
            Handshake::Loaded(hello) => Some(hello),
            Handshake::Pending | Handshake::LoadFailed(_) => None,
        }
    }

    fn describe_exit(&self, status: Option<ExitStatus>, last_lines: Vec<String>) -> ExitInfo {
        let load_error = match &self.handshake {
            Handshake::LoadFailed(error) => Some(error.clone()),
            Handshake::Pending | Handshake::Loaded(_) => None,
        };
        let summary = if let Some(reason) = &self.kill_reason {
            reason.to_string()
        } else if let Some(error) = &load_error {
            format!("could not be loaded: {error}")
        } else if let Some(status) = status {
            platform::describe_exit(status)
        } else {
            "ended".into()
        };
        ExitInfo {
            summary,
            kill_reason: self.kill_reason.clone(),
            load_error,
            last_lines,
            expected: matches!(self.phase, Phase::Draining { expected: true }),
            clean: status.is_some_and(|status| status.success()),
            killed_externally: self.kill_reason.is_none()
                && status.is_none_or(platform::was_ended_externally),
        }
    }
}

/// The state of one helper, shared between its threads and its users.
#[derive(Default)]
pub struct Lifecycle {
    /// No callback runs while this lock is held.
    state: Mutex<State>,
    changed: Condvar,
}

impl Lifecycle {
    pub fn record_hello(&self, hello: Hello) {
        self.update(|state| state.handshake = Handshake::Loaded(hello));
    }

    pub fn record_load_error(&self, error: String) {
        self.update(|state| state.handshake = Handshake::LoadFailed(error));
    }

    /// Returns the hello, or how the helper exited without one. Returns `None` on timeout.
    pub fn await_hello(&self, timeout: Duration) -> Option<Result<Hello, ExitInfo>> {
        let mut state = self.state.lock();
        let is_loading =
            |state: &mut State| state.hello().is_none() && state.phase.exit_info().is_none();
        self.changed.wait_while_for(&mut state, is_loading, timeout);
        match state.hello() {
            Some(hello) => Some(Ok(hello.clone())),
            None => state.phase.exit_info().cloned().map(Err),
        }
    }

    /// Passes `listener` to the reader thread, unless the helper is stopping or has exited.
    pub fn admit(&self, listener: Listener) {
        let mut state = self.state.lock();
        if state.phase.is_running() {
            state.listener = Some(listener);
            self.changed.notify_all();
        }
    }

    /// Waits for [`Self::admit`]. Returns `None` if the helper is stopped or exits first.
    pub fn await_listener(&self) -> Option<Listener> {
        let mut state = self.state.lock();
        let is_pending = |state: &mut State| state.listener.is_none() && state.phase.is_running();
        self.changed.wait_while(&mut state, is_pending);
        state.listener.take()
    }

    /// Marks the coming exit as expected, and returns how to bring it about.
    pub fn begin_stopping(&self) -> StopAction {
        self.update(|state| {
            if !state.phase.is_running() {
                return StopAction::Nothing;
            }
            state.phase = Phase::Stopping;
            if state.hello().is_some() { StopAction::RequestShutdown } else { StopAction::Kill }
        })
    }

    /// Keeps only the first reason, and ignores a kill that comes after the process has exited.
    pub fn record_kill(&self, reason: KillReason) {
        let mut state = self.state.lock();
        if state.phase.is_process_alive() {
            state.kill_reason.get_or_insert(reason);
        }
    }

    /// Call this once, as soon as the process has exited.
    pub fn record_process_exit(&self) {
        self.update(|state| {
            let expected = matches!(state.phase, Phase::Stopping);
            state.phase = Phase::Draining { expected };
        });
    }

    /// Publishes the exit, and runs the exit callback. Call this after
    /// [`Self::record_process_exit`], once all of the helper's messages have been read.
    pub fn finish(&self, status: Option<ExitStatus>, last_lines: Vec<String>) -> ExitInfo {
        let (exit, on_exit) = self.update(|state| {
            let exit = state.describe_exit(status, last_lines);
            state.phase = Phase::Reporting(exit.clone());
            (exit, state.on_exit.take())
        });
        if let Some(on_exit) = on_exit {
            on_exit(&exit);
        }
        self.update(|state| state.phase = Phase::Finished(exit.clone()));
        exit
    }

    pub fn exit_info(&self) -> Option<ExitInfo> {
        self.state.lock().phase.exit_info().cloned()
    }

    /// Waits until the helper has exited and its exit callback has returned.
    pub fn await_exit(&self, timeout: Duration) -> Option<ExitInfo> {
        let mut state = self.state.lock();
        let is_unfinished = |state: &mut State| !matches!(state.phase, Phase::Finished(_));
        self.changed.wait_while_for(&mut state, is_unfinished, timeout);
        state.phase.exit_info().cloned()
    }

    /// Sets the exit callback. If the helper has already exited, the callback runs at once.
    pub fn on_exit(&self, callback: impl FnOnce(&ExitInfo) + Send + 'static) {
        let mut state = self.state.lock();
        if let Some(exit) = state.phase.exit_info().cloned() {
            drop(state);
            callback(&exit);
        } else {
            state.on_exit = Some(Box::new(callback));
        }
    }

    /// Changes the state, and wakes the threads that wait on it.
    fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.state.lock());
        self.changed.notify_all();
        result
    }
}
