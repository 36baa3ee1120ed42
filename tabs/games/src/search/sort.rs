//! The order in which games are shown.

use crate::library::{Facet, LibrarySnapshot};
use crate::store::Completion;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

/// A column of the table, which is also a sort key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Column {
    #[default]
    Title,
    Source,
    Status,
    Completion,
    Playtime,
    LastPlayed,
    Added,
    Genre,
    Developer,
    Released,
    Controller,
}

/// The sort order. The field names are stored in the tab's state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sort {
    pub column: Column,
    /// Reverses the default direction, which is A to Z for text, and longest or latest first for
    /// times.
    pub reversed: bool,
}

impl Column {
    pub const ALL: [Self; 11] = [
        Self::Title,
        Self::Source,
        Self::Status,
        Self::Completion,
        Self::Playtime,
        Self::LastPlayed,
        Self::Added,
        Self::Genre,
        Self::Developer,
        Self::Released,
        Self::Controller,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Title => "Title",
            Self::Source => "Source",
            Self::Status => "Status",
            Self::Completion => "Completion",
            Self::Playtime => "Play time",
            Self::LastPlayed => "Last played",
            Self::Added => "Added",
            Self::Genre => "Genre",
            Self::Developer => "Developer",
            Self::Released => "Released",
            Self::Controller => "Controller",
        }
    }

    /// The facet whose values this column shows, if any.
    pub fn facet(self) -> Option<Facet> {
        match self {
            Self::Source => Some(Facet::Source),
            Self::Genre => Some(Facet::Genre),
            Self::Developer => Some(Facet::Developer),
            Self::Released => Some(Facet::Year),
            Self::Controller => Some(Facet::Controller),
            _ => None,
        }
    }
}

impl Sort {
    pub fn is_ascending(self) -> bool {
        let descending_by_default =
            [Column::Playtime, Column::LastPlayed, Column::Added, Column::Released];
        descending_by_default.contains(&self.column) == self.reversed
    }

    /// The games' positions in sorted order. The snapshot is sorted by title and these sorts are
    /// stable, so ties stay in title order.
    pub(super) fn order(self, snapshot: &LibrarySnapshot) -> Vec<usize> {
        if let Some(facet) = self.column.facet() {
            return self.order_by_facet(snapshot, facet);
        }
        let games = &snapshot.games;
        let mut order: Vec<_> = (0..games.len()).collect();
        match self.column {
            Column::Status => order.sort_by_cached_key(|&index| games[index].status),
            Column::Playtime => {
                order.sort_by_cached_key(|&index| Reverse(games[index].playtime_minutes))
            }
            Column::LastPlayed => {
                order.sort_by_cached_key(|&index| Reverse(games[index].last_played))
            }
            Column::Added => order
                .sort_by_cached_key(|&index| Reverse((games[index].edits.added, games[index].id))),
            Column::Completion => {
                order.sort_by_cached_key(|&index| games[index].edits.completion);
                // Games with no status come last in either direction.
                let is_set = |&index: &usize| games[index].edits.completion != Completion::NotSet;
                let with_status = order.partition_point(is_set);
                if self.reversed {
                    order[..with_status].reverse();
                }
                return order;
            }
            _ => {}
        }
        if self.reversed {
            order.reverse();
        }
        order
    }

    /// Sorts each game by its first value of `facet`. Games with no value come last in either
    /// direction.
    fn order_by_facet(self, snapshot: &LibrarySnapshot, facet: Facet) -> Vec<usize> {
        let mut placed = vec![false; snapshot.games.len()];
        let mut order = Vec::with_capacity(placed.len());
        for group in snapshot.groups(facet) {
            for &position in &group.positions {
                let is_first = || {
                    facet != Facet::Source
                        || snapshot.games[position].sources[0].eq_ignore_ascii_case(&group.name)
                };
                if !placed[position] && is_first() {
                    placed[position] = true;
                    order.push(position);
                }
            }
        }
        if self.reversed {
            order.reverse();
        }
        order.extend((0..placed.len()).filter(|&position| !placed[position]));
        order
    }
}
