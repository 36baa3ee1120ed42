//! The Timeline view, which lists loads, creations, rebinds and faults.

use super::{
    search::Search,
    table::{self, Cell, Column, EmptyState, Table},
};
use egui::Ui;
use tab_host::{
    diagnostics::{TimelineEvent, TimelineKind},
    text::clock,
};
use tab_sdk::theme::Colors;

const COLUMNS: [Column; 3] = [
    table::fixed("Time", 72.0),
    table::fixed("Plugin or part", 240.0),
    table::flexible("Event", 1.0),
];
const EMPTY: EmptyState = EmptyState {
    icon: "history",
    title: "Nothing has happened",
    hint: "Loads, creations, rebinds and crashes appear here.",
};

pub fn show(ui: &mut Ui, events: &[TimelineEvent], search: &Search) {
    let events: Vec<_> =
        events.iter().filter(|event| search.matches([&*event.subject, &*event.text])).collect();
    let colors = Colors::of(ui);
    let table = Table {
        columns: &COLUMNS,
        rows: events.len(),
        stick_to_bottom: true,
        empty: EMPTY,
        ..Table::default()
    };
    table.show(ui, |index| {
        let event = events[index];
        let icon = match event.kind {
            TimelineKind::Load => ("power", colors.accent),
            TimelineKind::Create => ("circle-check", colors.success),
            TimelineKind::Rebind => ("cable", colors.warning),
            TimelineKind::Fault => ("zap", colors.danger),
        };
        vec![
            Cell::new(clock(event.time)).color(colors.text_subdued),
            Cell::new(&event.subject).icon(icon),
            Cell::new(&event.text),
        ]
    });
}
