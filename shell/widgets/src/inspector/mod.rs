//! The inspector: a live view of the snapshot and the journal. Closed, it does nothing at all.

mod activity;
mod calls;
mod details;
mod graph;
mod parts;
mod problems;
mod processes;
mod save;
mod table;
mod vitals;

use crate::{FrameContext, Intent, TabKey};
use egui::{Color32, Frame, Margin, Panel, Ui};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};
use tab_host::{
    diagnostics::{CallKey, CallStats, LogLine, Span, TimelineEvent},
    host::Host,
    ids::INSPECTOR_PAGE,
    snapshot::PartState,
};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

/// A narrower inspector lists its views in a drop-down.
const WIDE: f32 = 680.0;

#[derive(Clone, Copy, PartialEq)]
enum View {
    Graph,
    Parts,
    Problems,
    Timeline,
    Calls,
    Processes,
    Log,
}

/// A copy of what the journal holds, for the view on screen. Copying it every frame would be waste.
#[derive(Default)]
struct Recent {
    taken: Option<(View, Instant)>,
    calls: Vec<(CallKey, CallStats)>,
    timeline: Vec<TimelineEvent>,
    logs: Vec<LogLine>,
    spans: Vec<Arc<Span>>,
}

/// Whether the inspector has a tab of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum TabPresence {
    Closed,
    /// It is open behind another tab.
    Hidden,
    Visible,
}

pub struct Inspector {
    /// Whether its panel is open. It may also have a tab, which the panel goes ahead of.
    pub open: bool,
    is_tab_visible: bool,
    view: View,
    maximized: bool,
    search: String,
    selected: Option<String>,
    graph: graph::GraphView,
    calls: calls::CallsView,
    vitals: vitals::Vitals,
    log: activity::LogFilter,
    recent: Recent,
}

fn state_look(state: PartState, colors: &Colors) -> (&'static str, Color32) {
    match state {
        PartState::NotCreated => ("circle-dashed", colors.text_subdued),
        PartState::Live => ("circle-check", colors.success),
        PartState::Rejected => ("circle-x", colors.danger),
        PartState::Crashed => ("zap", colors.danger),
        PartState::Disabled => ("circle-pause", colors.warning),
    }
}

fn drop_down(ui: &mut Ui, name: &str, chosen: &str, choices: impl FnOnce(&mut Ui)) {
    let list =
        egui::ComboBox::from_id_salt(name).selected_text(chosen).icon(|ui, rect, look, _| {
            widgets::paint_icon(
                ui.painter(),
                rect.center(),
                "chevron-down",
                14.0,
                look.text_color(),
            )
        });
    list.show_ui(ui, choices).response.accessible_name(name);
}

/// The key of the inspector's own tab.
pub fn tab_key() -> TabKey {
    TabKey { part: INSPECTOR_PAGE.into(), copy: 1 }
}

/// The search box, lower-cased.
struct Search(String);

impl Search {
    fn finds<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> bool {
        self.0.is_empty() || texts.into_iter().any(|text| text.to_lowercase().contains(&self.0))
    }

    fn finds_part(&self, part: &tab_host::snapshot::PartInfo) -> bool {
        self.finds(
            std::iter::once(&*part.id)
                .chain(part.exports.iter().map(|export| &*export.definition.contract.id)),
        )
    }
}

impl Inspector {
    pub fn new(open: bool) -> Self {
        Self {
            open,
            is_tab_visible: false,
            view: View::Graph,
            maximized: false,
            search: String::new(),
            selected: None,
            graph: graph::GraphView::default(),
            calls: calls::CallsView::default(),
            vitals: vitals::Vitals::default(),
            log: activity::LogFilter::default(),
            recent: Recent::default(),
        }
    }

    pub fn is_on_screen(&self) -> bool {
        self.open || self.is_tab_visible
    }

    /// Call it first in every frame. Behind another tab, the inspector still follows calls and
    /// frames, so that the user can go and do the slow thing.
    pub fn follow(&mut self, context: &egui::Context, host: &Host, tab: TabPresence) {
        self.is_tab_visible = tab == TabPresence::Visible;
        let is_inspecting = self.open || tab != TabPresence::Closed;
        host.diagnostics().tracer.set_inspected(is_inspecting);
        if is_inspecting {
            self.vitals.note_frames(host, context.input(|input| !input.events.is_empty()));
        } else {
            self.vitals.stop_sampling();
        }
    }

    pub fn snapshot_changed(&mut self) {
        self.graph.is_current = false;
    }

    /// Opens on a part, or else on the problems.
    pub fn reveal(&mut self, part: Option<String>) {
        self.open |= !self.is_tab_visible;
        self.search.clear();
        self.view = if part.is_some() { View::Graph } else { View::Problems };
        self.graph.show_selection = part.is_some();
        self.selected = part.or(self.selected.take());
    }

