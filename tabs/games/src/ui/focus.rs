//! The ids of the search field and the game list, between which the keyboard focus moves.

use tab_sdk::egui::text::{CCursor, CCursorRange};
use tab_sdk::egui::{self, Id, Ui};

pub const SEARCH: &str = "Search games";

pub fn games_id() -> Id {
    Id::unique("games collection")
}

/// The search field's id, once it has been drawn.
pub fn search_id(ui: &Ui) -> Option<Id> {
    ui.data(|data| data.get_temp(Id::unique(SEARCH)))
}

/// Focuses the search field and selects its `text`, so that typing replaces it.
pub fn focus_search(ui: &Ui, text: &str) {
    let Some(id) = search_id(ui) else { return };
    let mut state = egui::TextEdit::load_state(ui, id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(0),
        CCursor::new(text.chars().count()),
    )));
    state.store(ui, id);
    ui.memory_mut(|memory| memory.request_focus(id));
}
