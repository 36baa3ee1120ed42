//! The Calls view, which shows the calls between plugins as totals or one by one.
//!
//! Clicking a call builds its `tree` and shows that as a `waterfall`. `form` lets the user make a
//! call.

mod form;
mod tree;
mod waterfall;

use super::{
    diagnostics_cache::DiagnosticsCache,
    save::save_as,
    search::Search,
    table::{self, Cell, Column, EmptyState, Table},
};
use crate::FrameContext;
use egui::{Frame, Margin, Panel, Ui};
use std::{cmp::Reverse, sync::Arc};
use tab_host::{
    diagnostics::{CallKey, CallStats, Span, chrome_trace},
    host::Host,
    text::{clock, counted, duration},
};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};
use tree::CallTree;
use waterfall::Waterfall;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Totals,
    Latest,
    Slowest,
    Form,
}

/// The state of the Calls view.
#[derive(Default)]
pub struct CallsView {
    page: Page,
    waterfall: Option<Waterfall>,
    form: form::CallForm,
}

impl CallsView {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        frame_context: &FrameContext<'_>,
        cache: &DiagnosticsCache,
        search: &Search,
    ) {
        Frame::NONE.inner_margin(Margin { bottom: 0, ..8.into() }).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                let pages = [
                    (Page::Totals, "Totals"),
                    (Page::Latest, "Latest"),
                    (Page::Slowest, "Slowest first"),
                    (Page::Form, "Make a call"),
                ];
                widgets::segmented(ui, &mut self.page, &pages);
                recording_controls(ui, frame_context.host);
            });
        });
        if self.page != Page::Form
            && let Some(waterfall) = &mut self.waterfall
        {
            let available = ui.available_size();
            let pane = if available.x < 800.0 {
                Panel::bottom("waterfall below").exact_size(available.y * 0.7)
            } else {
                Panel::right("waterfall").exact_size(available.x * 0.48)
            };
            let pane = pane.resizable(false).frame(Frame::NONE.inner_margin(theme::SPACING));
            if !pane.show(ui, |ui| waterfall.show(ui)).inner {
                self.waterfall = None;
            }
        }
        let shown = egui::CentralPanel::no_frame().show(ui, |ui| match self.page {
            Page::Totals => {
                let key = totals(ui, &cache.calls, search)?;
                let matching = cache.spans.iter().filter(|span| span.key == *key);
                let slowest = matching.max_by_key(|span| span.total);
                // If these calls were made before the inspector opened, there are no spans for
                // them. Switch to the list, whose empty state explains that.
                self.page = if slowest.is_some() { Page::Totals } else { Page::Slowest };
                slowest
            }
            Page::Latest | Page::Slowest => self.list(ui, &cache.spans, search),
            Page::Form => {
                self.form.show(ui, frame_context, search);
                None
            }
        });
        if let Some(span) = shown.inner {
            let tree = CallTree::containing(span, &cache.spans);
            self.waterfall = Some(Waterfall { tree, selected: span.id });
            ui.request_repaint();
        }
    }

    /// Lists single calls, and returns the one that was clicked.
    fn list<'a>(
        &self,
        ui: &mut Ui,
        all: &'a [Arc<Span>],
        search: &Search,
    ) -> Option<&'a Arc<Span>> {
        const COLUMNS: [Column; 4] = [
            table::fixed("Time", 64.0),
            table::flexible("Call", 0.5),
            table::flexible("Caller and provider", 0.5),
            table::number("Took"),
        ];
        let mut spans: Vec<_> = all.iter().filter(|span| search.matches_call(&span.key)).collect();
        match self.page {
            Page::Slowest => spans.sort_by_key(|span| Reverse(span.total)),
            _ => spans.sort_by_key(|span| span.id),
        }
        let selected = self.waterfall.as_ref().map(|waterfall| waterfall.selected);
        let stick_to_bottom = self.page == Page::Latest;
        let table = Table {
            columns: &COLUMNS,
            rows: spans.len(),
            selected: spans.iter().position(|span| Some(span.id) == selected),
            stick_to_bottom,
            empty: EmptyState {
                icon: "arrow-left-right",
                title: if stick_to_bottom { "No calls yet" } else { "No calls to rank yet" },
                hint: "Single calls are kept while the inspector is open. Do the slow thing again, then click its call.",
            },
            ..Table::default()
        };
        let colors = Colors::of(ui);
        let clicked = table.show(ui, |index| {
            let span = spans[index];
            let name = Cell::new(span.name());
            vec![
                Cell::new(clock(span.time)).color(colors.text_subdued),
                match (span.fault, span.parent) {
                    (Some(_), _) => name.icon(("circle-x", colors.danger)),
                    (_, Some(_)) => name.icon(("corner-down-right", colors.text_subdued)),
                    _ => name,
                },
                caller_and_provider(&span.key, &colors),
                Cell::new(duration(span.total)),
            ]
        });
        clicked.map(|index| spans[index])
    }
}

fn caller_and_provider(key: &CallKey, colors: &Colors) -> Cell {
    Cell::new(format!("{} → {}", key.caller, key.provider)).color(colors.text_subdued)
}

fn recording_controls(ui: &mut Ui, host: &Arc<Host>) {
    let tracer = &host.diagnostics().tracer;
    let button = if tracer.is_recording() {
        widgets::danger_button(ui, "square", "Stop recording")
    } else {
        widgets::button(ui, "circle-dot", "Record")
            .on_hover_text("Keeps each call's arguments and result, which may be private")
    };
    if button.clicked() {
        tracer.set_recording(!tracer.is_recording());
    }
    let count = tracer.recorded_count();
    if count > 0 {
        let export = widgets::button(ui, "download", "Export the recording");
        if export.on_hover_text("In the Chrome trace format, which Perfetto opens").clicked() {
            let spans = tracer.recorded();
            let events = host.diagnostics().timeline();
            let trace = move || chrome_trace(spans, &events).to_string();
            save_as(host, "Export the recording", "trace", "json", trace);
        }
        ui.weak(format!("{} recorded", counted(count, "call")));
    }
}

/// Lists the totals for each method, caller and provider. Returns the key of the row that was
/// clicked.
fn totals<'a>(
    ui: &mut Ui,
    calls: &'a [(CallKey, CallStats)],
    search: &Search,
) -> Option<&'a CallKey> {
    const COLUMNS: [Column; 7] = [
        table::flexible("Contract", 0.34),
        table::flexible("Method", 0.2),
        table::flexible("Caller and provider", 0.46),
        table::number("Calls"),
        table::number("Errors"),
        table::number("Mean"),
        table::number("Slowest"),
    ];
    let mut calls: Vec<_> = calls.iter().filter(|(key, _)| search.matches_call(key)).collect();
    calls.sort_by_key(|(_, stats)| Reverse(stats.slowest));
    let colors = Colors::of(ui);
    let empty = EmptyState {
        icon: "arrow-left-right",
        title: "No calls",
        hint: "Calls between plugins are counted here, slowest first.",
    };
    let table = Table { columns: &COLUMNS, rows: calls.len(), empty, ..Table::default() };
    let clicked = table.show(ui, |index| {
        let (key, stats) = calls[index];
        let errors = if stats.errors > 0 { colors.danger } else { colors.text_subdued };
        vec![
            Cell::new(&key.contract),
            Cell::new(&key.method),
            caller_and_provider(key, &colors),
            Cell::new(stats.count),
            Cell::new(stats.errors).color(errors),
            Cell::new(duration(stats.mean())),
            Cell::new(duration(stats.slowest)),
        ]
    });
    clicked.map(|index| &calls[index].0)
}
