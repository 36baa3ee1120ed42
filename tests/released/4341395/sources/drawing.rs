use tab_sdk::{
    egui::{self, Color32, Response},
    services::Level,
    theme::{self, Colors},
    widgets::*,
};

fn draw(ui: &mut egui::Ui, text: &mut String, on: &mut bool) {
    let c = Colors::of(ui);
    let _: [Color32; 5] = [c.surface, c.surface_sunken, c.surface_raised, c.control, c.border];
    let _: [Color32; 5] = [c.control_hover, c.text_subdued, c.text, c.text_strong, c.accent];
    let _: [Color32; 4] = [c.accent_fill, c.accent_soft, c.on_accent, c.shadow];
    let _: [Color32; 3] = [c.success, c.warning, c.danger];
    let _: [f32; 3] = [theme::SPACING, theme::PADDING, theme::ROW_HEIGHT];
    let _: [u8; 2] = [theme::RADIUS, theme::WINDOW_RADIUS];
    let _: [Response; 15] = [
        button(ui, "x", "text"),
        primary_button(ui, "x", "text"),
        danger_button(ui, "x", "text"),
        icon_button(ui, "x", "name"),
        icon_toggle(ui, on, "x", "name"),
        segmented(ui, on, &[(true, "On")]),
        text_field(ui, "name", text),
        search_field(ui, "name", text, 100.0),
        heading(ui, "text"),
        section(ui, "text"),
        badge(ui, "text", c.text),
        list_row(ui, "name", false, |_: &mut egui::Ui| ()),
        show_icon(ui, "x", c.text),
        notice(ui, Level::Info, "text"),
        ui.label(icon("x").font(theme::bold(12.0))),
    ];
    let _: u8 = card(ui, |_| 1).inner + property(ui, "label", |_| 1);
    let _: egui::ModalResponse<u8> = dialog(ui.ctx(), "title", 100.0, |_| 1);
    let (name, color): (&'static str, Color32) = level_icon(Level::Error, &c);
    paint_icon(ui.painter(), egui::Pos2::ZERO, name, 14.0, color);
    empty_state(ui, "x", "title", "text", |_| ());
    error_state(ui, "title", "text", |_| ());
    loading_state(ui, "text");
}
