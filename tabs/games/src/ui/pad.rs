//! A gamepad's presses, as the keys that do the same.

use super::focus;
use super::view::View;
use crate::platform::{Gamepads, Press};
use parking_lot::Mutex;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_sdk::egui::{self, Event, FocusDirection, Key, Modifiers, Ui};

/// A press that no frame took in this time was made while the tab was out of sight.
const FRESH: Duration = Duration::from_secs(1);

pub struct Pad {
    gamepads: Arc<Gamepads>,
    context: egui::Context,
    waiting: Arc<Mutex<Option<(Press, Instant)>>>,
}

impl Pad {
    pub fn new(context: &egui::Context, gamepads: Arc<Gamepads>) -> Self {
        Self { gamepads, context: context.clone(), waiting: Arc::default() }
    }

    /// Call it first in a frame.
    pub fn feed(&self, ui: &Ui, view: &mut View, in_dialog: bool) {
        let waiting = self.waiting.lock().take();
        // While a game has the focus, its player's presses must neither act nor wake the window.
        if !ui.input(|input| input.focused) {
            return self.gamepads.stop_listening(self.id());
        }
        let (slot, window) = (self.waiting.clone(), self.context.clone());
        self.gamepads.listen(self.id(), move |press| {
            // A tab that is out of sight never takes the first, and so is woken only once.
            if slot.lock().replace((press, Instant::now())).is_none() {
                window.request_repaint();
            }
        });
        let Some((press, _)) = waiting.filter(|(_, time)| time.elapsed() < FRESH) else {
            return;
        };
        if in_dialog || egui::Popup::is_any_open(ui) {
            among_buttons(ui, press);
        } else {
            among_games(ui, view, press);
        }
        ui.request_repaint();
    }

    fn id(&self) -> usize {
        Arc::as_ptr(&self.waiting).addr()
    }
}

impl Drop for Pad {
    fn drop(&mut self) {
        self.gamepads.stop_listening(self.id());
    }
}

fn among_games(ui: &Ui, view: &mut View, press: Press) {
    ui.memory_mut(|memory| memory.request_focus(focus::games_id()));
    match press {
        Press::Left => push(ui, Key::ArrowLeft),
        Press::Right => push(ui, Key::ArrowRight),
        Press::Up => push(ui, Key::ArrowUp),
        Press::Down => push(ui, Key::ArrowDown),
        Press::PageUp => push(ui, Key::PageUp),
        Press::PageDown => push(ui, Key::PageDown),
        Press::Accept => push(ui, Key::Enter),
        Press::Back => view.details_closed = true,
        Press::Details => view.details_closed ^= true,
    }
}

fn among_buttons(ui: &Ui, press: Press) {
    let step = |direction| ui.memory_mut(|memory| memory.move_focus(direction));
    match press {
        Press::Left | Press::Up => step(FocusDirection::Previous),
        Press::Right | Press::Down => step(FocusDirection::Next),
        Press::Accept => push(ui, Key::Enter),
        Press::Back => push(ui, Key::Escape),
        Press::PageUp | Press::PageDown | Press::Details => {}
    }
}

fn push(ui: &Ui, key: Key) {
    let event = Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    ui.input_mut(|input| input.events.push(event));
}
