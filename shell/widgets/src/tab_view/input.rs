//! Decides which of the window's input belongs to a tab, and moves the keyboard focus in and out.

use super::{accessibility::AccessibilityTree, input_batch::batch_len};
use egui::{
    Event, EventFilter, FocusDirection, Id, Key, Modifiers, PointerButton, Pos2, Rect, Response,
    Sense, Ui,
};
use tab_bridge::{action_to_wire, event_to_wire};
use tab_protocol::input::{Direction, InputEvent};

/// The most events that may be queued for a slow tab. Further events are dropped.
const MAX_QUEUED: usize = 10_000;

/// Whether a tab is the target of the keyboard and of dropped files in this frame.
#[derive(Clone, Copy)]
pub struct FocusState {
    pub is_active: bool,
    /// Whether the tab became the active tab in this frame.
    pub just_activated: bool,
    /// Whether files that are dropped in this frame go to the tab.
    pub takes_files: bool,
}

/// Picks one tab's events out of the window's input, and queues them until the next frame request.
#[derive(Default)]
pub struct InputRouter {
    queue: Vec<InputEvent>,
    hovering: bool,
    /// One bit for each button that was pressed inside the tab and is still down. While any is set,
    /// the tab captures the pointer.
    held_buttons: u8,
    has_focus: bool,
    /// Whether the tab has just got the focus by some means other than the Tab key.
    took_focus_directly: bool,
    /// Whether a dialog has taken the focus, and will give it back.
    is_interrupted: bool,
    last_tab_key: Option<Direction>,
    /// The direction in which the focus is about to leave the tab.
    leaving: Option<Direction>,
    modifiers: Modifiers,
}

/// The paths that are being dragged over the tab, except for plugins, which the shell installs.
pub fn hovered_files(ui: &Ui, focus: FocusState) -> Vec<String> {
    if !focus.takes_files {
        return Vec::new();
    }
    ui.input(|input| {
        let paths = input.raw.hovered_files.iter().filter_map(|file| file.path.as_ref());
        let paths = paths.filter(|path| !tab_host::catalog::is_library_name(path));
        paths.map(|path| path.to_string_lossy().into_owned()).collect()
    })
}

fn button_bit(button: PointerButton) -> u8 {
    1 << button as u8
}

/// The direction in which `event` moves the focus, if it is a press of the Tab key.
fn tab_key(event: &Event) -> Option<Direction> {
    let Event::Key { key: Key::Tab, pressed: true, modifiers, .. } = event else { return None };
    Some(if modifiers.shift { Direction::Previous } else { Direction::Next })
}

impl InputRouter {
    pub fn push(&mut self, event: InputEvent) {
        if self.queue.len() < MAX_QUEUED {
            self.queue.push(event);
        }
    }

    pub fn has_events(&self) -> bool {
        !self.queue.is_empty()
    }

    pub fn queued(&self) -> &[InputEvent] {
        &self.queue
    }

    /// Removes and returns the input for one frame. The rest stays queued.
    pub fn take(&mut self) -> Vec<InputEvent> {
        let count = batch_len(&self.queue);
        self.queue.drain(..count).collect()
    }

    pub fn has_pointer(&self) -> bool {
        self.hovering
    }

    /// Call this when the focus inside the tab has moved past its first or last widget.
    pub fn leave(&mut self, ui: &Ui, direction: Direction) {
        self.leaving = Some(direction);
        ui.request_repaint();
    }

    /// Call this when the tab is not visible. The tab learns that the pointer has gone when it is
    /// next drawn.
    pub fn hide(&mut self) {
        self.held_buttons = 0;
        self.set_hovering(false);
    }

    /// Adds the tab to the window as a single widget, which receives every key while it has the
    /// focus.
    pub fn interact(&mut self, ui: &Ui, rect: Rect, id: Id, focus: FocusState) -> Response {
        let (tab_key, is_typing) = ui.input(|input| {
            let is_key = |event: &Event| {
                matches!(
                    event,
                    Event::Key { pressed: true, .. }
                        | Event::Text(_)
                        | Event::Paste(_)
                        | Event::PasteImage(_)
                )
            };
            (input.events.iter().find_map(tab_key), input.events.iter().any(is_key))
        });
        self.last_tab_key = tab_key.or(self.last_tab_key);
        let allows_interaction = allows_interaction(ui);
        ui.memory_mut(|memory| {
            if let Some(direction) = self.leaving.take()
                && memory.has_focus(id)
            {
                memory.move_focus(if direction == Direction::Next {
                    FocusDirection::Next
                } else {
                    FocusDirection::Previous
                });
            }
            let is_unclaimed =
                focus.is_active && is_typing && tab_key.is_none() && memory.focused().is_none();
            if allows_interaction && (focus.just_activated || is_unclaimed) {
                memory.request_focus(id);
                self.took_focus_directly = true;
            }
        });
        ui.interact(rect, id, Sense::click_and_drag())
    }

