//! One game as the user sees it: its records and edits folded together.

use super::playtime::{original_of, total_minutes};
use crate::store::{GameId, GameRow, Play, Presence, Record, RecordId};
use crate::text::SearchKey;
use std::path::{Path, PathBuf};
use tab_contracts::{ControllerSupport, GameDetails};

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
    pub favourite: bool,
    pub playtime_minutes: u64,
    pub last_played: Option<i64>,
    pub cover: Option<PathBuf>,
    pub sources: Vec<String>,
    pub collections: Vec<String>,
    pub genres: Vec<String>,
    pub developers: Vec<String>,
    pub release_year: Option<i16>,
    pub controller: ControllerSupport,
    pub edits: GameRow,
    /// Never empty. Trusted sources come first, and originals before their copies.
    pub records: Vec<Record>,
}

impl Entry {
    /// `None` if no source has the game any more.
    pub fn new(edits: GameRow, mut records: Vec<Record>) -> Option<Self> {
        records.retain(|record| record.presence != Presence::Gone);
        records.sort_by_key(|record| (record.confined, record.data.copy_of.is_some()));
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
        let details = || records.iter().map(|record| &record.details);
        Some(Self {
            id: edits.id,
            key: SearchKey::new(&title),
            title,
            status: originals().map(Record::status).min().unwrap_or(Status::NotInstalled),
            hidden: edits.hidden.unwrap_or_else(|| originals().all(|record| record.data.hidden)),
            favourite: edits.favourite.unwrap_or_else(|| details().any(|each| each.favourite)),
            playtime_minutes: total_minutes(&records),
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
            collections: gather(&records, |details| &details.collections),
            genres: gather(&records, |details| &details.genres),
            developers: gather(&records, |details| &details.developers),
            release_year: details().find_map(|each| each.release_year),
            controller: details()
                .map(|each| each.controller)
                .find(|support| *support != ControllerSupport::Unknown)
                .unwrap_or_default(),
            edits,
            records,
        })
    }

    /// What Play starts: the user's last choice while that is installed, else the best there is.
    pub fn default_record(&self) -> Option<&Record> {
        let startable = self.records.iter().filter(|record| record.launch().is_some());
        startable.min_by_key(|record| {
            (
                original_of(record, &self.records).status().max(record.status()),
                Some(record.id) != self.edits.preferred_record,
            )
        })
    }

    /// The record that the user chose, or else the default.
    pub fn record(&self, choice: Option<RecordId>) -> Option<&Record> {
        match choice {
            Some(choice) => self.records.iter().find(|record| record.id == choice),
            None => self.default_record(),
        }
    }

    /// The cover to name to other plugins. A confined source must not choose what they open.
    pub fn trusted_cover(&self) -> Option<&Path> {
        let mut trusted = self.records.iter().filter(|record| !record.confined);
        let found = || trusted.find_map(|record| record.data.cover.as_deref());
        self.edits.cover.as_deref().or_else(found)
    }

    /// Where a missing cover can be fetched. A confined source must not choose whom we contact.
    pub fn cover_url(&self) -> Option<&str> {
        let mut trusted = self.records.iter().filter(|record| !record.confined);
        trusted.find_map(|record| record.details.cover_url.as_deref())
    }

    /// What its sources say about the way in which Play would start it, or why there is none.
    pub fn note(&self) -> Option<&str> {
        match self.default_record() {
            Some(record) => record.note(),
            None => self.records.iter().find_map(Record::note),
        }
    }

    pub fn plays(&self) -> impl Iterator<Item = Play> {
        self.records.iter().flat_map(|record| &record.plays).copied()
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

    fn note(&self) -> Option<&str> {
        let orphaned = "This entry starts a game that its launcher does not have installed.";
        self.details.note.as_deref().or(self.orphaned.then_some(orphaned))
    }

    /// Plays the game, or has its launcher install it.
    pub fn launch(&self) -> Option<&tab_contracts::Launch> {
        let install = self.data.install.as_ref().filter(|_| self.status() == Status::NotInstalled);
        install.or(self.data.launch.as_ref())
    }
}

/// The names that any of the records give, in order and once each.
fn gather(records: &[Record], names: fn(&GameDetails) -> &Vec<String>) -> Vec<String> {
    let mut all: Vec<_> = records.iter().flat_map(|each| names(&each.details)).cloned().collect();
    all.sort_by_cached_key(|name| name.to_lowercase());
    all.dedup_by(|a, b| a.to_lowercase() == b.to_lowercase());
    all
}
