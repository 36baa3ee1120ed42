//! A small editor. Plugins read its document, add panels to it, and add export formats.
//!
//! Usage: `eframe_host FOLDER`

mod editor;

use editor::{SharedText, contracts::*};
use std::sync::Arc;
use tab_sdk::{Error, Result, compose::Lazy};
use tab_widgets::{PluginUi, Request};

fn main() -> Result<()> {
    tab_host::run_helper_if_asked();
    let folder = std::env::args_os().nth(1).ok_or(Error::new("usage: eframe_host FOLDER"))?;
    let document = Arc::new(SharedText::new("Hello, plugins"));
    let builder = tab_host::Host::builder("acme-editor").folder(folder).tune_allocator();
    let host = builder.export::<dyn Document>(document.clone()).start()?;
    let formats = host.container().get_many::<Lazy<dyn Format>>()?;
    let mut plugins = PluginUi::new(host);
    let mut shows_plugins = false;

    Ok(eframe::run_ui_native("Acme Editor", Default::default(), move |ui, _| {
        for tab in plugins.tabs() {
            let panel = egui::Panel::right(&tab.id).default_size(260.0);
            panel.show(ui, |ui| ui.add(plugins.tab(&tab)));
        }
        egui::CentralPanel::default().show(ui, |ui| {
            let mut text = document.text.lock().unwrap();
            ui.horizontal(|ui| {
                formats.iter().for_each(|format| copy_button(ui, format, &text));
                ui.toggle_value(&mut shows_plugins, "Plugins");
            });
            if ui.add_sized(ui.available_size(), egui::TextEdit::multiline(&mut *text)).changed() {
                document.changed.emit(());
            }
        });
        let window = egui::Window::new("Plugins").open(&mut shows_plugins);
        window.default_size([560.0, 400.0]).show(ui, |ui| ui.add(plugins.plugins_page()));
        shows_plugins |= plugins.finish_frame(ui).contains(&Request::ShowPluginsPage);
    })?)
}

fn copy_button(ui: &mut egui::Ui, format: Lazy<dyn Format>, text: &str) {
    if ui.button(format!("Copy as {}", format.metadata().text("title").unwrap_or("?"))).clicked() {
        let context = ui.ctx().clone();
        let text = text.to_owned();
        // A call waits for its plugin, so it must not be made while drawing.
        std::thread::spawn(move || {
            match format.get().map_err(Error::from).and_then(|format| format.convert(&text)) {
                Ok(converted) => context.copy_text(converted),
                Err(error) => eprintln!("{error}"),
            }
            context.request_repaint();
        });
    }
}
