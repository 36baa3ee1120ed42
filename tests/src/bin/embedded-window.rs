//! For the benchmarks: an eframe host like the `eframe_host` example, with one tab of the size and
//! position that it has in the shell. It takes a folder of plugins and the tab's id.

fn main() -> tab_sdk::Result<()> {
    tab_host::run_helper_if_asked();
    let arguments: Vec<_> = std::env::args().collect();
    let host =
        tab_host::Host::builder("embedded").folder(&arguments[1]).tune_allocator().start()?;
    let mut plugins = tab_widgets::PluginUi::new(host);
    let viewport = egui::ViewportBuilder::default().with_inner_size([1200.0, 780.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    Ok(eframe::run_ui_native("Embedded", options, move |ui, _| {
        if let Some(tab) = plugins.tabs().iter().find(|tab| tab.id == arguments[2]) {
            ui.put(ui.max_rect().with_min_y(32.0).with_max_y(751.0), plugins.tab(tab));
        }
        plugins.finish_frame(ui);
    })?)
}
