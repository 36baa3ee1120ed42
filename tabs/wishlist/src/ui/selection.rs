//! The table's rows and selection.

use std::sync::Arc;
use tab_kit::table;

use crate::model::{Item, ItemId};

/// The rows that match the query, and which of them are selected.
#[derive(Default)]
pub struct Selection {
    rows: Vec<Arc<Item>>,
    pub indices: table::Selection,
}

impl Selection {
    pub fn rows(&self) -> &[Arc<Item>] {
        &self.rows
    }

    /// The rows, and the selection for the table to change.
    pub fn split(&mut self) -> (&[Arc<Item>], &mut table::Selection) {
        (&self.rows, &mut self.indices)
    }

    pub fn current(&self) -> Option<&Arc<Item>> {
        self.rows.get(self.indices.cursor()?)
    }

    pub fn items(&self) -> Vec<Arc<Item>> {
        self.indices.iter().map(|index| self.rows[index].clone()).collect()
    }

    /// Replaces the rows. Items that are now hidden are deselected, so they cannot be removed
    /// unseen.
    pub fn set_rows(&mut self, rows: Vec<Arc<Item>>) {
        self.indices.follow(|index| self.rows[index].id, rows.iter().map(|item| item.id));
        self.rows = rows;
    }

    pub fn index_of(&self, id: ItemId) -> Option<usize> {
        self.rows.iter().position(|item| item.id == id)
    }

    /// Selects one row, or the last if `index` is past the end, and scrolls to it.
    pub fn select(&mut self, index: usize) {
        self.indices.select(self.rows.len().checked_sub(1).map(|last| index.min(last)));
        self.indices.scroll_to_cursor();
    }
}
