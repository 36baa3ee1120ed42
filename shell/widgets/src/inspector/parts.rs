//! The parts as a list: what the graph shows, by keyboard.

use super::{
    Search, state_look,
    table::{Cell, Column, Table, number, text},
};
use egui::{Key, Modifiers, Ui};
use tab_host::snapshot::Snapshot;
use tab_sdk::theme::Colors;

const COLUMNS: [Column; 5] = [
    text("Part", -0.36),
    text("State", 88.0),
    text("Exports", -0.3),
    text("Bound to", -0.34),
    number("Instances"),
];

pub fn show(ui: &mut Ui, snapshot: &Snapshot, search: &Search, selected: &mut Option<String>) {
    let parts: Vec<_> = snapshot.parts.iter().filter(|part| search.finds_part(part)).collect();
    let mut at = parts.iter().position(|part| Some(&*part.id) == selected.as_deref());

    // The arrows belong to the list while the focus is in the inspector, or nowhere.
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
    let has_keys = focused.is_none_or(|widget| widget.rect.top() > ui.max_rect().top() - 40.0);
    let steps = [(Key::ArrowUp, -1), (Key::ArrowDown, 1), (Key::PageUp, -10), (Key::PageDown, 10)];
    let step = steps.into_iter().find(|(key, _)| {
        has_keys && ui.input_mut(|input| input.consume_key(Modifiers::NONE, *key))
    });
    if let Some((_, step)) = step {
        ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        at = parts
            .len()
            .checked_sub(1)
            .map(|last| at.map_or(0, |at| at.saturating_add_signed(step).min(last)));
    }

    let colors = Colors::of(ui);
    let table = Table {
        columns: &COLUMNS,
        rows: parts.len(),
        selected: at,
        scroll_to_selected: step.is_some(),
        empty: ("search", "No part matches", "Filter by a part's id or a contract."),
        ..Table::default()
    };
    let clicked = table.show(ui, |at| {
        let (part, look) = (parts[at], state_look(parts[at].state, &colors));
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
            Cell::new(&part.id).icon(look),
            Cell::new(part.state.label()).color(look.1),
            Cell::new(exports.join(", ")).color(colors.text_subdued),
            part.reason.as_ref().map_or_else(
                || Cell::new(bound.join(", ")).color(colors.text_subdued),
                |reason| Cell::new(reason).color(colors.danger),
            ),
            Cell::new(part.instances),
        ]
    });
    if let Some(at) = clicked.or(at.filter(|_| step.is_some())) {
        *selected = Some(parts[at].id.to_string());
        ui.request_repaint();
    }
}