    pub fn show(&mut self, ui: &mut Ui, pass: &mut FrameContext<'_>) {
        if !self.open {
            return;
        }
        let (colors, room) = (Colors::of(ui), (ui.available_height() - 33.0).max(120.0));
        let panel = match self.maximized {
            true => Panel::bottom("whole inspector").resizable(false).exact_size(room),
            false => Panel::bottom("inspector")
                .resizable(true)
                .default_size(room * 0.52)
                .size_range(120.0..=room),
        };
        panel.frame(Frame::NONE.fill(colors.surface)).show(ui, |ui| self.contents(ui, pass));
    }

    pub fn show_tab(&mut self, ui: &mut Ui, pass: &mut FrameContext<'_>) {
        if !self.open {
            return self.contents(ui, pass);
        }
        widgets::empty_state(ui, "workflow", "The inspector is in the panel", "", |ui| {
            if widgets::button(ui, "", "Show it here").clicked() {
                pass.intents.push(Intent::ToggleInspector);
            }
        });
    }

    fn contents(&mut self, ui: &mut Ui, pass: &mut FrameContext<'_>) {
        pass.host.waker().listen_for_inspector();
        let bar =
            Frame::NONE.fill(Colors::of(ui).surface_sunken).inner_margin(Margin::symmetric(8, 4));
        Panel::top("inspector bar")
            .frame(bar)
            .resizable(false)
            .show(ui, |ui| self.toolbar(ui, pass));
        self.recent.refresh(ui, pass, self.view);
        let selected = self.selected.as_deref().and_then(|id| pass.snapshot.part(id));
        if let Some(part) = selected.filter(|_| matches!(self.view, View::Graph | View::Parts)) {
            let width = ui.available_width();
            let pane = Panel::right("details").frame(Frame::NONE.inner_margin(theme::PADDING));
            let pane = pane.default_size(360.0).size_range(220.0..=(width * 0.45).max(220.0));
            pane.show(ui, |ui| details::show(ui, pass, part, &mut self.selected));
        }
        egui::CentralPanel::no_frame().show(ui, |ui| self.body(ui, pass));
    }

    fn toolbar(&mut self, ui: &mut Ui, pass: &mut FrameContext<'_>) {
        let problems = match pass.snapshot.problems.len() {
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
            if ui.available_width() >= WIDE {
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
                self.place_buttons(ui, pass);
                let width = (ui.available_width() - 8.0).min(200.0);
                if width > 60.0 {
                    ui.visuals_mut().text_edit_bg_color = Some(Colors::of(ui).control);
                    widgets::search_field(ui, "Filter", &mut self.search, width);
                }
            });
        });
    }

    fn place_buttons(&mut self, ui: &mut Ui, pass: &mut FrameContext<'_>) {
        if self.open {
            if widgets::icon_button(ui, "x", "Close inspector").clicked() {
                pass.intents.push(Intent::ToggleInspector);
            }
            widgets::icon_toggle(ui, &mut self.maximized, "maximize-2", "Fill the window");
            if widgets::icon_button(ui, "panel-top", "Move to a tab").clicked() {
                pass.intents.extend([Intent::ToggleInspector, Intent::open(INSPECTOR_PAGE)]);
            }
        } else if widgets::icon_button(ui, "panel-bottom", "Move to the panel").clicked() {
            pass.intents.extend([Intent::ToggleInspector, Intent::Close(Some(tab_key()))]);
        }
        if pass.host.diagnostics().tracer.is_recording() {
            widgets::badge(ui, "Recording", Colors::of(ui).danger);
        }
    }

    fn body(&mut self, ui: &mut Ui, pass: &mut FrameContext<'_>) {
        let (search, recent) = (Search(self.search.trim().to_lowercase()), &self.recent);
        match self.view {
            View::Graph => self.graph.show(ui, pass, &search, &recent.calls, &mut self.selected),
            View::Parts => parts::show(ui, pass.snapshot, &search, &mut self.selected),
            View::Problems => problems::show(ui, pass, &search),
            View::Timeline => activity::timeline(ui, &recent.timeline, &search),
            View::Calls => self.calls.show(ui, pass, recent, &search),
            View::Processes => processes::show(ui, pass, &self.vitals, &search),
            View::Log => self.log.show(ui, &recent.logs, &search),
        }
    }
}

impl Recent {
    const FRESH: Duration = Duration::from_millis(90);

    fn refresh(&mut self, ui: &Ui, pass: &FrameContext<'_>, view: View) {
        let diagnostics = &pass.host.diagnostics();
        if self.taken.is_some_and(|(taken, at)| taken == view && at.elapsed() < Self::FRESH) {
            // This frame may have been woken by news that the copy lacks.
            return ui.request_repaint_after(Self::FRESH);
        }
        self.taken = Some((view, Instant::now()));
        match view {
            View::Graph => self.calls = diagnostics.calls(),
            View::Calls => {
                (self.calls, self.spans) = (diagnostics.calls(), diagnostics.tracer.recent())
            }
            View::Timeline => self.timeline = diagnostics.timeline(),
            View::Log => self.logs = diagnostics.logs(),
            View::Parts | View::Problems | View::Processes => {}
        }
    }
}
