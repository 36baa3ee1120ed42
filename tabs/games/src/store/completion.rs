//! How far the user has got with a game.

use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use serde::{Deserialize, Serialize};

/// A game's completion status. The variants are in the order in which they are listed and sorted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Completion {
    PlanToPlay,
    Playing,
    OnHold,
    Played,
    Beaten,
    Completed,
    Abandoned,
    #[default]
    NotSet,
}

impl Completion {
    pub const ALL: [Self; 8] = [
        Self::PlanToPlay,
        Self::Playing,
        Self::OnHold,
        Self::Played,
        Self::Beaten,
        Self::Completed,
        Self::Abandoned,
        Self::NotSet,
    ];

    /// The word in the database and on the command line.
    pub fn key(self) -> Option<&'static str> {
        match self {
            Self::PlanToPlay => Some("plan_to_play"),
            Self::Playing => Some("playing"),
            Self::OnHold => Some("on_hold"),
            Self::Played => Some("played"),
            Self::Beaten => Some("beaten"),
            Self::Completed => Some("completed"),
            Self::Abandoned => Some("abandoned"),
            Self::NotSet => None,
        }
    }

    pub fn from_key(key: Option<&str>) -> Option<Self> {
        Self::ALL.into_iter().find(|completion| completion.key() == key)
    }
}

impl FromSql for Completion {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        Self::from_key(value.as_str_or_null()?).ok_or(FromSqlError::InvalidType)
    }
}
