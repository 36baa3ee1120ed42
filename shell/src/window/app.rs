//! The window's contents, and the handling of the user's intents.

use super::{
    commands,
    dock::{AvailableTab, Dock},
    dock_ui,
    layout::{self, Layout},
    pages::SettingsPage,
    palette::Palette,
    status_bar,
};
use std::{sync::Arc, time::Duration};
use tab_host::{
    catalog,
    composition::find_tab,
    host::Host,
    ids::{PLUGINS_PAGE, SETTINGS_PAGE},
    store::ThemeChoice,
    ui_queue::UiRequest,
};
use tab_sdk::theme;
use tab_widgets::{
    FrameContext, Graphics, Intent, SnapshotCache,
    dialogs::Dialogs,
    file_input,
    inspector::Inspector,
    inspector::TabPresence,
    plugin_actions,
    tab_view::{self, TabViews},
    toasts::Toasts,
};

/// The longest that one frame waits for all plugins together.
const FRAME_TIMEOUT: Duration = Duration::from_millis(5);
/// The first frame may wait longer, as the window is not visible yet and tabs are loading fonts.
const FIRST_FRAME_TIMEOUT: Duration = Duration::from_millis(30);
/// A first start waits this long for the probes, so that its tabs appear together.
const STARTUP_PROBE_TIMEOUT: Duration = Duration::from_millis(150);
const SAVE_DELAY: Duration = Duration::from_millis(300);

/// Everything in the window. Tests draw it with `egui_kittest` in place of eframe.
pub struct App {
    host: Arc<Host>,
    snapshots: SnapshotCache,
    dock: Dock,
    views: TabViews,
    inspector: Inspector,
    settings: SettingsPage,
    palette: Option<Palette>,
    dialogs: Dialogs,
    toasts: Toasts,
    dark: Option<bool>,
    layout: Layout,
    pub graphics: Graphics,
    /// On a first start, the first tab stays in front as others arrive, until the user acts.
    is_untouched: bool,
}

impl App {
    /// Finds the plugins, and starts those whose tabs will be on screen.
    pub fn new(host: Arc<Host>) -> Self {
        host.rescan_and_probe_within(STARTUP_PROBE_TIMEOUT);
        let layout = layout::file(&host).read_or_report();
        let mut app = Self {
            snapshots: SnapshotCache::new(&host),
            dock: Dock::new(layout.panes.clone(), layout.known.clone()),
            views: TabViews::default(),
            inspector: Inspector::new(layout.inspector),
            settings: SettingsPage::default(),
            palette: None,
            dialogs: Dialogs::default(),
            toasts: Toasts::default(),
            dark: None,
            graphics: Graphics::default(),
            is_untouched: layout.known.is_empty(),
            layout,
            host,
        };
        app.list_tabs();
        for key in app.dock.visible() {
            app.views.prepare(&app.host, key);
        }
        app
    }

    /// Call it once, before the first frame.
    pub fn attach(&self, context: &egui::Context) {
        theme::install_fonts(context);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        if let Some(zoom) = self.layout.zoom {
            set_zoom(context, zoom);
        }
        context.add_plugin(file_input::FilePaste::default());
        let context = context.clone();
        self.host.waker().attach(move |delay| context.request_repaint_after(delay));
    }

    /// How many plugin tabs have a frame on screen.
    pub fn tabs_drawn(&self) -> usize {
        self.dock.visible().filter(|key| self.views.is_drawn(key)).count()
    }

