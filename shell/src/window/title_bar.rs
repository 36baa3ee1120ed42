//! Draws the window's title bar and resizable edges, on desktops where winit's cannot be used.

use egui::{
    Align, Align2, CursorIcon, Frame, Id, Layout, Panel, Rect, ResizeDirection, Sense, Ui,
    ViewportCommand,
};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

const HEIGHT: f32 = 30.0;
const EDGE: i8 = 4;
/// How far from a corner an edge resizes both ways.
const CORNER: f32 = 20.0;

pub fn around(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let window = ui.max_rect();
    let fill = Colors::of(ui).surface_sunken;
    let is_maximized = ui.input(|input| input.viewport().maximized == Some(true));
    ui.painter().rect_filled(window, 0, fill);
    let inside = window.shrink(if is_maximized { 0.0 } else { EDGE.into() });
    resize_by_edges(ui, window, inside);
    let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(inside));
    ui.painter().rect_filled(inside, 0, Colors::of(&ui).surface);
    let panel = Panel::top("title bar").frame(Frame::NONE.fill(fill)).show_separator_line(false);
    panel.resizable(false).exact_size(HEIGHT).show(&mut ui, |ui| bar(ui, title, is_maximized));
    contents(&mut ui);
}

fn bar(ui: &mut Ui, title: &str, is_maximized: bool) {
    let grip = ui.interact(ui.max_rect(), Id::unique("title"), Sense::CLICK | Sense::DRAG);
    let font = theme::bold(12.0);
    let color = Colors::of(ui).text_strong;
    ui.painter().text(grip.rect.center(), Align2::CENTER_CENTER, title, font, color);
    if grip.double_clicked() {
        ui.send_viewport_cmd(ViewportCommand::Maximized(!is_maximized));
    } else if grip.drag_started() {
        ui.send_viewport_cmd(ViewportCommand::StartDrag);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let size = if is_maximized { "Restore window" } else { "Maximise window" };
        for (icon, name, command) in [
            ("x", "Close window", ViewportCommand::Close),
            ("square", size, ViewportCommand::Maximized(!is_maximized)),
            ("minus", "Minimise window", ViewportCommand::Minimized(true)),
        ] {
            if widgets::icon_button(ui, icon, name).clicked() {
                ui.send_viewport_cmd(command);
            }
        }
    });
}

fn resize_by_edges(ui: &Ui, window: Rect, inside: Rect) {
    use {CursorIcon::*, ResizeDirection::*};
    let Some(at) = ui.pointer_hover_pos().filter(|at| !inside.contains(*at)) else { return };
    let middle = window.shrink(CORNER);
    let side = |at: f32, range: egui::Rangef| i8::from(at > range.max) - i8::from(at < range.min);
    let (direction, cursor) = match (side(at.x, middle.x_range()), side(at.y, middle.y_range())) {
        (-1, -1) => (NorthWest, ResizeNorthWest),
        (-1, 0) => (West, ResizeWest),
        (-1, _) => (SouthWest, ResizeSouthWest),
        (0, -1) => (North, ResizeNorth),
        (0, _) => (South, ResizeSouth),
        (_, -1) => (NorthEast, ResizeNorthEast),
        (_, 0) => (East, ResizeEast),
        _ => (SouthEast, ResizeSouthEast),
    };
    ui.set_cursor_icon(cursor);
    if ui.input(|input| input.pointer.primary_pressed()) {
        ui.send_viewport_cmd(ViewportCommand::BeginResize(direction));
    }
}
