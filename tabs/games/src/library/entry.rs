//! One game as the user sees it: its records and edits folded together.

use crate::store::{GameId, GameRow, Presence, Record};
use crate::text::SearchKey;
use std::collections::HashMap;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Installed,
    Unavailable,
    NotInstalled,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub id: GameId,
    pub title: String,
    pub key: SearchKey,
    pub status: Status,
    pub hidden: bool,
    pub playtime_minutes: u64,
    pub last_played: Option<i64>,
    pub cover: Option<PathBuf>,
    pub sources: Vec<String>,
    pub edits: GameRow,
    /// Never empty. Originals come before their copies.
    pub records: Vec<Record>,
}

impl Entry {
    /// `None` if no source has the game any more.
    pub fn new(edits: GameRow, mut records: Vec<Record>) -> Option<Self> {
        records.retain(|record| record.presence != Presence::Gone);
        records.sort_by_key(|record| record.data.copy_of.is_some());
        let title = edits.title.clone().unwrap_or(records.first()?.data.title.clone());
        // A shortcut outlives its game, so only what it points at knows whether that is installed.
        let originals =
            || records.iter().filter(|record| original_of(record, &records).id == record.id);
        let mut sources: Vec<String> = Vec::new();
        for label in records.iter().map(Record::label) {
            if !sources.iter().any(|known| known == label) {
                sources.push(label.into());
            }
        }
        Some(Self {
            id: edits.id,
            key: SearchKey::new(&title),
            title,
            status: originals().map(Record::status).min().unwrap_or(Status::NotInstalled),
            hidden: edits.hidden.unwrap_or_else(|| originals().all(|record| record.data.hidden)),
            playtime_minutes: playtime_minutes(&records),
            last_played: records
                .iter()
                .flat_map(|record| [record.data.last_played, record.last_started])
                .max()
                .flatten(),
            cover: edits
                .cover
                .clone()
                .or_else(|| records.iter().find_map(|record| record.data.cover.clone())),
            sources,
            edits,
            records,
        })
    }

    /// What Play starts: the user's last choice while that is installed, else the best there is.
    pub fn default_record(&self) -> Option<&Record> {
        let startable = self.records.iter().filter(|record| record.launch().is_some());
        startable.min_by_key(|record| {
            (
                original_of(record, &self.records).status(),
                Some(record.id) != self.edits.preferred_record,
            )
        })
    }

    pub fn by_hand(&self) -> Option<&Record> {
        self.records.iter().find(|record| record.is_by_hand())
    }

    pub fn is_removable(&self) -> bool {
        self.records.iter().all(Record::is_removable)
    }

    pub fn to_contract(&self) -> tab_contracts::Game {
        let identities =
            self.records.iter().flat_map(|record| [&record.data.identity, &record.data.copy_of]);
        tab_contracts::Game {
            id: self.id.to_string(),
            title: self.title.clone(),
            installed: self.status == Status::Installed,
            playtime_minutes: self.playtime_minutes,
            sources: self.sources.clone(),
            steam_appid: identities
                .flatten()
                .find_map(|identity| identity.strip_prefix("steam:")?.parse().ok()),
            hidden: self.hidden,
        }
    }
}

impl Record {
    pub fn status(&self) -> Status {
        match self.presence {
            Presence::Unavailable => Status::Unavailable,
            _ if self.is_installed() => Status::Installed,
            _ => Status::NotInstalled,
        }
    }

    /// Plays the game, or has its launcher install it.
    pub fn launch(&self) -> Option<&tab_contracts::Launch> {
        let install = self.data.install.as_ref().filter(|_| self.status() == Status::NotInstalled);
        install.or(self.data.launch.as_ref())
    }
}

/// Follows copies of copies, such as a menu entry for a Lutris row for a Steam game.
fn original_of<'a>(mut record: &'a Record, all: &'a [Record]) -> &'a Record {
    let start = record;
    for _ in 0..all.len() {
        let Some(target) = &record.data.copy_of else {
            return record;
        };
        let is_target = |identity: &String| {
            identity == target || target.ends_with(':') && identity.starts_with(target)
        };
        match all.iter().find(|other| other.data.identity.as_ref().is_some_and(is_target)) {
            Some(original) => record = original,
            None => return record,
        }
    }
    // The copies form a loop.
    start
}

/// Separate installs add up; an original and its mirrors count once, by the largest figure.
fn playtime_minutes(records: &[Record]) -> u64 {
    let mut reported = HashMap::new();
    for record in records {
        let original = original_of(record, records);
        let counter =
            original.data.copy_of.as_ref().or(original.data.identity.as_ref()).ok_or(original.id);
        let minutes = reported.entry(counter).or_insert(0);
        *minutes = record.data.playtime_minutes.unwrap_or(0).max(*minutes);
    }
    let timed = records.iter().map(|record| record.timed_seconds).fold(0, u64::saturating_add) / 60;
    reported.into_values().fold(timed, u64::saturating_add)
}
