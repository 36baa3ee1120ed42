//! One game as the user sees it, which combines the sources' records with the user's edits.

use super::playtime::{original_of, total_minutes};
use crate::store::{GameId, GameRow, Play, Presence, Record, RecordId};
use crate::text::SortKey;
use std::path::{Path, PathBuf};
use tab_contracts::{ControllerSupport, GameDetails, Launch};
use tab_kit::text::SearchKey;

/// Whether a game can be played. The variants are ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Installed,
    Unavailable,
    NotInstalled,
}

/// A game in the library. Its fields are computed from `records` and `edits`.
#[derive(Clone, Debug)]
pub struct LibraryGame {
    pub id: GameId,
    pub title: String,
    pub key: SortKey,
    /// The titles, developers, collections and tags, prepared for searching.
    pub search_key: SearchKey,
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

impl LibraryGame {
    /// `None` if no source has the game any more.
    pub fn new(edits: GameRow, mut records: Vec<Record>) -> Option<Self> {
        records.retain(|record| record.presence != Presence::Gone);
        records.sort_by_key(|record| (record.sandboxed, record.data.copy_of.is_some()));
        let title = edits.title.as_deref().unwrap_or(records.first()?.shown_title()).to_owned();
        // A shortcut can outlive its game, so only the original record knows whether the game is
        // installed.
        let originals =
            || records.iter().filter(|record| original_of(record, &records).id == record.id);
        let mut sources: Vec<String> = Vec::new();
        for label in records.iter().map(Record::label) {
            if !sources.iter().any(|known| known == label) {
                sources.push(label.into());
            }
        }
        let details = || records.iter().map(|record| &record.details);
        let names = details().flat_map(|each| each.developers.iter().chain(&each.collections));
        let other_titles = records.iter().map(|each| &each.data.title).filter(|it| **it != title);
        Some(Self {
            id: edits.id,
            key: SortKey::new(&title),
            search_key: SearchKey::new(&title, names.chain(&edits.tags).chain(other_titles)),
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
            collections: collect_names(&records, |details| &details.collections),
            genres: if edits.genres.is_empty() {
                launcher_genres(&records)
            } else {
                edits.genres.clone()
            },
            developers: collect_names(&records, |details| &details.developers),
            release_year: edits.release_year.or_else(|| launcher_year(&records)),
            controller: details()
                .map(|each| each.controller)
                .find(|support| *support != ControllerSupport::Unknown)
                .unwrap_or_default(),
            edits,
            records,
        })
    }

    /// The record that Play starts. It is the one with the best status, and among equals the one
    /// that the user last chose.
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

    /// The cover file to pass to other plugins. A sandboxed source must not choose which file they
    /// open.
    pub fn trusted_cover(&self) -> Option<&Path> {
        let mut trusted = self.records.iter().filter(|record| !record.sandboxed);
        let found = || trusted.find_map(|record| record.data.cover.as_deref());
        self.edits.cover.as_deref().or_else(found)
    }

    /// The URL from which to fetch a missing cover. A sandboxed source must not choose which server
    /// is contacted.
    pub fn cover_url(&self) -> Option<&str> {
        let mut trusted = self.records.iter().filter(|record| !record.sandboxed);
        trusted.find_map(|record| record.details.cover_url.as_deref())
    }

    /// The title to search for a cover with. A game that only sandboxed sources have has none.
    pub fn searchable_title(&self) -> Option<&str> {
        self.records.iter().any(|record| !record.sandboxed).then_some(&self.title)
    }

    /// The folder of the game's files. A sandboxed source must not choose what is opened.
    pub fn folder(&self) -> Option<&Path> {
        let records = self.default_record().into_iter().chain(&self.records);
        records.filter(|record| !record.sandboxed).find_map(Record::folder)
    }

    /// The source's note on the default record. If no record can be started, it is the first note
    /// of any record.
    pub fn note(&self) -> Option<&str> {
        match self.default_record() {
            Some(record) => record.note(),
            None => self.records.iter().find_map(Record::note),
        }
    }

    /// The title with the tags of a ROM, which `title` leaves out.
    pub fn full_title(&self) -> &str {
        self.edits.title.as_deref().unwrap_or(&self.records[0].data.title)
    }

    pub fn plays(&self) -> impl Iterator<Item = Play> {
        self.records.iter().flat_map(|record| &record.plays).copied()
    }

    pub fn manual_record(&self) -> Option<&Record> {
        self.records.iter().find(|record| record.is_manual())
    }

    pub fn is_removable(&self) -> bool {
        self.records.iter().all(Record::is_removable)
    }

    pub fn to_contract(&self) -> tab_contracts::Game {
        let identities =
            self.records.iter().flat_map(|record| [&record.data.identity, &record.data.copy_of]);
        tab_contracts::Game {
            id: self.id.to_string(),
            title: self.full_title().into(),
            installed: self.status == Status::Installed,
            playtime_minutes: self.playtime_minutes,
            sources: self.sources.clone(),
            steam_appid: identities
                .flatten()
                .find_map(|identity| identity.strip_prefix("steam:")?.parse().ok()),
            release_year: self.release_year,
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

    fn shown_title(&self) -> &str {
        self.details.short_title.as_deref().unwrap_or(&self.data.title)
    }

    /// The installation folder, or else that of the file which ends the command, such as a ROM.
    fn folder(&self) -> Option<&Path> {
        if self.status() == Status::NotInstalled {
            return None;
        }
        let last_word = match &self.data.launch {
            Some(Launch::Program { command, .. } | Launch::Launcher { command }) => command.last(),
            _ => None,
        };
        let folder = self.data.folder.as_deref().or_else(|| Path::new(last_word?).parent());
        folder.filter(|path| path.is_absolute())
    }

    fn note(&self) -> Option<&str> {
        let orphaned = "This entry starts a game that its launcher does not have installed.";
        match self.details.note.as_deref() {
            None if self.orphaned => Some(orphaned),
            note => note,
        }
    }

    /// How to play the game or, if it is not installed, how to have its launcher install it.
    pub fn launch(&self) -> Option<&Launch> {
        match &self.data.install {
            Some(install) if self.status() == Status::NotInstalled => Some(install),
            _ => self.data.launch.as_ref(),
        }
    }
}

/// The genres that apply unless the user has set their own.
pub fn launcher_genres(records: &[Record]) -> Vec<String> {
    collect_names(records, |details| &details.genres)
}

/// The year that applies unless the user has set their own.
pub fn launcher_year(records: &[Record]) -> Option<i16> {
    records.iter().find_map(|record| record.details.release_year)
}

/// Collects one list of names from all records, sorted and without duplicates.
fn collect_names(records: &[Record], names: fn(&GameDetails) -> &Vec<String>) -> Vec<String> {
    let mut all: Vec<_> = records.iter().flat_map(|each| names(&each.details)).cloned().collect();
    all.sort_by_cached_key(|name| name.to_lowercase());
    all.dedup_by(|a, b| a.to_lowercase() == b.to_lowercase());
    all
}
