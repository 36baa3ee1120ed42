//! The table of games.

use tab_kit::table::{Header, List, Sort};
use tab_sdk::egui::{Button, Id, Response, Ui};
use tab_sdk::theme::Colors;

use super::Intent;
use super::covers::Covers;
use super::row::{self, OptionalContent, Row};
use super::selection::Selection;
use crate::database::Side;
use crate::listing::{Query, SortKey};
use crate::model::{DealRule, ItemId, Market, Priority};
use crate::ownership::Ownership;
use crate::prices::CheckStatus;

/// The whole table is one stop for the Tab key; the arrow keys move within it.
pub fn focus_id() -> Id {
    Id::unique("wishlist table")
}

/// The payload of a row that is being dragged.
struct Dragged(ItemId);

/// The table's inputs for one frame.
pub struct Table<'a> {
    pub selection: &'a mut Selection,
    pub query: &'a mut Query,
    pub ownership: &'a Ownership,
    pub covers: &'a mut Covers,
    pub optional: OptionalContent,
    pub rule: DealRule,
    pub market: Market,
    pub status: &'a CheckStatus,
    /// False while a dialog or a popup is open.
    pub accepts_keys: bool,
}

impl Table<'_> {
    pub fn show(self, ui: &mut Ui) -> Option<Intent> {
        let (rows, selection) = self.selection.split();
        let columns = row::columns(ui.available_width(), rows.len(), self.optional);
        let before = Sort { column: self.query.sort, descending: self.query.descending };
        let mut sort = before;
        let header = Header::show(ui, &columns, Some(&mut sort));
        if sort != before {
            self.query.sort = sort.column;
            self.query.descending = sort.descending && sort.column != SortKey::Manual;
        }

        let can_move = self.query.is_manual();
        let mut list = List::new(focus_id(), "Wished games", rows.len())
            .row_height(self.optional.row_height())
            .row_ids(|index| focus_id().with(rows[index].id))
            .multi_select(true)
            .draggable(can_move);
        if !self.accepts_keys {
            list = list.reads_keys(false);
        }
        let mut intent = None;
        let response = list.show(ui, selection, |ui, place| {
            let item = &rows[place.index];
            let row = Row {
                item,
                number: place.index + 1,
                owned: self.ownership.find(item),
                rule: self.rule,
                market: self.market,
                status: self.status,
            };
            row.paint(ui, place.rect, &header, self.optional.covers.then_some(&mut *self.covers));
            place.response.context_menu(|ui| intent = context_menu(ui));
            if can_move {
                place.response.dnd_set_drag_payload(Dragged(item.id));
                intent = intent.take().or(handle_drop(ui, &place.response, item.id));
            }
            row.label()
        });
        intent.or(response.double_clicked.or(response.entered).map(|_| Intent::Edit))
    }
}

fn context_menu(ui: &mut Ui) -> Option<Intent> {
    let entry = |ui: &mut Ui, text: &str, intent: Intent| {
        let button = Button::new(text).shortcut_text(intent.shortcut_text(ui));
        ui.add(button).accessible_name(text).clicked().then_some(intent)
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    let edit = entry(ui, "Edit…", Intent::Edit);
    let priority = ui.menu_button("Priority", |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let entries = Priority::ALL.map(|it| entry(ui, it.label(), Intent::SetPriority(it)));
        entries.into_iter().flatten().next()
    });
    let rest = [
        entry(ui, "Move up", Intent::MoveOneRow(Side::Before)),
        entry(ui, "Move down", Intent::MoveOneRow(Side::After)),
        entry(ui, "Remove", Intent::Remove),
    ];
    let rest = rest.into_iter().flatten().next();
    edit.or(priority.inner.flatten()).or(rest)
}

/// Shows where a dragged row would land, and moves it there on release.
fn handle_drop(ui: &Ui, row: &Response, anchor: ItemId) -> Option<Intent> {
    row.dnd_hover_payload::<Dragged>()?;
    let is_upper_half = ui.pointer_latest_pos()?.y < row.rect.center().y;
    let side = if is_upper_half { Side::Before } else { Side::After };
    let y = if is_upper_half { row.rect.top() + 1.0 } else { row.rect.bottom() - 1.0 };
    let line = (2.0, Colors::of(ui).accent);
    ui.painter().hline(row.rect.x_range().shrink(4.0), y, line);
    let dragged = row.dnd_release_payload::<Dragged>()?;
    Some(Intent::Move(dragged.0, side, anchor))
}
