//! The window. It draws what the host holds, and never waits long for a plugin.

mod app;
mod dialogs;
mod dock;
mod dock_ui;
mod inspector;
mod intent;
mod layout;
mod pages;
mod palette;
mod status_bar;
mod toasts;
mod view;

pub use app::App;

use crate::{
    host::{Host, Options},
    platform,
    snapshot::Snapshot,
};
use intent::Intent;
use std::{sync::Arc, time::Duration};
use tab_sdk::{Error, Result};

const TITLE: &str = "Tabshell";
const FIRST_SIZE: [f32; 2] = [1200.0, 780.0];

/// What the parts of the window share for one frame.
struct Pass<'a> {
    host: &'a Arc<Host>,
    snapshot: &'a Snapshot,
    /// Carried out when the frame has been drawn.
    intents: Vec<Intent>,
    /// How much longer this frame may wait for plugins.
    patience: Duration,
}

pub fn require_display() -> Result<()> {
    if platform::has_display() {
        return Ok(());
    }
    Err(Error::new(
        "there is no display to open a window on (DISPLAY and WAYLAND_DISPLAY are not set). \
         Start it from a desktop, or see `tabshell --help` for the commands that need none.",
    ))
}

/// Runs the window until it is closed. What `prepare` returns lives as long as the window.
pub fn open<T>(options: Options, prepare: impl FnOnce(&Arc<Host>) -> Result<T>) -> Result<()> {
    require_display()?;
    platform::keep_frame_buffers();
    let host = Host::start(Options { windowed: true, ..options });
    // Plugins are found and started while the system makes the window.
    let starting = {
        let host = host.clone();
        std::thread::spawn(move || App::new(host))
    };
    let _prepared = prepare(&host)?;

    let saved = layout::file(&host).read_or_report();
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../assets/icon.png"))?;
    let viewport = egui::ViewportBuilder::default()
        .with_title(TITLE)
        .with_app_id("tabshell")
        .with_icon(icon)
        .with_inner_size(saved.window_size().unwrap_or(FIRST_SIZE))
        .with_maximized(saved.maximized)
        .with_min_inner_size([480.0, 360.0]);
    let native = eframe::NativeOptions { viewport, ..Default::default() };
    let create = |creation: &eframe::CreationContext<'_>| {
        let app = starting.join().map_err(|_| "the app failed to start")?;
        app.attach(&creation.egui_ctx);
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    eframe::run_native(TITLE, native, Box::new(create)).map_err(|error| {
        Error::new(format!(
            "the window could not be opened: {error}. Check the display and its OpenGL driver."
        ))
    })
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }
}
