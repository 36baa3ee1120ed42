//! The part of the tab's state that is saved.

use crate::search::{Filter, Sort};
use crate::store::GameId;
use serde::{Deserialize, Serialize};

/// What the tab remembers across restarts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    pub table: bool,
    pub details_closed: bool,
    pub more_filters: bool,
    pub sort: Sort,
    pub filter: Filter,
    pub selected: Option<GameId>,
}
