//! Handles egui's viewport commands. To egui, a tab is a window of its own.

use crate::{
    images::image_from_wire,
    logging::warn_unsupported,
    names::Names,
    output::{cursor_to_wire, ime_to_wire},
};
use egui::{
    CursorIcon, Event, IMEPurpose, RawInput, Rect, ScreenshotCallback,
    UserAttentionType as Attention, ViewportCommand, ViewportEvent, ViewportId, output::IMEOutput,
};
use std::sync::Arc;
use tab_protocol::frame::{Command, Frame, Image};

const ATTENTIONS: Names<Attention> = Names(&[
    (Attention::Informational, "informational"),
    (Attention::Critical, "critical"),
    (Attention::Reset, "reset"),
]);

/// The attention level with this name. An unknown name counts as informational.
pub fn attention_from_wire(level: &str) -> Attention {
    ATTENTIONS.value(level).unwrap_or(Attention::Informational)
}

/// The state of a tab's viewport, as its commands have set it.
#[derive(Default)]
pub struct Viewport {
    /// The tab's current title.
    pub title: String,
    /// Events that commands have caused, to be delivered in the next frame.
    events: Vec<Event>,
    /// Whether the tab has asked to close. Its next frame gets a close event, and may cancel.
    is_closing: bool,
    /// The callbacks that wait for a screenshot from the shell.
    screenshots: Vec<ScreenshotCallback>,
    hides_cursor: bool,
    allows_ime: bool,
    ime_rect: Option<Rect>,
    ime_purpose: IMEPurpose,
}

impl Viewport {
    /// Creates the viewport of a tab with this title.
    pub fn new(title: &str) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds the events that the previous frame's commands have caused.
    pub fn add_pending_events(&mut self, input: &mut RawInput) {
        input.events.append(&mut self.events);
        if self.is_closing {
            input.viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
        }
    }

    /// Passes a screenshot to every callback that waits for one.
    pub fn deliver_screenshot(&mut self, image: &Image) {
        let Some(image) = image_from_wire(image).map(Arc::new) else { return };
        for callback in self.screenshots.drain(..) {
            callback.complete(image.clone());
        }
    }

    /// Applies a frame's commands, and adds to `frame` those that the shell must perform.
    pub fn apply_commands(&mut self, commands: Vec<ViewportCommand>, frame: &mut Frame) {
        if std::mem::take(&mut self.is_closing) && !commands.contains(&ViewportCommand::CancelClose)
        {
            frame.commands.push(Command::Close);
        }
        frame.commands.extend(commands.into_iter().filter_map(|command| self.apply(command)));
        if self.is_closing || !self.events.is_empty() {
            frame.repaint_after_ms = Some(0);
        }
        if self.hides_cursor {
            frame.cursor = cursor_to_wire(CursorIcon::None);
        }
        if self.allows_ime && frame.ime.is_none() {
            let rect = self.ime_rect.unwrap_or(Rect::ZERO);
            let purpose = self.ime_purpose;
            let ime =
                IMEOutput { purpose, rect, cursor_rect: rect, should_interrupt_composition: false };
            frame.ime = Some(ime_to_wire(ime));
        }
    }

    /// Applies one command. Returns a command for the shell if the shell must perform it.
    fn apply(&mut self, command: ViewportCommand) -> Option<Command> {
        match command {
            ViewportCommand::Title(text) if text != self.title => {
                self.title.clone_from(&text);
                return Some(Command::Title { text });
            }
            ViewportCommand::RequestUserAttention(level) => {
                return Some(Command::Attention { level: ATTENTIONS.name(level) });
            }
            ViewportCommand::Screenshot(callback) => {
                self.screenshots.push(callback);
                return Some(Command::Screenshot);
            }
            ViewportCommand::RequestPaste => return Some(Command::RequestPaste),
            ViewportCommand::RequestCopy => self.events.push(Event::Copy),
            ViewportCommand::RequestCut => self.events.push(Event::Cut),
            ViewportCommand::Close => self.is_closing = true,
            ViewportCommand::CursorVisible(visible) => self.hides_cursor = !visible,
            ViewportCommand::IMEAllowed(allowed) => self.allows_ime = allowed,
            ViewportCommand::IMERect(rect) => self.ime_rect = Some(rect),
            ViewportCommand::IMEPurpose(purpose) => self.ime_purpose = purpose,
            ViewportCommand::Title(_) | ViewportCommand::CancelClose => {}
            // These are unsupported, because the window belongs to the user and other tabs share
            // it.
            ViewportCommand::Transparent(_)
            | ViewportCommand::Visible(_)
            | ViewportCommand::StartDrag
            | ViewportCommand::OuterPosition(_)
            | ViewportCommand::InnerSize(_)
            | ViewportCommand::MinInnerSize(_)
            | ViewportCommand::MaxInnerSize(_)
            | ViewportCommand::ResizeIncrements(_)
            | ViewportCommand::BeginResize(_)
            | ViewportCommand::Resizable(_)
            | ViewportCommand::EnableButtons { .. }
            | ViewportCommand::Minimized(_)
            | ViewportCommand::Maximized(_)
            | ViewportCommand::Fullscreen(_)
            | ViewportCommand::SetMonitor(_)
            | ViewportCommand::Decorations(_)
            | ViewportCommand::WindowLevel(_)
            | ViewportCommand::Icon(_)
            | ViewportCommand::Focus
            | ViewportCommand::SetTheme(_)
            | ViewportCommand::ContentProtected(_)
            | ViewportCommand::CursorPosition(_)
            | ViewportCommand::CursorGrab(_)
            | ViewportCommand::MousePassthrough(_)
            | ViewportCommand::RequestPaintWhileHidden => {
                let text = format!("{command:?}");
                let name = text.split(['(', ' ']).next().unwrap_or_default();
                warn_unsupported(&format!("ViewportCommand::{name}"));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tab_closes_a_frame_after_it_asks_to_unless_that_frame_cancels() {
        for (next_commands, closes) in [(vec![], true), (vec![ViewportCommand::CancelClose], false)]
        {
            let mut viewport = Viewport::default();
            let mut input = RawInput::default();
            let mut frame = Frame::default();
            viewport.apply_commands(vec![ViewportCommand::Close], &mut frame);
            assert!(frame.commands.is_empty() && frame.repaint_after_ms == Some(0));
            viewport.add_pending_events(&mut input);
            assert!(input.viewport().close_requested());
            viewport.apply_commands(next_commands, &mut frame);
            assert_eq!(matches!(frame.commands[..], [Command::Close]), closes);
        }
    }
}
