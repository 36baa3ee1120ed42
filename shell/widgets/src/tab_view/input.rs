//! Decides which of the window's input belongs to a tab, and moves the keyboard focus in and out.

use super::accessibility::Nodes;
use egui::{
    Event, EventFilter, FocusDirection, Id, Key, Modifiers, Pos2, Rect, Response, Sense, Ui,
};
use tab_bridge::{action_to_wire, event_to_wire};
use tab_protocol::input::{Direction, InputEvent};

/// Input that may wait for a slow tab. More is dropped.
const MAX_QUEUED: usize = 10_000;

#[derive(Clone, Copy)]
pub struct FocusState {
    pub is_active: bool,
    /// It became the active tab in this frame.
    pub activated: bool,
    /// Files that are dropped now are for it.
    pub takes_files: bool,
}

#[derive(Default)]
pub struct InputRouter {
    queue: Vec<InputEvent>,
    hovering: bool,
    /// A bit for each button that went down inside and has not come up. The tab keeps the pointer.
    held: u8,
    has_focus: bool,
    /// The focus was given to the tab as a whole, not by the Tab key.
    took_focus: bool,
    /// A dialog took the focus, and will give it back.
    is_interrupted: bool,
    last_tab_key: Option<Direction>,
    leaving: Option<Direction>,
    modifiers: Modifiers,
}

