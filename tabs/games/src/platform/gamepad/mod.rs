//! Gamepads. Every thread here sleeps until a device reports or a held direction repeats.

#[cfg_attr(target_os = "linux", path = "evdev.rs")]
#[cfg_attr(not(target_os = "linux"), path = "gilrs.rs")]
mod devices;
mod signal;

pub use signal::Press;

use parking_lot::Mutex;
use signal::Presses;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Once};
use std::time::Instant;

type Listener = dyn Fn(Press) + Send;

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
    /// Sends presses to `listener` from now on. The first call opens the devices.
    pub fn listen(self: &Arc<Self>, id: usize, listener: impl Fn(Press) + Send + 'static) {
        *self.listener.lock() = Some((id, Box::new(listener)));
        self.started.call_once(|| {
            let gamepads = Arc::downgrade(self);
            std::thread::spawn(move || {
                relay(|press| gamepads.upgrade().map(|all| all.press(press)).is_some())
            });
        });
    }

    pub fn stop_listening(&self, id: usize) {
        self.listener.lock().take_if(|(current, _)| *current == id);
    }

    pub fn press(&self, press: Press) {
        if let Some((_, listener)) = &*self.listener.lock() {
            listener(press);
        }
    }
}

/// Until `deliver` returns false.
fn relay(deliver: impl Fn(Press) -> bool) {
    let (sender, signals) = channel();
    std::thread::spawn(move || devices::read(sender));
    let mut presses = Presses::default();
    loop {
        let received = match presses.due() {
            Some(due) => signals.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => signals.recv().map_err(RecvTimeoutError::from),
        };
        let press = match received {
            Ok(signal) => presses.take(signal, Instant::now()),
            Err(RecvTimeoutError::Timeout) => presses.repeat(Instant::now()),
            Err(RecvTimeoutError::Disconnected) => return,
        };
        if press.is_some_and(|press| !deliver(press)) {
            return;
        }
    }
}
