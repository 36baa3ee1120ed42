//! The stored data: a game holds what the user decided, its records what the sources report.

use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use std::path::PathBuf;
use tab_contracts::SourceGame;

pub type GameId = i64;
pub type RecordId = i64;

/// The `source` of games added by hand. Part ids never start with a colon.
pub const BY_HAND: &str = ":manual";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct GameRow {
    pub id: GameId,
    /// In Unix seconds.
    pub added: i64,
    pub title: Option<String>,
    pub cover: Option<PathBuf>,
    pub favourite: bool,
    /// `None` follows the launchers.
    pub hidden: Option<bool>,
    pub tags: Vec<String>,
    pub notes: String,
    pub preferred_record: Option<RecordId>,
}

/// A game as one source has it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub id: RecordId,
    pub game: GameId,
    pub source: String,
    pub presence: Presence,
    /// A launcher in a sandbox may name a folder that we can never see, which is no sign of trouble.
    pub folder_seen: bool,
    pub data: SourceGame,
    /// Play time that we measured ourselves.
    pub timed_seconds: u64,
    pub last_started: Option<i64>,
}

/// What the latest scan made of a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Presence {
    #[default]
    Listed,
    /// Its drive, file or source could not be reached.
    Unavailable,
    /// No longer listed, but still owned.
    Uninstalled,
    /// No longer listed and not shown. Kept so that the user's edits return with it.
    Gone,
}

impl Presence {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Listed => "listed",
            Self::Unavailable => "unavailable",
            Self::Uninstalled => "uninstalled",
            Self::Gone => "gone",
        }
    }
}

impl FromSql for Presence {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let text = value.as_str()?;
        let mut all = [Self::Listed, Self::Unavailable, Self::Uninstalled, Self::Gone].into_iter();
        all.find(|presence| presence.name() == text).ok_or(FromSqlError::InvalidType)
    }
}

impl Record {
    pub fn is_by_hand(&self) -> bool {
        self.source == BY_HAND
    }

    /// Whether it would stay away: a scan brings back what a launcher still lists.
    pub fn is_removable(&self) -> bool {
        self.is_by_hand() || self.presence != Presence::Listed
    }

    pub fn is_installed(&self) -> bool {
        self.presence == Presence::Listed && self.data.installed
    }

    pub fn label(&self) -> &str {
        self.data.label.as_deref().unwrap_or(&self.source)
    }
}
