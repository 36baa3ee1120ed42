//! The inspector's panel or tab: its toolbar, its details pane and the current view.

use super::{
    calls, details, diagnostics_cache::DiagnosticsCache, drop_down::drop_down, graph, log, parts,
    problems, process_monitor::ProcessMonitor, processes, search::Search, timeline, view::View,
};
use crate::{FrameContext, Intent, TabKey};
use egui::{Frame, Margin, Panel, Ui};
use std::sync::Arc;
use tab_host::{host::Host, ids::INSPECTOR_PAGE};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

/// A narrower inspector lists its views in a drop-down.
const MIN_WIDTH_FOR_BUTTONS: f32 = 680.0;

/// Whether the inspector has a tab of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum TabPresence {
    Closed,
    /// The inspector's tab is open behind another tab.
    Hidden,
    Visible,
}

/// The state of the inspector, which is shown in a bottom panel or in a tab.
pub struct Inspector {
    /// Whether the panel is open. If the inspector also has a tab, the panel takes precedence.
    pub is_panel_open: bool,
    is_tab_visible: bool,
    /// Whether the user can move it between the panel and a tab. In another app, it has neither.
    pub is_movable: bool,
    view: View,
    maximized: bool,
    search: String,
    /// The id of the selected part.
    selected: Option<String>,
    graph: graph::GraphView,
    calls: calls::CallsView,
    monitor: ProcessMonitor,
    log: log::LogView,
    cache: DiagnosticsCache,
}

/// The key of the inspector's own tab.
pub fn tab_key() -> TabKey {
    TabKey { part: INSPECTOR_PAGE.into(), copy: 1 }
}

impl Inspector {
    pub fn new(show_panel: bool) -> Self {
        Self {
            is_panel_open: show_panel,
            is_tab_visible: false,
            is_movable: true,
            view: View::Graph,
            maximized: false,
            search: String::new(),
            selected: None,
            graph: graph::GraphView::default(),
            calls: calls::CallsView::default(),
            monitor: ProcessMonitor::default(),
            log: log::LogView::default(),
            cache: DiagnosticsCache::default(),
        }
    }

    pub fn is_on_screen(&self) -> bool {
        self.is_panel_open || self.is_tab_visible
    }

    /// Call this first in every frame. The inspector records calls and frames even while it is
    /// behind another tab, so that the user can switch to a slow tab and use it.
    pub fn begin_frame(&mut self, context: &egui::Context, host: &Host, tab: TabPresence) {
        self.is_tab_visible = tab == TabPresence::Visible;
        let is_inspecting = self.is_panel_open || tab != TabPresence::Closed;
        host.diagnostics().tracer.set_inspected(is_inspecting);
        if is_inspecting {
            if context.input(|input| !input.events.is_empty()) {
                self.monitor.record_input();
            }
            self.monitor.record_frames(&host.plugin_table());
        } else {
            self.monitor.stop_sampling();
        }
    }

    /// Whether the graph waits for a new layout, and so shows an old one or none.
    pub fn is_laying_out(&self) -> bool {
        self.graph.is_laying_out()
    }

    /// Opens the inspector on `part` in the graph, or on the Problems view if `part` is `None`.
    pub fn reveal(&mut self, part: Option<String>) {
        self.is_panel_open |= !self.is_tab_visible;
        self.search.clear();
        self.view = if part.is_some() { View::Graph } else { View::Problems };
        self.graph.should_reveal_selection = part.is_some();
        self.selected = part.or(self.selected.take());
    }

    /// Shows the panel, if it is open.
    pub fn show(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
        if !self.is_panel_open {
            return;
        }
        let colors = Colors::of(ui);
        let available = (ui.available_height() - 33.0).max(120.0);
        let panel = if self.maximized {
            Panel::bottom("whole inspector").resizable(false).exact_size(available)
        } else {
            Panel::bottom("inspector")
                .resizable(true)
                .default_size(available * 0.52)
                .size_range(120.0..=available)
        };
        panel
            .frame(Frame::NONE.fill(colors.surface))
            .show(ui, |ui| self.contents(ui, frame_context));
    }

    /// Shows the contents of the inspector's tab.
    pub fn show_tab(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
        if !self.is_panel_open {
            return self.contents(ui, frame_context);
        }
        widgets::empty_state(ui, "workflow", "The inspector is in the panel", "", |ui| {
            if widgets::button(ui, "", "Show it here").clicked() {
                frame_context.intents.push(Intent::ToggleInspector);
            }
        });
    }

