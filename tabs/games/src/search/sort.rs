//! The order in which games are shown.

use crate::library::{Facet, Shelf};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Column {
    #[default]
    Title,
    Source,
    Status,
    Playtime,
    LastPlayed,
    Added,
    Genre,
    Developer,
    Released,
    Controller,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sort {
    pub column: Column,
    /// Unreversed, text runs from A, and times from the longest or latest.
    pub reversed: bool,
}

impl Column {
    pub const ALL: [Self; 10] = [
        Self::Title,
        Self::Source,
        Self::Status,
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
            Self::Playtime => "Play time",
            Self::LastPlayed => "Last played",
            Self::Added => "Added",
            Self::Genre => "Genre",
            Self::Developer => "Developer",
            Self::Released => "Released",
            Self::Controller => "Controller",
        }
    }

    /// The facet whose names it shows, if any.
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
        let from_most = [Column::Playtime, Column::LastPlayed, Column::Added, Column::Released];
        from_most.contains(&self.column) == self.reversed
    }

    /// Positions on the shelf. It is in title order and these sorts are stable, so ties stay so.
    pub(super) fn order(self, shelf: &Shelf) -> Vec<usize> {
        if let Some(facet) = self.column.facet() {
            return self.grouped(shelf, facet);
        }
        let games = &shelf.games;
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
            _ => {}
        }
        if self.reversed {
            order.reverse();
        }
        order
    }

    /// A game goes by its first name. Those with none come last in either direction.
    fn grouped(self, shelf: &Shelf, facet: Facet) -> Vec<usize> {
        let mut placed = vec![false; shelf.games.len()];
        let mut order = Vec::with_capacity(placed.len());
        for group in shelf.groups(facet) {
            for &position in &group.positions {
                let is_first = || {
                    facet != Facet::Source
                        || shelf.games[position].sources[0].eq_ignore_ascii_case(&group.name)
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
