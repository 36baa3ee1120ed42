//! The calls between plugins: in total, one by one, and made by hand.

mod form;
mod tree;
mod waterfall;

use super::{
    Recent, Search,
    save::save_as,
    table::{Cell, Column, Table, number, text as column},
};
use crate::FrameContext;
use egui::{Frame, Margin, Panel, Ui};
use std::{cmp::Reverse, sync::Arc};
use tab_host::{
    diagnostics::{CallKey, CallStats, Span, chrome_trace},
    text::{clock, counted, duration},
};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};
use tree::Tree;
use waterfall::Waterfall;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Totals,
    Latest,
    Slowest,
    Form,
}

#[derive(Default)]
pub struct CallsView {
    page: Page,
    waterfall: Option<Waterfall>,
    form: form::Form,
}

impl Search {
    fn finds_call(&self, key: &CallKey) -> bool {
        self.finds([&*key.contract, &key.method, &key.caller, &key.provider])
    }
}

impl CallsView {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        pass: &FrameContext<'_>,
        recent: &Recent,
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
                recorder(ui, pass);
            });
        });
        if let Some(waterfall) = self.waterfall.as_mut().filter(|_| self.page != Page::Form) {
            let room = ui.available_size();
            let pane = match room.x < 800.0 {
                true => Panel::bottom("waterfall below").exact_size(room.y * 0.7),
                false => Panel::right("waterfall").exact_size(room.x * 0.48),
            };
            let pane = pane.resizable(false).frame(Frame::NONE.inner_margin(theme::SPACING));
            if !pane.show(ui, |ui| waterfall.show(ui)).inner {
                self.waterfall = None;
            }
        }
        let shown = egui::CentralPanel::no_frame().show(ui, |ui| match self.page {
            Page::Totals => {
                let key = totals(ui, &recent.calls, search)?;
                let alike = recent.spans.iter().filter(|span| span.key == *key);
                let slowest = alike.max_by_key(|span| span.total);
                // Its calls were made before anyone looked, and the list says so if it is empty.
                self.page = if slowest.is_some() { Page::Totals } else { Page::Slowest };
                slowest
            }
            Page::Latest | Page::Slowest => self.list(ui, &recent.spans, search),
            Page::Form => {
                self.form.show(ui, pass, |texts| search.finds(texts));
                None
            }
        });
        if let Some(span) = shown.inner {
            let tree = Tree::around(span, &recent.spans);
            self.waterfall = Some(Waterfall { tree, selected: span.id });
            ui.request_repaint();
        }
    }

    /// Returns the call that was clicked.
    fn list<'a>(
        &self,
        ui: &mut Ui,
        all: &'a [Arc<Span>],
        search: &Search,
    ) -> Option<&'a Arc<Span>> {
        const COLUMNS: [Column; 4] = [
            column("Time", 64.0),
            column("Call", -0.5),
            column("Caller and provider", -0.5),
            number("Took"),
        ];
        let mut spans: Vec<_> = all.iter().filter(|span| search.finds_call(&span.key)).collect();
        match self.page {
            Page::Slowest => spans.sort_by_key(|span| Reverse(span.total)),
            _ => spans.sort_by_key(|span| span.id),
        }
        let selected = self.waterfall.as_ref().map(|waterfall| waterfall.selected);
        let follows_end = self.page == Page::Latest;
        let table = Table {
            columns: &COLUMNS,
            rows: spans.len(),
            selected: spans.iter().position(|span| Some(span.id) == selected),
            follows_end,
            empty: (
                "arrow-left-right",
                if follows_end { "No calls yet" } else { "No calls to rank yet" },
                "Single calls are kept while the inspector is open. Do the slow thing again, then click its call.",
            ),
            ..Table::default()
        };
        let colors = Colors::of(ui);
        let clicked = table.show(ui, |at| {
            let span = spans[at];
            let name = Cell::new(span.name());
            vec![
                Cell::new(clock(span.time)).color(colors.text_subdued),
                match (span.fault, span.parent) {
                    (Some(_), _) => name.icon(("circle-x", colors.danger)),
                    (_, Some(_)) => name.icon(("corner-down-right", colors.text_subdued)),
                    _ => name,
                },
                ends(&span.key, &colors),
                Cell::new(duration(span.total)),
            ]
        });
        clicked.map(|at| spans[at])
    }
}

fn ends(key: &CallKey, colors: &Colors) -> Cell {
    Cell::new(format!("{} → {}", key.caller, key.provider)).color(colors.text_subdued)
}

fn recorder(ui: &mut Ui, pass: &FrameContext<'_>) {
    let tracer = &pass.host.diagnostics().tracer;
    let button = match tracer.is_recording() {
        true => widgets::danger_button(ui, "square", "Stop recording"),
        false => widgets::button(ui, "circle-dot", "Record")
            .on_hover_text("Keeps each call's arguments and result, which may be private"),
    };
    if button.clicked() {
        tracer.set_recording(!tracer.is_recording());
    }
    let count = tracer.recorded_count();
    if count > 0 {
        let export = widgets::button(ui, "download", "Export the recording");
        if export.on_hover_text("In the Chrome trace format, which Perfetto opens").clicked() {
            let (spans, moments) = (tracer.recorded(), pass.host.diagnostics().timeline());
            let trace = move || chrome_trace(spans, &moments).to_string();
            save_as(pass.host, "Export the recording", "tabshell-trace", "json", trace);
        }
        ui.weak(format!("{} recorded", counted(count, "call")));
    }
}

/// Returns the kind of call that was clicked.
fn totals<'a>(
    ui: &mut Ui,
    calls: &'a [(CallKey, CallStats)],
    search: &Search,
) -> Option<&'a CallKey> {
    const COLUMNS: [Column; 7] = [
        column("Contract", -0.34),
        column("Method", -0.2),
        column("Caller and provider", -0.46),
        number("Calls"),
        number("Errors"),
        number("Mean"),
        number("Slowest"),
    ];
    let mut calls: Vec<_> = calls.iter().filter(|(key, _)| search.finds_call(key)).collect();
    calls.sort_by_key(|(_, stats)| Reverse(stats.slowest));
    let colors = Colors::of(ui);
    let empty =
        ("arrow-left-right", "No calls", "Calls between plugins are counted here, slowest first.");
    let table = Table { columns: &COLUMNS, rows: calls.len(), empty, ..Table::default() };
    let clicked = table.show(ui, |at| {
        let (key, stats) = calls[at];
        let errors = if stats.errors > 0 { colors.danger } else { colors.text_subdued };
        vec![
            Cell::new(&key.contract),
            Cell::new(&key.method),
            ends(key, &colors),
            Cell::new(stats.count),
            Cell::new(stats.errors).color(errors),
            Cell::new(duration(stats.mean())),
            Cell::new(duration(stats.slowest)),
        ]
    });
    clicked.map(|at| &calls[at].0)
}
