//! The part of the tab's state that is saved.

use crate::search::{Filter, Sort};
use crate::store::GameId;
use serde::{Deserialize, Serialize};

/// The state that the tab keeps across restarts. The field names are stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ViewState {
    /// Whether the games are shown as a table rather than a grid.
    pub table: bool,
    /// The least width of a tile in points, once the user has changed it.
    pub cover_size: Option<u16>,
    pub details_closed: bool,
    pub more_filters: bool,
    pub sort: Sort,
    pub filter: Filter,
    pub selected: Option<GameId>,
}
