//! The stored types. A game holds the user's edits, and its records hold the sources' data.

use super::completion::Completion;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use tab_contracts::{GameDetails, Launch, SourceGame};

/// The id of a row of `games`.
pub type GameId = i64;
/// The id of a row of `records`.
pub type RecordId = i64;

/// The `source` of games added by hand. Part ids never start with a colon.
pub const MANUAL_SOURCE: &str = ":manual";

/// A row of `games`: the user's edits to one game.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GameRow {
    pub id: GameId,
    /// When the game was added, in Unix seconds.
    pub added: i64,
    pub title: Option<String>,
    pub cover: Option<PathBuf>,
    /// For this field and `hidden`, `None` means that the launchers' value applies.
    pub favourite: Option<bool>,
    pub hidden: Option<bool>,
    pub tags: Vec<String>,
    pub notes: String,
    pub preferred_record: Option<RecordId>,
    pub completion: Completion,
    /// If this is empty, the launchers' genres apply.
    pub genres: Vec<String>,
    /// `None` means that the launchers' year applies.
    pub release_year: Option<i16>,
}

/// A row of `saved_filters`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedFilter {
    pub name: String,
    /// The search text and the filters, as JSON.
    pub filter: String,
}

/// A row of `records`: one source's entry for a game.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub id: RecordId,
    pub game: GameId,
    pub source: String,
    pub presence: Presence,
    /// Whether the game's folder has ever been seen to exist. A missing folder counts only if it
    /// has, because a sandboxed launcher may report a folder that Tabshell can never see.
    pub folder_seen: bool,
    pub data: SourceGame,
    pub details: GameDetails,
    /// Whether this record only starts another record's game, and that game is not installed.
    pub orphaned: bool,
    /// Whether the data came from a plugin that may not run programs or use the network itself.
    pub sandboxed: bool,
    /// The launches of a sandboxed source that the user has agreed to.
    pub allowed: Vec<Launch>,
    /// The play time that Tabshell measured.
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

/// The cached summary of a source's last scan. It is used when the source reports no change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CachedScan {
    pub revision: Option<String>,
    #[serde(rename = "confined")]
    pub sandboxed: bool,
    pub warnings: Vec<String>,
    pub searched: Vec<PathBuf>,
    pub not_games: Vec<String>,
}

/// The state of a record after the latest scan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Presence {
    #[default]
    Listed,
    /// The game's drive, file or source could not be reached.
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
    pub fn is_manual(&self) -> bool {
        self.source == MANUAL_SOURCE
    }

    /// Whether removing the record would last. The next scan restores a record that a launcher
    /// still lists.
    pub fn is_removable(&self) -> bool {
        self.is_manual() || self.presence != Presence::Listed && !self.details.unavailable
    }

    pub fn is_installed(&self) -> bool {
        self.presence == Presence::Listed && self.data.installed && !self.orphaned
    }

    /// The identity and the aliases by which a copy may refer to this record.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.data.identity.iter().chain(&self.details.aliases)
    }

    pub fn label(&self) -> &str {
        self.data.label.as_deref().unwrap_or(&self.source)
    }
}
