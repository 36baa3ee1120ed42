//! The Parts view. It lists the parts that the graph shows, and can be used with the keyboard.

use super::{
    search::Search,
    state_icon::state_icon,
    table::{self, Cell, Column, EmptyState, Table},
};
use egui::Ui;
use tab_host::snapshot::Snapshot;
use tab_sdk::theme::Colors;

const COLUMNS: [Column; 5] = [
    table::flexible("Part", 0.36),
    table::fixed("State", 88.0),
    table::flexible("Exports", 0.3),
    table::flexible("Bound to", 0.34),
    table::number("Instances"),
];

pub fn show(ui: &mut Ui, snapshot: &Snapshot, search: &Search, selected: &mut Option<String>) {
    let parts: Vec<_> = snapshot.parts.iter().filter(|part| search.matches_part(part)).collect();
    let index = parts.iter().position(|part| Some(&*part.id) == selected.as_deref());

    let colors = Colors::of(ui);
    let table = Table {
        columns: &COLUMNS,
        rows: parts.len(),
        selected: index,
        arrows_choose: true,
        empty: EmptyState {
            icon: "search",
            title: "No part matches",
            hint: "Filter by a part's id or a contract.",
        },
        ..Table::default()
    };
    let chosen = table.show(ui, |index| {
        let part = parts[index];
        let (icon, color) = state_icon(part.state, &colors);
        let exports: Vec<_> =
            part.exports.iter().map(|export| &*export.definition.contract.id).collect();
        let bound: Vec<_> = part
            .imports
            .iter()
            .flat_map(|import| &import.bound_to)
            .take(12)
            .map(|to| &**to)
            .collect();
        vec![
            Cell::new(&part.id).icon((icon, color)),
            Cell::new(part.state.label()).color(color),
            Cell::new(exports.join(", ")).color(colors.text_subdued),
            match &part.reason {
                Some(reason) => Cell::new(reason).color(colors.danger),
                None => Cell::new(bound.join(", ")).color(colors.text_subdued),
            },
            Cell::new(part.instances),
        ]
    });
    if let Some(index) = chosen {
        *selected = Some(parts[index].id.to_string());
        ui.request_repaint();
    }
}