    fn contents(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
        frame_context.host.waker().listen_for_inspector();
        let bar =
            Frame::NONE.fill(Colors::of(ui).surface_sunken).inner_margin(Margin::symmetric(8, 4));
        Panel::top("inspector bar")
            .frame(bar)
            .resizable(false)
            .show(ui, |ui| self.toolbar(ui, frame_context));
        self.cache.refresh(ui, frame_context.host.diagnostics(), self.view);
        let selected = self.selected.as_deref().and_then(|id| frame_context.snapshot.part(id));
        if let Some(part) = selected
            && matches!(self.view, View::Graph | View::Parts)
        {
            let width = ui.available_width();
            let pane = Panel::right("details").frame(Frame::NONE.inner_margin(theme::PADDING));
            let pane = pane.default_size(360.0).size_range(220.0..=(width * 0.45).max(220.0));
            pane.show(ui, |ui| details::show(ui, frame_context, part, &mut self.selected));
        }
        egui::CentralPanel::no_frame().show(ui, |ui| self.body(ui, frame_context));
    }

    fn toolbar(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
        let problems = match frame_context.snapshot.problems.len() {
            0 => "Problems".into(),
            count => format!("Problems ({count})"),
        };
        let views = [
            (View::Graph, "Graph"),
            (View::Parts, "Parts"),
            (View::Problems, problems.as_str()),
            (View::Timeline, "Timeline"),
            (View::Calls, "Calls"),
            (View::Processes, "Processes"),
            (View::Log, "Log"),
        ];
        ui.horizontal(|ui| {
            if ui.available_width() >= MIN_WIDTH_FOR_BUTTONS {
                widgets::segmented(ui, &mut self.view, &views);
            } else {
                let chosen =
                    views.iter().find(|view| view.0 == self.view).map_or("", |view| view.1);
                drop_down(ui, "The inspector's view", chosen, |ui| {
                    for (view, name) in views {
                        ui.selectable_value(&mut self.view, view, name);
                    }
                });
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                self.panel_buttons(ui, frame_context);
                let width = (ui.available_width() - 8.0).min(200.0);
                if width > 60.0 {
                    ui.visuals_mut().text_edit_bg_color = Some(Colors::of(ui).control);
                    widgets::search_field(ui, "Filter", &mut self.search, width);
                }
            });
        });
    }

    fn panel_buttons(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
        if self.is_panel_open {
            if widgets::icon_button(ui, "x", "Close inspector").clicked() {
                frame_context.intents.push(Intent::ToggleInspector);
            }
            widgets::icon_toggle(ui, &mut self.maximized, "maximize-2", "Fill the window");
            if widgets::icon_button(ui, "panel-top", "Move to a tab").clicked() {
                frame_context
                    .intents
                    .extend([Intent::ToggleInspector, Intent::open(INSPECTOR_PAGE)]);
            }
        } else if self.is_movable
            && widgets::icon_button(ui, "panel-bottom", "Move to the panel").clicked()
        {
            frame_context.intents.extend([Intent::ToggleInspector, Intent::Close(Some(tab_key()))]);
        }
        if frame_context.host.diagnostics().tracer.is_recording() {
            widgets::badge(ui, "Recording", Colors::of(ui).danger);
        }
    }

    fn body(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
        let search = Search::new(&self.search);
        let cache = &self.cache;
        match self.view {
            View::Graph => {
                self.graph.show(ui, frame_context, &search, &cache.calls, &mut self.selected)
            }
            View::Parts => parts::show(ui, frame_context.snapshot, &search, &mut self.selected),
            View::Problems => problems::show(ui, frame_context, &search),
            View::Timeline => timeline::show(ui, &cache.timeline, &search),
            View::Calls => self.calls.show(ui, frame_context, cache, &search),
            View::Processes => {
                let host = Arc::downgrade(frame_context.host);
                self.monitor.keep_sampling(move || Some(host.upgrade()?.plugin_table()));
                processes::show(ui, &frame_context.snapshot.plugins, &self.monitor, &search);
            }
            View::Log => self.log.show(ui, &cache.logs, &search),
        }
    }
}
