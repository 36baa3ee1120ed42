//! Viewport commands. To egui, a tab is a window of its own.

use super::{Names, logging::unsupported, output::ime_to_wire, picture_from_wire};
use egui::{
    CursorIcon, Event, IMEPurpose, RawInput, Rect, ScreenshotCallback,
    UserAttentionType as Attention, ViewportCommand as Egui, ViewportEvent, ViewportId,
    output::IMEOutput,
};
use std::sync::Arc;
use tab_protocol::frame::{Command, Frame, Image};

const ATTENTIONS: Names<Attention> = Names(&[
    (Attention::Informational, "informational"),
    (Attention::Critical, "critical"),
    (Attention::Reset, "reset"),
]);

pub fn attention_from_wire(level: &str) -> Attention {
    ATTENTIONS.value(level).unwrap_or(Attention::Informational)
}

/// What commands have set, and what they still wait for.
#[derive(Default)]
pub struct Viewport {
    pub title: String,
    /// For the next frame.
    events: Vec<Event>,
    /// The next frame hears that the tab is to close, and may cancel that.
    is_closing: bool,
    screenshots: Vec<ScreenshotCallback>,
    hides_cursor: bool,
    allows_ime: bool,
    ime_rect: Option<Rect>,
    ime_purpose: IMEPurpose,
}

impl Viewport {
    pub fn new(title: &str) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds what the last frame's commands have caused.
    pub fn prepare(&mut self, input: &mut RawInput) {
        input.events.append(&mut self.events);
        if self.is_closing {
            input.viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
        }
    }

    pub fn deliver_screenshot(&mut self, image: &Image) {
        let Some(image) = picture_from_wire(image).map(Arc::new) else { return };
        for callback in self.screenshots.drain(..) {
            callback.complete(image.clone());
        }
    }

    pub fn carry_out(&mut self, commands: Vec<Egui>, frame: &mut Frame) {
        if std::mem::take(&mut self.is_closing) && !commands.contains(&Egui::CancelClose) {
            frame.commands.push(Command::Close);
        }
        frame.commands.extend(commands.into_iter().filter_map(|command| self.apply(command)));
        if self.is_closing || !self.events.is_empty() {
            frame.repaint_after_ms = Some(0);
        }
        if self.hides_cursor {
            frame.cursor = super::output::cursor_to_wire(CursorIcon::None);
        }
        if self.allows_ime && frame.ime.is_none() {
            let (rect, purpose) = (self.ime_rect.unwrap_or(Rect::ZERO), self.ime_purpose);
            let ime =
                IMEOutput { purpose, rect, cursor_rect: rect, should_interrupt_composition: false };
            frame.ime = Some(ime_to_wire(ime));
        }
    }

    /// Returns what is left for the shell to do.
    fn apply(&mut self, command: Egui) -> Option<Command> {
        match command {
            Egui::Title(text) if text != self.title => {
                self.title.clone_from(&text);
                return Some(Command::Title { text });
            }
            Egui::RequestUserAttention(level) => {
                return Some(Command::Attention { level: ATTENTIONS.name(level) });
            }
            Egui::Screenshot(callback) => {
                self.screenshots.push(callback);
                return Some(Command::Screenshot);
            }
            Egui::RequestPaste => return Some(Command::RequestPaste),
            Egui::RequestCopy => self.events.push(Event::Copy),
            Egui::RequestCut => self.events.push(Event::Cut),
            Egui::Close => self.is_closing = true,
            Egui::CursorVisible(visible) => self.hides_cursor = !visible,
            Egui::IMEAllowed(allowed) => self.allows_ime = allowed,
            Egui::IMERect(rect) => self.ime_rect = Some(rect),
            Egui::IMEPurpose(purpose) => self.ime_purpose = purpose,
            Egui::Title(_) | Egui::CancelClose => {}
            // The window is the user's, and other tabs share it.
            Egui::Transparent(_)
            | Egui::Visible(_)
            | Egui::StartDrag
            | Egui::OuterPosition(_)
            | Egui::InnerSize(_)
            | Egui::MinInnerSize(_)
            | Egui::MaxInnerSize(_)
            | Egui::ResizeIncrements(_)
            | Egui::BeginResize(_)
            | Egui::Resizable(_)
            | Egui::EnableButtons { .. }
            | Egui::Minimized(_)
            | Egui::Maximized(_)
            | Egui::Fullscreen(_)
            | Egui::SetMonitor(_)
            | Egui::Decorations(_)
            | Egui::WindowLevel(_)
            | Egui::Icon(_)
            | Egui::Focus
            | Egui::SetTheme(_)
            | Egui::ContentProtected(_)
            | Egui::CursorPosition(_)
            | Egui::CursorGrab(_)
            | Egui::MousePassthrough(_)
            | Egui::RequestPaintWhileHidden => {
                let text = format!("{command:?}");
                let name = text.split(['(', ' ']).next().unwrap_or_default();
                unsupported(&format!("ViewportCommand::{name}"));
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
        for (answer, closes) in [(vec![], true), (vec![Egui::CancelClose], false)] {
            let (mut viewport, mut input) = (Viewport::default(), RawInput::default());
            let mut frame = Frame::default();
            viewport.carry_out(vec![Egui::Close], &mut frame);
            assert!(frame.commands.is_empty() && frame.repaint_after_ms == Some(0));
            viewport.prepare(&mut input);
            assert!(input.viewport().close_requested());
            viewport.carry_out(answer, &mut frame);
            assert_eq!(matches!(frame.commands[..], [Command::Close]), closes);
        }
    }
}
