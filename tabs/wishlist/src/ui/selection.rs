//! The table's rows and selection.

use std::collections::HashSet;
use std::sync::Arc;

use crate::model::{Item, ItemId};

/// The rows that match the query, and which of them are selected.
#[derive(Default)]
pub struct Selection {
    rows: Vec<Arc<Item>>,
    /// The index of the row that the arrow keys move from.
    cursor: Option<usize>,
    /// The fixed end of a range selection.
    anchor: usize,
    selected: HashSet<ItemId>,
    /// Whether the cursor should be scrolled into view.
    should_scroll: bool,
}

impl Selection {
    pub fn rows(&self) -> &[Arc<Item>] {
        &self.rows
    }

    pub fn cursor(&self) -> Option<usize> {
        self.cursor
    }

    pub fn current(&self) -> Option<&Arc<Item>> {
        self.rows.get(self.cursor?)
    }

    pub fn contains(&self, id: ItemId) -> bool {
        self.selected.contains(&id)
    }

    pub fn len(&self) -> usize {
        self.selected.len()
    }

    pub fn items(&self) -> Vec<Arc<Item>> {
        let selected = self.rows.iter().filter(|item| self.contains(item.id));
        selected.cloned().collect()
    }

    /// Replaces the rows. Items that are now hidden are deselected, so they cannot be removed
    /// unseen.
    pub fn set_rows(&mut self, rows: Vec<Arc<Item>>) {
        let current = self.current().map(|item| item.id);
        self.rows = rows;
        self.selected = self.items().iter().map(|item| item.id).collect();
        self.cursor = current.and_then(|id| self.index_of(id));
        self.anchor = self.cursor.unwrap_or(0);
    }

    pub fn index_of(&self, id: ItemId) -> Option<usize> {
        self.rows.iter().position(|item| item.id == id)
    }

    /// Selects one row, or the last if `index` is past the end.
    pub fn select(&mut self, index: usize) {
        self.anchor = index;
        self.extend_to(index);
    }

    pub fn extend_to(&mut self, index: usize) {
        let Some(last) = self.rows.len().checked_sub(1) else {
            return self.clear();
        };
        let anchor = self.anchor.min(last);
        let index = index.min(last);
        let range = &self.rows[anchor.min(index)..=anchor.max(index)];
        self.selected = range.iter().map(|item| item.id).collect();
        self.anchor = anchor;
        self.cursor = Some(index);
        self.should_scroll = true;
    }

    pub fn toggle(&mut self, index: usize) {
        let id = self.rows[index].id;
        if !self.selected.remove(&id) {
            self.selected.insert(id);
        }
        self.cursor = if self.contains(id) {
            Some(index)
        } else {
            self.rows.iter().position(|item| self.contains(item.id))
        };
        self.anchor = index;
    }

    pub fn select_all(&mut self) {
        self.selected = self.rows.iter().map(|item| item.id).collect();
        if self.cursor.is_none() && !self.rows.is_empty() {
            self.cursor = Some(0);
        }
    }

    pub fn clear(&mut self) {
        self.selected.clear();
        self.cursor = None;
    }

    pub fn scroll_to_cursor(&mut self) {
        self.should_scroll = true;
    }

    /// The row to scroll to, if that was requested since the last call.
    pub fn take_scroll_target(&mut self) -> Option<usize> {
        if std::mem::take(&mut self.should_scroll) { self.cursor } else { None }
    }
}