    /// Whether the inspector's graph, as it was last drawn, has every change to the plugins so far.
    pub fn is_graph_up_to_date(&self) -> bool {
        self.snapshots.is_up_to_date(&self.host) && !self.inspector.is_laying_out()
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        let context = ui.ctx().clone();
        ui.accesskit_node_builder(egui::accesskit_root_id(), |node| {
            node.set_label(&*self.host.app().title)
        });
        self.sync_theme(ui);
        tab_view::end_activation_on_input(&context, &self.host);
        self.sync_with_host(&context);
        // Keys that switch tabs act at once, so that what is typed next goes to the right one.
        if !self.dialogs.is_open() {
            for intent in commands::from_keys(&context) {
                self.handle_intent(&context, intent);
            }
        }

        let mut frame_context = FrameContext {
            host: &self.host,
            snapshot: self.snapshots.get(),
            intents: Vec::new(),
            graphics: self.graphics,
            wait_budget: if context.cumulative_pass_nr() == 0 {
                FIRST_FRAME_TIMEOUT
            } else {
                FRAME_TIMEOUT
            },
        };
        status_bar::show(ui, &mut frame_context, &mut self.toasts, self.inspector.is_panel_open);
        self.inspector.show(ui, &mut frame_context);
        egui::CentralPanel::no_frame().show(ui, |ui| {
            dock_ui::show(
                ui,
                &mut frame_context,
                &mut self.dock,
                &mut self.views,
                &mut self.settings,
                &mut self.inspector,
            );
        });
        let above_status_bar =
            context.content_rect().right_bottom() - egui::vec2(0.0, status_bar::HEIGHT);
        self.toasts.show(&context, above_status_bar, &mut frame_context);
        self.dialogs.show(&context, &mut frame_context);
        file_input::show_drop_hint(&context);
        if let Some(palette) = &mut self.palette
            && !palette.show(&context, &mut frame_context, &self.dock)
        {
            self.palette = None;
            self.views.refocus();
            context.request_repaint();
        }

        for intent in frame_context.intents {
            self.handle_intent(&context, intent);
            context.request_repaint();
        }
        context.tessellation_options_mut(|options| {
            options.coarse_tessellation_culling = self.views.is_culling_worthwhile();
        });
        self.views.end_frame(|key| self.dock.path_of(key).is_some());
        self.save_layout(&context);
    }

    fn sync_theme(&mut self, ui: &mut egui::Ui) {
        let dark = match self.host.plugin_table().settings.theme {
            ThemeChoice::System => ui.system_theme() != Some(egui::Theme::Light),
            choice => choice == ThemeChoice::Dark,
        };
        if self.dark.replace(dark) != Some(dark) {
            theme::apply(ui, theme::tokens(dark));
            ui.set_style(ui.global_style());
        }
    }

    fn sync_with_host(&mut self, context: &egui::Context) {
        let key = tab_widgets::inspector::tab_key();
        let inspector_tab = if self.dock.visible().any(|visible| visible.part == key.part) {
            TabPresence::Visible
        } else if self.dock.path_of(&key).is_some() {
            TabPresence::Hidden
        } else {
            TabPresence::Closed
        };
        self.inspector.begin_frame(context, &self.host, inspector_tab);
        let shows_instances = self.inspector.is_on_screen()
            || self.dock.visible().any(|key| key.part == PLUGINS_PAGE);
        self.is_untouched &=
            !context.input(|input| input.pointer.any_down() || !input.keys_down.is_empty());
        let is_revised = if shows_instances {
            self.snapshots.follow_instances(&self.host)
        } else {
            self.snapshots.follow_plugins(&self.host)
        };
        if is_revised {
            self.list_tabs();
        }
        // Background work starts after the first frame, so that it does not delay that.
        if context.cumulative_pass_nr() == 1 {
            self.host.start_background_work();
            tab_host::host::from_index::updates::start_checks(&self.host);
        }
        for request in self.host.ui_queue().take_requests() {
            match request {
                UiRequest::Open { tab, location } => {
                    self.handle_intent(context, Intent::Open { tab, location })
                }
                UiRequest::OpenInBackground { tab, location } => {
                    if let Some((key, location)) = self.dock.open_in_background(&tab).zip(location)
                    {
                        self.views.navigate(key, location);
                    }
                }
                UiRequest::AskPath(prompt) => self.dialogs.ask_path(prompt),
                UiRequest::ConfirmInstall(file) => self.dialogs.confirm_install(&self.host, file),
            }
        }
        // Other dropped files go on to a tab.
        let libraries: Vec<_> = context.input_mut(|input| {
            input
                .raw
                .dropped_files
                .extract_if(.., |file| catalog::is_library_name(file.path()))
                .collect()
        });
        for file in libraries {
            self.dialogs.confirm_install(&self.host, file.path().into());
        }
    }

