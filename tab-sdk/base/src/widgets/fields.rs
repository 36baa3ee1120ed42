//! Text and search fields.

use super::icons::paint_icon;
use crate::theme::{Colors, ROW_HEIGHT};
use egui::{
    Align2, Event, ImeEvent, Margin, Rect, Response, TextEdit, Ui, Vec2, output::IMEOutput, vec2,
};

fn field<'a>(text: &'a mut String, hint: &str, width: f32, left_margin: i8) -> TextEdit<'a> {
    TextEdit::singleline(text)
        .hint_text(hint.to_owned())
        .margin(Margin { left: left_margin, right: 8, top: 4, bottom: 4 })
        .align(Align2::LEFT_CENTER)
        .desired_width(width)
        .min_size(vec2(0.0, ROW_HEIGHT))
}

/// A single-line text field that fills the available width. `name` is its hint and its accessible
/// name.
pub fn text_field(ui: &mut Ui, name: &str, text: &mut String) -> Response {
    ui.add(field(text, name, f32::INFINITY, 8)).accessible_name(name)
}

/// A search box of the given width. Escape empties it.
pub fn search_field(ui: &mut Ui, name: &str, text: &mut String, width: f32) -> Response {
    let mut response = ui.add(field(text, name, width, 27)).accessible_name(name);
    let center = response.rect.left_center() + vec2(14.0, 0.0);
    paint_icon(ui.painter(), center, "search", 13.0, Colors::of(ui).text_subdued);
    if response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        text.clear();
        response.mark_changed();
    }
    response
}

/// Lets the user start a search by typing while a list has the focus, with an input method too.
///
/// Call this before drawing the field, in each frame in which typing should start a search. When it
/// returns true, give the field the focus, and the field receives that first key.
pub fn starts_typing(ui: &Ui) -> bool {
    // An input method only receives keys while the output has an IME area, so add an empty one.
    let rect = Rect::from_min_size(ui.next_widget_position(), Vec2::ZERO);
    let ime = IMEOutput {
        purpose: Default::default(),
        rect,
        cursor_rect: rect,
        should_interrupt_composition: false,
    };
    ui.output_mut(|output| output.ime = output.ime.or(Some(ime)));
    let is_typing = |event: &Event| match event {
        Event::Text(text) | Event::Ime(ImeEvent::Commit(text) | ImeEvent::Preedit { text, .. }) => {
            !text.trim().is_empty()
        }
        _ => false,
    };
    let starts = ui.input(|input| input.events.iter().any(is_typing));
    ui.plugin_or_default::<KeepComposing>().lock().0 |= starts;
    starts
}

/// Keeps an IME composition going for one frame. egui interrupts a composition when the focus
/// moves, which would lose the key that started the search.
#[derive(Default)]
struct KeepComposing(bool);

impl egui::Plugin for KeepComposing {
    fn debug_name(&self) -> &'static str {
        "typing into a list"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut egui::FullOutput) {
        if std::mem::take(&mut self.0)
            && let Some(ime) = &mut output.platform_output.ime
        {
            ime.should_interrupt_composition = false;
        }
    }
}