pub fn hovered_files(ui: &Ui, standing: FocusState) -> Vec<String> {
    ui.input(|input| {
        let paths = input.raw.hovered_files.iter().filter_map(|file| file.path.as_ref());
        let paths =
            paths.filter(|path| standing.takes_files && !tab_host::catalog::is_library_name(path));
        paths.map(|path| path.to_string_lossy().into_owned()).collect()
    })
}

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

    /// The input for one frame. egui acts on some events only as a frame ends, so what has piled up
    /// behind one of those waits for the next frame.
    pub fn take(&mut self) -> Vec<InputEvent> {
        let (mut has_text, mut has_press, mut is_over) = (false, false, false);
        let fits = |event: &&InputEvent| {
            let must_wait = is_over
                || match event {
                    // A click takes the focus from a field before that reads the frame's text.
                    InputEvent::PointerButton { .. } => has_text,
                    // A drag must take hold of its widget before the pointer leaves that.
                    InputEvent::PointerMoved { .. } => has_press,
                    _ => false,
                };
            match event {
                InputEvent::Text { .. } => has_text = true,
                InputEvent::PointerButton { pressed, .. } => {
                    (has_press, is_over) = (true, !pressed)
                }
                InputEvent::Key { key, pressed: true, .. } => {
                    is_over = key == "Tab" || key == "Enter"
                }
                _ => {}
            }
            !must_wait
        };
        let count = self.queue.iter().take_while(fits).count();
        self.queue.drain(..count).collect()
    }

    pub fn has_pointer(&self) -> bool {
        self.hovering
    }

    /// The tab's own focus has run past its first or last widget.
    pub fn leave(&mut self, ui: &Ui, direction: Direction) {
        self.leaving = Some(direction);
        ui.request_repaint();
    }

    /// The tab is out of sight. It hears of that when it is next drawn.
    pub fn hide(&mut self) {
        self.held = 0;
        self.set_hovering(false);
    }

    /// To the window, the whole tab is one widget, which keeps every key while it has the focus.
    pub fn interact(&mut self, ui: &Ui, rect: Rect, id: Id, standing: FocusState) -> Response {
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
        let is_reachable = is_reachable(ui);
        ui.memory_mut(|memory| {
            if let Some(direction) = self.leaving.take().filter(|_| memory.has_focus(id)) {
                memory.move_focus(if direction == Direction::Next {
                    FocusDirection::Next
                } else {
                    FocusDirection::Previous
                });
            }
            let is_unclaimed =
                standing.is_active && is_typing && tab_key.is_none() && memory.focused().is_none();
            if is_reachable && (standing.activated || is_unclaimed) {
                memory.request_focus(id);
                self.took_focus = true;
            }
        });
        ui.interact(rect, id, Sense::click_and_drag())
    }

    pub fn collect(
        &mut self,
        ui: &Ui,
        response: &Response,
        standing: FocusState,
        nodes: Option<&Nodes>,
    ) {
        let (events, modifiers) = ui.input(|input| (input.events.clone(), input.modifiers));
        let (rect, id) = (response.rect, response.id);
        let is_inside = |pos: Pos2| {
            rect.contains(pos)
                && is_reachable(ui)
                && !ui.dragging_something_else(id)
                && ui.layer_id_at(pos).is_none_or(|layer| layer == ui.layer_id())
        };
        let action = |event: &Event| match event {
            Event::AccessKitActionRequest(request) => {
                action_to_wire(request, |node| nodes?.own_id(node))
            }
            _ => None,
        };
        let is_press = |event: &Event| matches!(event, Event::PointerButton { pos, pressed: true, .. } if is_inside(*pos));
        if events.iter().any(|event| is_press(event) || action(event).is_some()) {
            response.request_focus();
            self.took_focus = true;
        }
        let entered_by_key = self.follow_focus(ui, id);

        for event in &events {
            let is_wanted = match event {
                Event::PointerMoved(pos) => self.set_hovering(self.held != 0 || is_inside(*pos)),
                Event::PointerButton { pos, button, pressed, .. } => {
                    let bit = 1 << *button as u8;
                    let is_wanted = if *pressed {
                        self.set_hovering(self.held != 0 || is_inside(*pos))
                    } else {
                        self.held & bit != 0
                    };
                    self.held =
                        if *pressed && is_wanted { self.held | bit } else { self.held & !bit };
                    is_wanted
                }
                Event::PointerGone => self.set_hovering(false),
                Event::Touch { pos, .. } | Event::MiddleClickPaste { pos, .. } => {
                    self.held != 0 || is_inside(*pos)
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
            let wire =
                action(event).or_else(|| is_wanted.then(|| event_to_wire(event, rect.min))?);
            if let Some(event) = wire {
                self.push(event);
            }
        }
        // A dialog or the tab itself may have moved under a pointer that stands still.
        let pointer = ui.input(|input| input.pointer.hover_pos()).filter(|pos| is_inside(*pos));
        if self.held == 0
            && pointer.is_some() != self.hovering
            && self.set_hovering(pointer.is_some())
        {
            self.queue
                .extend(pointer.and_then(|pos| event_to_wire(&Event::PointerMoved(pos), rect.min)));
        }
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.queue.extend(event_to_wire(&Event::ModifiersChanged(modifiers), rect.min));
        }
        if standing.takes_files {
            for file in ui.input(|input| input.raw.dropped_files.clone()) {
                self.push(InputEvent::FileDropped {
                    path: file.path().to_string_lossy().into_owned(),
                });
            }
        }
    }

    /// Returns whether the Tab key has just brought the focus here.
    fn follow_focus(&mut self, ui: &Ui, id: Id) -> bool {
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
        let (had_focus, took_focus) = (
            std::mem::replace(&mut self.has_focus, has_focus),
            std::mem::take(&mut self.took_focus),
        );
        if has_focus == had_focus {
            return false;
        }
        // egui accepts the filter only from the frame after.
        ui.request_repaint();
        let is_interrupted = !has_focus && !is_reachable(ui);
        let took_focus = std::mem::replace(&mut self.is_interrupted, is_interrupted) || took_focus;
        if !has_focus {
            self.push(InputEvent::FocusLost);
        } else if !took_focus {
            self.push(InputEvent::FocusEntered {
                direction: self.last_tab_key.unwrap_or(Direction::Next),
            });
        }
        has_focus && !took_focus
    }

    fn set_hovering(&mut self, hovering: bool) -> bool {
        if std::mem::replace(&mut self.hovering, hovering) && !hovering {
            self.push(InputEvent::PointerGone);
        }
        hovering
    }
}

pub fn is_reachable(ui: &Ui) -> bool {
    ui.memory(|memory| memory.allows_interaction(ui.layer_id()))
}
