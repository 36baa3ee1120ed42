//! How far a helper has come, from its start to its end.

use parking_lot::{Condvar, Mutex};
use std::{process::ExitStatus, sync::Arc, time::Duration};
use tab_protocol::{manifest::Manifest, message::Message};

/// Takes the messages that the helper does not answer by itself. An error names a breach.
pub type Listener = Box<dyn FnMut(Message) -> Result<(), String> + Send>;

type OnEnd = Box<dyn FnOnce(&ExitInfo) + Send>;

#[derive(Clone)]
pub struct Hello {
    pub manifest: Arc<Manifest>,
    /// Whether it may resolve contracts that it does not import.
    pub looks_up: bool,
}

#[derive(Clone, Debug)]
pub struct ExitInfo {
    /// Completes the sentence "it ...".
    pub summary: String,
    /// Why the helper could not load the library, if that was it.
    pub refusal: Option<String>,
    pub last_lines: Vec<String>,
    /// It was asked to stop.
    pub expected: bool,
    /// It ended by itself, with status 0.
    pub clean: bool,
    /// Something outside it ended it, so the ending says nothing about the plugin.
    pub imposed: bool,
}

#[derive(Default)]
struct State {
    hello: Option<Hello>,
    refusal: Option<String>,
    listener: Option<Listener>,
    killed_because: Option<String>,
    stopping: bool,
    exited: bool,
    ending: Option<ExitInfo>,
    on_end: Option<OnEnd>,
    /// `on_end` has returned.
    is_over: bool,
}

#[derive(Default)]
pub struct Lifecycle {
    /// Guards all of it. No callback runs under it.
    state: Mutex<State>,
    changed: Condvar,
}

impl Lifecycle {
    pub fn greet(&self, hello: Hello) {
        self.change(|state| state.hello = Some(hello));
    }

    pub fn refuse(&self, reason: String) {
        self.change(|state| state.refusal = Some(reason));
    }

    /// The hello, or how the helper ended without one. `None` if neither came in time.
    pub fn await_hello(&self, limit: Duration) -> Option<Result<Hello, ExitInfo>> {
        let mut state = self.state.lock();
        let is_silent = |state: &mut State| state.hello.is_none() && state.ending.is_none();
        self.changed.wait_while_for(&mut state, is_silent, limit);
        state.hello.clone().map(Ok).or_else(|| state.ending.clone().map(Err))
    }

    pub fn admit(&self, listener: Listener) {
        let mut listener = Some(listener);
        self.change(|state| {
            state.listener = listener.take_if(|_| !state.stopping && !state.exited)
        });
    }

    /// `None` if the helper is stopped, or ends, without having been admitted.
    pub fn await_listener(&self) -> Option<Listener> {
        let mut state = self.state.lock();
        let is_undecided =
            |state: &mut State| state.listener.is_none() && !state.stopping && !state.exited;
        self.changed.wait_while(&mut state, is_undecided);
        state.listener.take()
    }

    /// Returns whether it has said hello, or `None` if it is on its way out already.
    pub fn begin_stopping(&self) -> Option<bool> {
        self.change(|state| {
            let is_new = !state.exited && !std::mem::replace(&mut state.stopping, true);
            is_new.then_some(state.hello.is_some())
        })
    }

    /// The first reason counts, and none once the process has ended by itself.
    pub fn note_kill(&self, reason: &str) {
        let mut state = self.state.lock();
        if !state.exited {
            state.killed_because.get_or_insert_with(|| reason.into());
        }
    }

    pub fn note_exit(&self) {
        self.change(|state| state.exited = true);
    }

    /// Call it once all that the helper sent has been read.
    pub fn end(&self, status: Option<ExitStatus>, last_lines: Vec<String>) -> ExitInfo {
        let (ending, on_end) = self.change(|state| {
            let refused = state.refusal.as_ref().map(|why| format!("could not be loaded: {why}"));
            let exit = status.map(crate::platform::describe_exit);
            let summary = state.killed_because.clone().or(refused).or(exit);
            let ending = ExitInfo {
                summary: summary.unwrap_or_else(|| "ended".into()),
                refusal: state.refusal.clone(),
                last_lines,
                expected: state.stopping,
                clean: status.is_some_and(|status| status.success()),
                imposed: state.killed_because.is_none()
                    && status.is_none_or(crate::platform::was_ended_externally),
            };
            (state.ending.insert(ending).clone(), state.on_end.take())
        });
        if let Some(on_end) = on_end {
            on_end(&ending);
        }
        self.change(|state| state.is_over = true);
        ending
    }

    pub fn ending(&self) -> Option<ExitInfo> {
        self.state.lock().ending.clone()
    }

    pub fn await_ending(&self, limit: Duration) -> Option<ExitInfo> {
        let mut state = self.state.lock();
        self.changed.wait_while_for(&mut state, |state| !state.is_over, limit);
        state.ending.clone()
    }

    pub fn on_end(&self, callback: impl FnOnce(&ExitInfo) + Send + 'static) {
        let mut state = self.state.lock();
        let Some(ending) = state.ending.clone() else {
            return state.on_end = Some(Box::new(callback));
        };
        drop(state);
        callback(&ending);
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.state.lock());
        self.changed.notify_all();
        result
    }
}
