//! Gamepad input. `devices` reads events from the system, `tracker` turns them into actions, and
//! [`Gamepads`] passes those to a listener.
//!
//! Every thread here sleeps until a device sends an event or a held direction repeats.

#[cfg_attr(target_os = "linux", path = "evdev.rs")]
#[cfg_attr(not(target_os = "linux"), path = "gilrs.rs")]
mod devices;
mod tracker;

pub use tracker::GamepadAction;

use parking_lot::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Once, Weak};
use std::time::Instant;
use tracker::PressTracker;

type Listener = dyn Fn(GamepadAction) + Send;

/// All connected gamepads, with one listener: the tab that last had the focus.
pub struct Gamepads {
    started: Once,
    listener: Mutex<Option<(usize, Box<Listener>)>>,
}

impl Default for Gamepads {
    fn default() -> Self {
        Self { started: Once::new(), listener: Mutex::default() }
    }
}

impl Gamepads {
    /// Makes `listener` the only listener, under `id`. The first call opens the devices.
    pub fn listen(self: &Arc<Self>, id: usize, listener: impl Fn(GamepadAction) + Send + 'static) {
        *self.listener.lock() = Some((id, Box::new(listener)));
        self.started.call_once(|| {
            let gamepads = Arc::downgrade(self);
            std::thread::spawn(move || forward_actions(&gamepads));
        });
    }

    pub fn stop_listening(&self, id: usize) {
        let mut listener = self.listener.lock();
        if listener.as_ref().is_some_and(|(current, _)| *current == id) {
            *listener = None;
        }
    }

    pub fn dispatch(&self, action: GamepadAction) {
        if let Some((_, listener)) = &*self.listener.lock() {
            listener(action);
        }
    }
}

/// Passes actions from the devices to `gamepads`, until it has been dropped.
fn forward_actions(gamepads: &Weak<Gamepads>) {
    let (sender, events) = channel();
    std::thread::spawn(move || devices::read(sender));
    let mut tracker = PressTracker::default();
    loop {
        let received = match tracker.due() {
            Some(due) => events.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => events.recv().map_err(RecvTimeoutError::from),
        };
        let action = match received {
            Ok(device_event) => tracker.handle(device_event, Instant::now()),
            Err(RecvTimeoutError::Timeout) => tracker.repeat(Instant::now()),
            Err(RecvTimeoutError::Disconnected) => return,
        };
        if let Some(action) = action {
            let Some(gamepads) = gamepads.upgrade() else { return };
            gamepads.dispatch(action);
        }
    }
}
