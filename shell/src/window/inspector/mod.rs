//! The inspector: a live view of the snapshot and the journal. Closed, it does nothing at all.

mod activity;
mod details;
mod graph;
mod graph_layout;
mod graph_scene;
mod parts;
mod problems;
mod table;

use super::Pass;
use crate::{
    host::Host,
    journal::{CallKey, CallStats, LogLine, Moment},
    platform,
    snapshot::PartState,
};
use egui::{Color32, Frame, Margin, Panel, Ui};
use std::{
    collections::HashMap,
    time::{Duration, Instant},
};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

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
    timeline: Vec<Moment>,
    logs: Vec<LogLine>,
    memory: HashMap<u32, u64>,
    memory_taken: Option<Instant>,
}

pub struct Inspector {
    pub open: bool,
    view: View,
    maximized: bool,
    search: String,
    selected: Option<String>,
    graph: graph::GraphView,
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

/// The search box, lower-cased.
struct Search(String);

impl Search {
    fn finds<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> bool {
        self.0.is_empty() || texts.into_iter().any(|text| text.to_lowercase().contains(&self.0))
    }

    fn finds_part(&self, part: &crate::snapshot::PartInfo) -> bool {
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
            view: View::Graph,
            maximized: false,
            search: String::new(),
            selected: None,
            graph: graph::GraphView::default(),
            log: activity::LogFilter::default(),
            recent: Recent::default(),
        }
    }

    pub fn snapshot_changed(&mut self) {
        self.graph.is_stale = true;
    }

    /// Opens on a part, or else on the problems.
    pub fn reveal(&mut self, part: Option<String>) {
        self.open = true;
        self.search.clear();
        self.view = if part.is_some() { View::Graph } else { View::Problems };
        self.graph.show_selection = part.is_some();
        self.selected = part.or(self.selected.take());
    }

    pub(super) fn show(&mut self, ui: &mut Ui, pass: &mut Pass<'_>) {
        if !self.open {
            return;
        }
        pass.host.wake.listen_for_inspector();
        self.recent.refresh(ui, pass, self.view);
        let (colors, room) = (Colors::of(ui), (ui.available_height() - 33.0).max(120.0));
        let panel = match self.maximized {
            true => Panel::bottom("whole inspector").resizable(false).exact_size(room),
            false => Panel::bottom("inspector")
                .resizable(true)
                .default_size(room * 0.52)
                .size_range(120.0..=room),
        };
        panel.frame(Frame::NONE.fill(colors.surface)).show(ui, |ui| {
            let bar = Frame::NONE.fill(colors.surface_sunken).inner_margin(Margin::symmetric(8, 4));
            Panel::top("inspector bar")
                .frame(bar)
                .resizable(false)
                .show(ui, |ui| self.toolbar(ui, pass));
            let selected = self.selected.as_deref().and_then(|id| pass.snapshot.part(id));
            if let Some(part) = selected.filter(|_| matches!(self.view, View::Graph | View::Parts))
            {
                let width = ui.available_width();
                let pane = Panel::right("details").frame(Frame::NONE.inner_margin(theme::PADDING));
                let pane = pane.default_size(360.0).size_range(220.0..=(width * 0.45).max(220.0));
                pane.show(ui, |ui| details::show(ui, pass, part, &mut self.selected));
            }
            egui::CentralPanel::no_frame().show(ui, |ui| self.body(ui, pass));
        });
    }

    fn toolbar(&mut self, ui: &mut Ui, pass: &Pass<'_>) {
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
            if widgets::segmented(ui, &mut self.view, &views).changed() {
                ui.request_repaint();
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                self.open &= !widgets::icon_button(ui, "x", "Close inspector").clicked();
                widgets::icon_toggle(ui, &mut self.maximized, "maximize-2", "Fill the window");
                let width = (ui.available_width() - 8.0).min(200.0);
                if width > 60.0 {
                    ui.visuals_mut().text_edit_bg_color = Some(Colors::of(ui).control);
                    widgets::search_field(ui, "Filter", &mut self.search, width);
                }
            });
        });
    }

    fn body(&mut self, ui: &mut Ui, pass: &mut Pass<'_>) {
        let (search, recent) = (Search(self.search.trim().to_lowercase()), &self.recent);
        match self.view {
            View::Graph => {
                self.graph.show(ui, pass.snapshot, &search, &recent.calls, &mut self.selected)
            }
            View::Parts => parts::show(ui, pass.snapshot, &search, &mut self.selected),
            View::Problems => problems::show(ui, pass, &search),
            View::Timeline => activity::timeline(ui, &recent.timeline, &search),
            View::Calls => activity::calls(ui, &recent.calls, &search),
            View::Processes => activity::processes(ui, pass, &recent.memory, &search),
            View::Log => self.log.show(ui, &recent.logs, &search),
        }
    }
}

impl Recent {
    const FRESH: Duration = Duration::from_millis(90);
    const MEMORY_FRESH: Duration = Duration::from_secs(1);

    fn refresh(&mut self, ui: &Ui, pass: &Pass<'_>, view: View) {
        let journal = &pass.host.journal;
        if view == View::Processes {
            self.measure_memory(ui, pass.host);
        }
        if self.taken.is_some_and(|(taken, at)| taken == view && at.elapsed() < Self::FRESH) {
            // This frame may have been woken by news that the copy lacks.
            return ui.request_repaint_after(Self::FRESH);
        }
        self.taken = Some((view, Instant::now()));
        match view {
            View::Graph | View::Calls => self.calls = journal.calls(),
            View::Timeline => self.timeline = journal.timeline(),
            View::Log => self.logs = journal.logs(),
            View::Parts | View::Problems | View::Processes => {}
        }
    }

    /// Memory changes without notice, so this one view samples it while it is on screen.
    fn measure_memory(&mut self, ui: &Ui, host: &Host) {
        if self.memory_taken.is_none_or(|at| at.elapsed() >= Self::MEMORY_FRESH) {
            let roster = host.composition.roster();
            let helpers = roster.plugins.values().filter_map(|plugin| Some(plugin.running()?.pid));
            self.memory = helpers
                .chain([std::process::id()])
                .filter_map(|pid| Some((pid, platform::memory_of(pid)?)))
                .collect();
            self.memory_taken = Some(Instant::now());
        }
        ui.request_repaint_after(Self::MEMORY_FRESH);
    }
}
