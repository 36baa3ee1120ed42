//! The stored data: a game holds what the user decided, its records what the sources report.

use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use tab_contracts::{GameDetails, Launch, SourceGame};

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
    /// `None` follows the launchers, here and in `hidden`.
    pub favourite: Option<bool>,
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
    pub details: GameDetails,
    /// It only starts another record's game, and that is not installed.
    pub orphaned: bool,
    /// Its data came from a plugin that may not run programs or reach the network itself.
    pub confined: bool,
    /// What the user has agreed to run for a confined source.
    pub allowed: Vec<Launch>,
    /// Play time that we measured ourselves.
    pub timed_seconds: u64,
    pub last_started: Option<i64>,
    /// Oldest first.
    pub plays: Vec<Play>,
}

/// One time that a game was played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Play {
    /// In Unix seconds.
    pub started: i64,
    /// Zero until the launcher that keeps the time reports it.
    pub seconds: u64,
}

/// What is kept of a source's last scan, to stand in for the next if nothing has changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ScanMemo {
    pub revision: Option<String>,
    pub confined: bool,
    pub warnings: Vec<String>,
    pub searched: Vec<PathBuf>,
    pub not_games: Vec<String>,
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
        self.is_by_hand() || self.presence != Presence::Listed && !self.details.unavailable
    }

    pub fn is_installed(&self) -> bool {
        self.presence == Presence::Listed && self.data.installed && !self.orphaned
    }

    /// Every name by which a copy may point at it.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.data.identity.iter().chain(&self.details.aliases)
    }

    pub fn label(&self) -> &str {
        self.data.label.as_deref().unwrap_or(&self.source)
    }
}
