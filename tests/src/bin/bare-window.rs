//! The benchmarks' baseline: an eframe window with no shell. It shows a label on a green page. Given
//! the name of a page, it draws that page where a tab would be.

#[path = "../../fixtures/pages_ui.rs"]
mod pages_ui;

fn main() -> eframe::Result {
    let viewport = egui::ViewportBuilder::default().with_inner_size([1200.0, 780.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let name = std::env::args().nth(1);
    let mut page = pages_ui::Page::default();
    eframe::run_ui_native("Bare", options, move |ui, _| match &name {
        Some(name) => {
            let tab = ui.max_rect().with_min_y(32.0).with_max_y(751.0);
            page.show(&mut ui.new_child(egui::UiBuilder::new().max_rect(tab)), name);
        }
        None => {
            ui.painter().rect_filled(ui.max_rect(), 0, egui::Color32::GREEN);
            ui.label("Hello");
        }
    })
}