    /// Queues the events of this frame that belong to the tab.
    pub fn collect(
        &mut self,
        ui: &Ui,
        response: &Response,
        focus: FocusState,
        nodes: Option<&AccessibilityTree>,
    ) {
        let (events, modifiers) = ui.input(|input| (input.events.clone(), input.modifiers));
        let rect = response.rect;
        let id = response.id;
        let is_inside = |pos: Pos2| {
            rect.contains(pos)
                && allows_interaction(ui)
                && !ui.dragging_something_else(id)
                && ui.layer_id_at(pos).is_none_or(|layer| layer == ui.layer_id())
        };
        let action = |event: &Event| match event {
            Event::AccessKitActionRequest(request) => {
                action_to_wire(request, |node| nodes?.plugin_node_id(node))
            }
            _ => None,
        };
        let is_press = |event: &Event| match event {
            Event::PointerButton { pos, pressed: true, .. } => is_inside(*pos),
            _ => false,
        };
        if events.iter().any(|event| is_press(event) || action(event).is_some()) {
            response.request_focus();
            self.took_focus_directly = true;
        }
        let entered_by_key = self.update_focus(ui, id);

        for event in &events {
            let is_wanted = match event {
                Event::PointerMoved(pos) => {
                    self.set_hovering(self.held_buttons != 0 || is_inside(*pos))
                }
                Event::PointerButton { pos, button, pressed: true, .. } => {
                    let is_wanted = self.set_hovering(self.held_buttons != 0 || is_inside(*pos));
                    if is_wanted {
                        self.held_buttons |= button_bit(*button);
                    }
                    is_wanted
                }
                Event::PointerButton { button, pressed: false, .. } => {
                    let was_held = self.held_buttons & button_bit(*button) != 0;
                    self.held_buttons &= !button_bit(*button);
                    was_held
                }
                Event::PointerGone => self.set_hovering(false),
                Event::Touch { pos, .. } | Event::MiddleClickPaste { pos, .. } => {
                    self.held_buttons != 0 || is_inside(*pos)
                }
                Event::MouseMoved(_)
                | Event::MouseWheel { .. }
                | Event::Zoom(_)
                | Event::Rotate(_) => self.hovering,
                Event::ModifiersChanged(modifiers) => {
                    std::mem::replace(&mut self.modifiers, *modifiers) != *modifiers
                }
                event => self.has_focus && !(entered_by_key && tab_key(event).is_some()),
            };
            if let Some(action) = action(event) {
                self.push(action);
            } else if is_wanted && let Some(event) = event_to_wire(event, rect.min) {
                self.push(event);
            }
        }
        // The hover state can change without a pointer event, if a dialog or the tab itself has
        // moved.
        let pointer = ui.input(|input| input.pointer.hover_pos()).filter(|pos| is_inside(*pos));
        if self.held_buttons == 0
            && pointer.is_some() != self.hovering
            && self.set_hovering(pointer.is_some())
        {
            self.queue
                .extend(pointer.and_then(|pos| event_to_wire(&Event::PointerMoved(pos), rect.min)));
        }
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.queue.extend(event_to_wire(&Event::ModifiersChanged(modifiers), rect.min));
        }
        if focus.takes_files {
            self.collect_dropped_files(ui);
        }
    }

    fn collect_dropped_files(&mut self, ui: &Ui) {
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            let path = file.path().to_string_lossy().into_owned();
            self.push(InputEvent::FileDropped { path });
        }
    }

    /// Tells the tab when it gains or loses the focus. Returns whether the Tab key has just moved
    /// the focus into the tab.
    fn update_focus(&mut self, ui: &Ui, id: Id) -> bool {
        let has_focus = ui.memory_mut(|memory| {
            let all_keys = EventFilter {
                tab: true,
                horizontal_arrows: true,
                vertical_arrows: true,
                escape: true,
            };
            memory.set_focus_lock_filter(id, all_keys);
            memory.has_focus(id)
        });
        let had_focus = std::mem::replace(&mut self.has_focus, has_focus);
        let took_focus_directly = std::mem::take(&mut self.took_focus_directly);
        if has_focus == had_focus {
            return false;
        }
        // egui accepts the focus lock filter only from the next frame on.
        ui.request_repaint();
        let is_interrupted = !has_focus && !allows_interaction(ui);
        let took_focus_directly =
            std::mem::replace(&mut self.is_interrupted, is_interrupted) || took_focus_directly;
        if !has_focus {
            self.push(InputEvent::FocusLost);
        } else if !took_focus_directly {
            self.push(InputEvent::FocusEntered {
                direction: self.last_tab_key.unwrap_or(Direction::Next),
            });
        }
        has_focus && !took_focus_directly
    }

    /// Tells the tab if the pointer has left it. Returns `hovering`.
    fn set_hovering(&mut self, hovering: bool) -> bool {
        if std::mem::replace(&mut self.hovering, hovering) && !hovering {
            self.push(InputEvent::PointerGone);
        }
        hovering
    }
}

/// Whether `ui` can take input, which it cannot behind a modal dialog.
pub fn allows_interaction(ui: &Ui) -> bool {
    ui.memory(|memory| memory.allows_interaction(ui.layer_id()))
}
