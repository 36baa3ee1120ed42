//! Matches a stored record again when it comes to start something else. That happens when the user
//! changes a shortcut, and when a reader has learnt to understand its command.
//!
//! Only what matching itself did is undone, so the user's splits and merges hold.

use super::combine::combine_edits;
use super::matching::{link_of, product_ids, store_of};
use crate::error::{Error, Result};
use crate::store::{GameId, GameRow, Presence, Record, RecordId, Tables};
use std::collections::HashMap;
use tab_contracts::title_key;

/// The records whose link a scan has changed, each with its former link.
#[derive(Default)]
pub struct ChangedLinks(HashMap<RecordId, Option<String>>);

impl ChangedLinks {
    pub fn note(&mut self, old: &Record, new: &Record) {
        // A sandboxed source must not be able to merge the user's games.
        if !new.sandboxed && link_of(old) != link_of(new) {
            self.0.insert(old.id, link_of(old).cloned());
        }
    }

    /// Moves the noted records among `all` to their games, and returns the games that changed.
    pub fn apply(&self, tables: &Tables<'_>, all: &mut [Record]) -> Result<Vec<GameId>> {
        if self.0.is_empty() {
            return Ok(Vec::new());
        }
        let mut relinker = Relinker::new(self, tables, all);
        // The oldest record goes last, so that it keeps the game and its edits if all others leave.
        for position in (0..relinker.all.len()).rev() {
            if self.0.contains_key(&relinker.all[position].id) {
                relinker.relink(position)?;
            }
        }
        Ok(relinker.changed)
    }

    fn former_link<'a>(&'a self, record: &'a Record) -> Option<&'a String> {
        self.0.get(&record.id).map_or(link_of(record), Option::as_ref)
    }
}

/// The maps hold positions in `all`.
struct Relinker<'a> {
    links: &'a ChangedLinks,
    tables: &'a Tables<'a>,
    all: &'a mut [Record],
    members: HashMap<GameId, Vec<usize>>,
    /// The record that a link leads to: its original, or else a copy that is in the right game.
    targets: HashMap<String, usize>,
    changed: Vec<GameId>,
}

impl<'a> Relinker<'a> {
    fn new(links: &'a ChangedLinks, tables: &'a Tables<'a>, all: &'a mut [Record]) -> Self {
        let mut members = HashMap::<_, Vec<_>>::new();
        let mut originals = HashMap::new();
        let mut targets = HashMap::new();
        for (position, record) in all.iter().enumerate() {
            members.entry(record.game).or_default().push(position);
            if record.sandboxed || record.presence == Presence::Gone {
                continue;
            }
            for name in record.names() {
                originals.entry(name.clone()).or_insert(position);
            }
            if let Some(link) = &record.data.copy_of
                && !links.0.contains_key(&record.id)
            {
                targets.entry(link.clone()).or_insert(position);
            }
        }
        targets.extend(originals);
        Self { links, tables, all, members, targets, changed: Vec::new() }
    }

    fn relink(&mut self, position: usize) -> Result<()> {
        let record = &self.all[position];
        let game = record.game;
        let target = link_of(record).and_then(|link| self.targets.get(link));
        let target = target.map(|&target| &self.all[target]);
        let mut peers = self.members[&game].iter().map(|&peer| &self.all[peer]);
        let is_misplaced = peers.any(|peer| self.is_wrong_peer(record, peer, target.is_some()));
        // Equal titles would have been matched, so the user has split these two.
        let was_split = target.is_some_and(|target| have_equal_titles(record, target));
        match target.map(|target| target.game) {
            Some(into) if into == game => {}
            Some(into) if is_misplaced => self.move_with_copies(position, into)?,
            Some(into) if !was_split => self.merge(into, game)?,
            None if is_misplaced => {
                let added = self.game(game)?.added;
                let into = self.tables.save_game(&GameRow { added, ..Default::default() })?;
                self.move_with_copies(position, into)?;
            }
            _ => {}
        }
        if let Some(link) = &self.all[position].data.copy_of {
            self.targets.entry(link.clone()).or_insert(position);
        }
        Ok(())
    }

    /// Whether matching put `record` with `peer` for a reason that no longer holds.
    fn is_wrong_peer(&self, record: &Record, peer: &Record, has_target: bool) -> bool {
        let ties = |link: Option<&String>, other: &Record, others_link: Option<&String>| {
            link.is_some_and(|link| {
                Some(link) == others_link || other.names().any(|name| name == link)
            })
        };
        if peer.id == record.id
            || peer.presence == Presence::Gone
            || ties(link_of(record), peer, link_of(peer))
            || ties(link_of(peer), record, None)
        {
            return false;
        }
        let former = self.links.former_link(record);
        if ties(former, peer, self.links.former_link(peer)) {
            // A ROM's path is spelled differently while its drive is missing.
            return has_target
                || former.map(|link| store_of(link)) != link_of(record).map(|link| store_of(link));
        }
        let rom_store = record.details.rom.as_deref().and_then(store_of);
        !record.is_manual()
            && have_equal_titles(record, peer)
            && product_ids(peer).any(|id| has_target || store_of(id) == rom_store)
    }

    /// Moves a record to another game, with the records that start it.
    fn move_with_copies(&mut self, position: usize, into: GameId) -> Result<()> {
        let from = self.all[position].game;
        let mut pending = vec![position];
        while let Some(position) = pending.pop() {
            self.move_record(position, into)?;
            let identity = self.all[position].data.identity.as_ref();
            let is_copy =
                |copy: &&usize| identity.is_some() && link_of(&self.all[**copy]) == identity;
            pending.extend(self.members[&from].iter().filter(is_copy));
        }
        Ok(())
    }

    fn merge(&mut self, into: GameId, other: GameId) -> Result<()> {
        let game = self.game(into)?;
        let absorbed = self.game(other)?;
        // Users hide one of two duplicates, which must not hide the game.
        let hidden = match (game.hidden, absorbed.hidden) {
            (Some(true), Some(true)) => Some(true),
            (Some(false), _) | (_, Some(false)) => Some(false),
            _ => None,
        };
        let title = game.title.clone().or(absorbed.title.clone());
        let preferred_record = game.preferred_record.or(absorbed.preferred_record);
        for position in self.members[&other].clone() {
            self.move_record(position, into)?;
        }
        let combined = combine_edits(game, absorbed);
        self.tables.save_game(&GameRow { title, hidden, preferred_record, ..combined })?;
        self.tables.delete_game_if_empty(other)
    }

    fn move_record(&mut self, position: usize, into: GameId) -> Result<()> {
        let record = &mut self.all[position];
        self.members.entry(record.game).or_default().retain(|&member| member != position);
        self.members.entry(into).or_default().push(position);
        self.changed.extend([record.game, into]);
        record.game = into;
        self.tables.save_record(record).map(drop)
    }

    fn game(&self, id: GameId) -> Result<GameRow> {
        self.tables.game(id)?.ok_or(Error::NoSuchGame)
    }
}

fn have_equal_titles(a: &Record, b: &Record) -> bool {
    title_key(&a.data.title) == title_key(&b.data.title)
}
