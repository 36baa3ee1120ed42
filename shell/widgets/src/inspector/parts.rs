//! The Parts view. It lists the parts that the graph shows, and can be used with the keyboard.

use super::{
    search::Search,
    state_icon::state_icon,
    table::{Cell, Column, EmptyState, Table, Width},
};
use egui::{Key, Modifiers, Ui};
use tab_host::snapshot::Snapshot;
use tab_sdk::theme::Colors;

const COLUMNS: [Column; 5] = [
    Column::text("Part", Width::Share(0.36)),
    Column::text("State", Width::Points(88.0)),
    Column::text("Exports", Width::Share(0.3)),
    Column::text("Bound to", Width::Share(0.34)),
    Column::number("Instances"),
];

pub fn show(ui: &mut Ui, snapshot: &Snapshot, search: &Search, selected: &mut Option<String>) {
    let parts: Vec<_> = snapshot.parts.iter().filter(|part| search.matches_part(part)).collect();
    let mut index = parts.iter().position(|part| Some(&*part.id) == selected.as_deref());

    let step = consume_navigation_key(ui);
    if let Some(step) = step
        && !parts.is_empty()
    {
        index = Some(match index {
            Some(current) => current.saturating_add_signed(step).min(parts.len() - 1),
            None => 0,
        });
    }

    let colors = Colors::of(ui);
    let table = Table {
        columns: &COLUMNS,
        rows: parts.len(),
        selected: index,
        scroll_to_selected: step.is_some(),
        empty: EmptyState {
            icon: "search",
            title: "No part matches",
            hint: "Filter by a part's id or a contract.",
        },
        ..Table::default()
    };
    let clicked = table.show(ui, |index| {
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
    let stepped_to = if step.is_some() { index } else { None };
    if let Some(index) = clicked.or(stepped_to) {
        *selected = Some(parts[index].id.to_string());
        ui.request_repaint();
    }
}

/// Consumes a press of an arrow or page key, and returns the number of rows to move by. The list
/// gets these keys while the focus is in the inspector, or while no widget has the focus.
fn consume_navigation_key(ui: &Ui) -> Option<isize> {
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
    let has_keys = focused.is_none_or(|widget| widget.rect.top() > ui.max_rect().top() - 40.0);
    if !has_keys {
        return None;
    }
    let steps = [(Key::ArrowUp, -1), (Key::ArrowDown, 1), (Key::PageUp, -10), (Key::PageDown, 10)];
    for (key, step) in steps {
        if ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)) {
            ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
            return Some(step);
        }
    }
    None
}
