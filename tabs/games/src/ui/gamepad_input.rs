//! Translates gamepad actions into the equivalent key presses.

use super::dialogs::Dialog;
use super::focus;
use super::view_state::ViewState;
use crate::platform::{GamepadAction, Gamepads};
use parking_lot::Mutex;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_sdk::egui::{self, Event, FocusDirection, Key, Modifiers, Ui};

/// An action that waited this long for a frame was made while the tab was hidden, and is ignored.
const MAX_ACTION_AGE: Duration = Duration::from_secs(1);

/// One tab's subscription to the gamepads.
pub struct GamepadInput {
    gamepads: Arc<Gamepads>,
    context: egui::Context,
    pending: Arc<Mutex<Option<(GamepadAction, Instant)>>>,
}

impl GamepadInput {
    pub fn new(context: &egui::Context, gamepads: Arc<Gamepads>) -> Self {
        Self { gamepads, context: context.clone(), pending: Arc::default() }
    }

    /// Applies the pending action. Call it at the start of a frame, before any widget reads the
    /// input.
    pub fn apply_pending(&self, ui: &Ui, view: &mut ViewState, dialog: Option<&Dialog>) {
        let pending = self.pending.lock().take();
        // While another window has the focus, such as a game's, presses must not act here or cause
        // a repaint.
        if !ui.input(|input| input.focused) {
            return self.gamepads.stop_listening(self.id());
        }
        let slot = self.pending.clone();
        let window = self.context.clone();
        self.gamepads.listen(self.id(), move |action| {
            // A hidden tab never takes its pending action, so it requests only one repaint.
            if slot.lock().replace((action, Instant::now())).is_none() {
                window.request_repaint();
            }
        });
        let Some((action, _)) = pending.filter(|(_, time)| time.elapsed() < MAX_ACTION_AGE) else {
            return;
        };
        if dialog.is_some() || egui::Popup::is_any_open(ui) {
            apply_to_dialog(ui, action);
        } else {
            apply_to_game_list(ui, view, action);
        }
        ui.request_repaint();
    }

    fn id(&self) -> usize {
        Arc::as_ptr(&self.pending).addr()
    }
}

impl Drop for GamepadInput {
    fn drop(&mut self) {
        self.gamepads.stop_listening(self.id());
    }
}

fn apply_to_game_list(ui: &Ui, view: &mut ViewState, action: GamepadAction) {
    ui.memory_mut(|memory| memory.request_focus(focus::games_id()));
    match action {
        GamepadAction::Left => inject_key(ui, Key::ArrowLeft),
        GamepadAction::Right => inject_key(ui, Key::ArrowRight),
        GamepadAction::Up => inject_key(ui, Key::ArrowUp),
        GamepadAction::Down => inject_key(ui, Key::ArrowDown),
        GamepadAction::PageUp => inject_key(ui, Key::PageUp),
        GamepadAction::PageDown => inject_key(ui, Key::PageDown),
        GamepadAction::Accept => inject_key(ui, Key::Enter),
        GamepadAction::Back => view.details_closed = true,
        GamepadAction::Details => view.details_closed = !view.details_closed,
    }
}

fn apply_to_dialog(ui: &Ui, action: GamepadAction) {
    let step = |direction| ui.memory_mut(|memory| memory.move_focus(direction));
    match action {
        GamepadAction::Left | GamepadAction::Up => step(FocusDirection::Previous),
        GamepadAction::Right | GamepadAction::Down => step(FocusDirection::Next),
        GamepadAction::Accept => inject_key(ui, Key::Enter),
        GamepadAction::Back => inject_key(ui, Key::Escape),
        GamepadAction::PageUp | GamepadAction::PageDown | GamepadAction::Details => {}
    }
}

fn inject_key(ui: &Ui, key: Key) {
    let event = Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    ui.input_mut(|input| input.events.push(event));
}
