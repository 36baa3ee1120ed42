//! Which rows are selected.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;

/// The selected rows of a [`List`](super::List), by index. Keep it between frames.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    cursor: Option<usize>,
    /// The fixed end of a range.
    anchor: usize,
    selected: BTreeSet<usize>,
    /// The row that Ctrl and the arrow keys have moved to, without changing what is selected.
    detached: Option<usize>,
    should_scroll: bool,
}

impl Selection {
    /// The selected row that the arrow keys move from.
    pub fn cursor(&self) -> Option<usize> {
        self.cursor
    }

    /// The selected rows, from top to bottom.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        self.selected.iter().copied()
    }

    /// Selects only this row, or none.
    pub fn select(&mut self, index: Option<usize>) {
        self.cursor = index;
        self.detached = None;
        self.anchor = index.unwrap_or(0);
        self.selected = index.into_iter().collect();
    }

    /// Selects these rows too.
    pub fn extend(&mut self, indices: impl IntoIterator<Item = usize>) {
        self.selected.extend(indices);
        self.cursor = self.cursor.or(self.selected.first().copied());
    }

    /// Scrolls the cursor into view when the list is next shown.
    pub fn scroll_to_cursor(&mut self) {
        self.should_scroll = true;
    }

    /// Keeps the same items selected after the rows have changed. `old_key` gives the key of the
    /// item that was at an index. Items that are gone are deselected, so no action reaches them.
    pub fn follow<K: Eq + Hash>(
        &mut self,
        old_key: impl Fn(usize) -> K,
        new_keys: impl IntoIterator<Item = K>,
    ) {
        if self.selected.is_empty() {
            return;
        }
        let selected: HashSet<_> = self.iter().map(&old_key).collect();
        let cursor = self.cursor.map(&old_key);
        self.select(None);
        for (index, key) in new_keys.into_iter().enumerate() {
            if selected.contains(&key) {
                self.selected.insert(index);
            }
            if cursor == Some(key) {
                self.cursor = Some(index);
            }
        }
        self.cursor = self.cursor.or(self.selected.first().copied());
        self.anchor = self.cursor.unwrap_or(0);
    }

    /// The row that has the focus ring. It need not be selected.
    pub(super) fn focused_row(&self) -> Option<usize> {
        self.detached.or(self.cursor)
    }

    pub(super) fn is_detached(&self) -> bool {
        self.detached.is_some()
    }

    /// Moves the focus ring and scrolls to it, but keeps what is selected.
    pub(super) fn move_focus_to(&mut self, index: usize) {
        self.detached = Some(index);
        self.should_scroll = true;
    }

    pub(super) fn contains(&self, index: usize) -> bool {
        self.selected.contains(&index)
    }

    /// Deselects the rows from `count` on, which no longer exist.
    pub(super) fn truncate(&mut self, count: usize) {
        self.selected.split_off(&count);
        self.detached.take_if(|row| *row >= count);
        if self.cursor.is_some_and(|cursor| cursor >= count) {
            self.cursor = self.selected.last().copied();
        }
        self.anchor = self.anchor.min(count.saturating_sub(1));
    }

    /// Moves the cursor and scrolls to it. With `extends`, the range from the anchor is selected.
    pub(super) fn move_to(&mut self, index: usize, extends: bool) {
        if !extends || self.cursor.is_none() {
            self.anchor = index;
        }
        self.selected = (self.anchor.min(index)..=self.anchor.max(index)).collect();
        self.cursor = Some(index);
        self.detached = None;
        self.should_scroll = true;
    }

    pub(super) fn toggle(&mut self, index: usize) {
        if self.selected.insert(index) {
            self.cursor = Some(index);
        } else {
            self.selected.remove(&index);
            self.cursor = self.selected.first().copied();
        }
        self.anchor = index;
        self.detached = None;
    }

    pub(super) fn select_all(&mut self, count: usize) {
        self.selected = (0..count).collect();
        self.cursor = self.cursor.or(self.selected.first().copied());
    }

    pub(super) fn take_scroll_request(&mut self) -> bool {
        std::mem::take(&mut self.should_scroll)
    }
}
