//! Decides which game a new record belongs to.
//!
//! The decision is made when the record first appears, so later scans respect splits and merges.
//! `relink` makes it again if a shortcut comes to start something else.

use crate::error::Result;
use crate::store::{GameId, GameRow, Presence, Record, Tables};
use std::collections::HashMap;
use tab_contracts::{SourceGame, title_key};

/// The identity prefixes that are not stores. They number the user's own entries, and several such
/// entries may be the same game.
const NOT_STORES: [&str; 8] = [
    "bottles",
    "desktop",
    "heroic",
    "itch-cave",
    "lutris",
    "lutris-slug",
    "sideload",
    "steam-shortcut",
];

/// An index of the existing records, by identity, alias and title.
#[derive(Default)]
pub struct Matcher {
    by_identity: HashMap<String, GameId>,
    /// Aliases have their own map, because two originals that share an alias may be different
    /// games.
    by_alias: HashMap<String, GameId>,
    /// The entries that pass a ROM to an emulator, by the ROM's identity.
    by_rom: HashMap<String, GameId>,
    by_title: HashMap<String, Vec<GameId>>,
    /// Only a title that the user types is compared with these, since a ROM and a PC game with one
    /// name are rarely the same game.
    by_short_title: HashMap<String, GameId>,
    identities: HashMap<GameId, Vec<String>>,
}

impl Matcher {
    pub fn new(records: &[Record]) -> Self {
        let mut matcher = Self::default();
        for record in records {
            matcher.index_record(record);
        }
        matcher
    }

    /// Saves a new record under the game that it matches, or under a new one.
    pub fn assign_game(&mut self, tables: &Tables<'_>, mut record: Record) -> Result<Record> {
        record.game = match self.find(&record) {
            Some(game) => game,
            None => {
                tables.save_game(&GameRow { added: crate::clock::now(), ..Default::default() })?
            }
        };
        record.id = tables.save_record(&record)?;
        self.index_record(&record);
        Ok(record)
    }

    pub fn find(&self, record: &Record) -> Option<GameId> {
        let new = &record.data;
        let linked = identities(new)
            .chain(&record.details.aliases)
            .chain(&record.details.rom)
            .find_map(|name| self.by_identity.get(name))
            .or_else(|| self.by_alias.get(link_of(record)?))
            .or_else(|| record.names().chain(&new.copy_of).find_map(|name| self.by_rom.get(name)));
        let same_title = || {
            let key = title_key(&new.title);
            let shown = if record.is_manual() { self.by_short_title.get(&key) } else { None };
            let mut games = self.by_title.get(&key).into_iter().flatten().chain(shown);
            games.find(|game| !self.is_other_product(**game, record))
        };
        linked.or_else(same_title).copied()
    }

    /// Whether `game` and `new` have different ids in the same store. A remake may have the
    /// original's title, but it has a different store id. Each ROM is a product too.
    fn is_other_product(&self, game: GameId, new: &Record) -> bool {
        let mut known = self.identities.get(&game).into_iter().flatten();
        known.any(|known| product_ids(new).any(|id| id != known && store_of(id) == store_of(known)))
    }

    fn index_record(&mut self, record: &Record) {
        for identity in identities(&record.data) {
            // Launchers reuse the ids of deleted entries, but stores do not.
            if record.presence != Presence::Gone || store_of(identity).is_some() {
                self.by_identity.entry(identity.clone()).or_insert(record.game);
                self.identities.entry(record.game).or_default().push(identity.clone());
            }
        }
        if record.presence != Presence::Gone {
            for alias in &record.details.aliases {
                self.by_alias.entry(alias.clone()).or_insert(record.game);
            }
            if let Some(rom) = &record.details.rom {
                self.by_rom.entry(rom.clone()).or_insert(record.game);
                self.identities.entry(record.game).or_default().push(rom.clone());
            }
            if let Some(title) = &record.details.short_title {
                self.by_short_title.entry(title_key(title)).or_insert(record.game);
            }
        }
        self.by_title.entry(title_key(&record.data.title)).or_default().push(record.game);
    }
}

pub fn identities(game: &SourceGame) -> impl Iterator<Item = &String> {
    [&game.copy_of, &game.identity]
        .into_iter()
        .flatten()
        .filter(|identity| !identity.ends_with(':'))
}

/// The identity of the game or ROM that a record starts, if it is not the record's own.
pub fn link_of(record: &Record) -> Option<&String> {
    let link = record.data.copy_of.as_ref().or(record.details.rom.as_ref());
    link.filter(|identity| !identity.ends_with(':'))
}

/// The identities of a record that name a store's product or a ROM.
pub fn product_ids(record: &Record) -> impl Iterator<Item = &String> {
    identities(&record.data).chain(&record.details.rom).filter(|id| store_of(id).is_some())
}

pub fn store_of(identity: &str) -> Option<&str> {
    identity.split_once(':').map(|(store, _)| store).filter(|store| !NOT_STORES.contains(store))
}