    fn list_tabs(&mut self) {
        let tabs = AvailableTab::all(&self.host, false);
        let sections = AvailableTab::all(&self.host, true);
        self.views.update(
            tabs.iter().chain(&sections).filter_map(|available_tab| available_tab.export.clone()),
        );
        self.dock.update(tabs);
        self.settings.sections = sections;
        if self.is_untouched {
            self.dock.activate_nth(0);
        }
    }

    fn handle_intent(&mut self, context: &egui::Context, intent: Intent) {
        let host = &self.host;
        let active = self.dock.active();
        self.is_untouched = false;
        let Some(intent) = plugin_actions::carry_out(intent, host, &mut self.dialogs) else {
            return;
        };
        match intent {
            Intent::Open { tab, location } => {
                let Ok(part) = find_tab(host.container(), &tab) else { return };
                let key = self.dock.open(&part);
                match location {
                    Some(plugin) if part == SETTINGS_PAGE => self.settings.select(&plugin),
                    Some(plugin) if part == PLUGINS_PAGE && host.plugin(&plugin).is_some() => {
                        self.dialogs.show_access(plugin)
                    }
                    Some(location) => self.views.navigate(key, location),
                    None => {}
                }
            }
            Intent::OpenAnother(part) => self.dock.open_another(&part),
            Intent::Close(key) => {
                if let Some(key) = key.or(active) {
                    self.dock.close(&key);
                }
            }
            Intent::Split(key, side) => {
                if let Some(key) = key.or(active) {
                    let side = match side {
                        tab_widgets::SplitSide::Right => egui_dock::Split::Right,
                        tab_widgets::SplitSide::Below => egui_dock::Split::Below,
                    };
                    self.dock.split(&key, side);
                }
            }
            Intent::Reopen => self.dock.reopen(),
            Intent::CycleTabs(step) => self.dock.cycle(step),
            Intent::ActivateNth(at) => self.dock.activate_nth(at),
            Intent::TogglePalette => self.palette = self.palette.is_none().then(Palette::default),
            Intent::ToggleInspector => self.inspector.is_panel_open = !self.inspector.is_panel_open,
            Intent::Inspect(part) => self.inspector.reveal(part),
            Intent::SetTheme(theme) => host
                .spawn_reporting_errors("The theme was not saved", move |host| {
                    host.change_settings(move |settings| settings.theme = theme)
                }),
            Intent::SetZoom(zoom) => set_zoom(context, zoom),
            // `plugin_actions` has carried out the others.
            _ => {}
        }
    }

    /// Saves soon after each change, since the app may be killed without warning.
    fn save_layout(&mut self, context: &egui::Context) {
        let zoom = context.zoom_factor();
        let maximized = context.input(|input| input.viewport().maximized == Some(true));
        let size = if maximized {
            self.layout.size
        } else {
            Some((context.viewport_rect().size() * zoom).round().into())
        };
        let panes = self.dock.panes();
        let old = &self.layout;
        if (size, maximized, Some(zoom), self.inspector.is_panel_open)
            != (old.size, old.maximized, old.zoom, old.inspector)
            || panes != old.panes
        {
            self.layout = Layout {
                size,
                maximized,
                zoom: Some(zoom),
                inspector: self.inspector.is_panel_open,
                panes,
                known: self.dock.known.clone(),
            };
            // Safe mode leaves the layout as the user had it.
            if !self.host.is_safe_mode() {
                self.host.save_later(layout::file(&self.host), SAVE_DELAY, self.layout.clone());
            }
        }
    }
}

fn set_zoom(context: &egui::Context, zoom: f32) {
    context.set_zoom_factor((zoom.clamp(0.5, 3.0) * 10.0).round() / 10.0);
}
