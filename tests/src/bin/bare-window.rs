//! The least that eframe can do, for the start-up benchmark: a label on a green page.

fn main() -> eframe::Result {
    let viewport = egui::ViewportBuilder::default().with_inner_size([1200.0, 780.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    eframe::run_ui_native("Bare", options, |ui, _| {
        ui.painter().rect_filled(ui.max_rect(), 0, egui::Color32::GREEN);
        ui.label("Hello");
    })
}
