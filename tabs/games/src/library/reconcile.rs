//! Applying the sources' findings to the stored records. Nothing is ever deleted here.

use super::matching::{Matcher, identities};
use crate::error::Result;
use crate::store::{Presence, Record, Tables};
use std::collections::{HashMap, HashSet};
use std::path::Path;
use tab_contracts::{SourceGame, SourceScan};

/// The scans that succeeded, by source id, in the order in which titles take precedence.
pub type Findings = Vec<(String, SourceScan)>;

pub fn apply(tables: &Tables<'_>, mut findings: Findings) -> Result<()> {
    let not_games: HashSet<_> =
        findings.iter_mut().flat_map(|(_, scan)| std::mem::take(&mut scan.not_games)).collect();
    let is_game =
        |game: &SourceGame| !identities(game).any(|identity| not_games.contains(identity));
    let mut stored = tables.records()?;
    let positions: HashMap<_, _> = stored
        .iter()
        .enumerate()
        .map(|(position, record)| ((&*record.source, &*record.data.id), position))
        .collect();

    let mut updates = vec![None; stored.len()];
    let mut arrivals = Vec::new();
    for (source, scan) in &mut findings {
        for data in std::mem::take(&mut scan.games).into_iter().filter(is_game) {
            match positions.get(&(&**source, &*data.id)) {
                Some(&position) => updates[position] = Some(Box::new(data)),
                None => {
                    arrivals.push(Record { source: source.clone(), data, ..Default::default() })
                }
            }
        }
    }

    let coverage: HashMap<_, _> =
        findings.iter().map(|(source, scan)| (&**source, Coverage::of(scan))).collect();
    for (record, update) in stored.iter_mut().zip(updates) {
        let mut next = record.clone();
        match update {
            Some(data) => {
                next.data = SourceGame {
                    playtime_minutes: data.playtime_minutes.or(record.data.playtime_minutes),
                    last_played: data.last_played.or(record.data.last_played),
                    ..*data
                };
                next.folder_seen &= next.data.folder == record.data.folder;
                check_folder(&mut next);
            }
            None if record.is_by_hand() => check_folder(&mut next),
            None if !is_game(&record.data) => next.presence = Presence::Gone,
            None => next.presence = presence_when_omitted(record, coverage.get(&*record.source)),
        }
        if next != *record {
            tables.save_record(&next)?;
            *record = next;
        }
    }

    if !arrivals.is_empty() {
        let mut matcher = Matcher::new(&stored);
        // Originals first, since a copy may have any title and is placed by what it points at.
        arrivals.sort_by_key(|record| record.data.copy_of.is_some());
        for mut record in arrivals {
            check_folder(&mut record);
            matcher.place(tables, record)?;
        }
    }
    Ok(())
}

/// Launchers go on listing the games of an unplugged drive, so look for ourselves.
pub fn check_folder(record: &mut Record) {
    let exists = record.data.folder.as_ref().is_some_and(|folder| folder.is_dir());
    let vanished = record.folder_seen && !exists && record.data.installed;
    record.presence = if vanished { Presence::Unavailable } else { Presence::Listed };
    record.folder_seen |= exists;
}

fn presence_when_omitted(record: &Record, coverage: Option<&Coverage<'_>>) -> Presence {
    let is_certain =
        coverage.is_some_and(|coverage| coverage.includes(record.data.origin.as_deref()));
    match record.presence {
        Presence::Gone | Presence::Uninstalled => record.presence,
        _ if !is_certain => Presence::Unavailable,
        _ if record.data.install.is_some() => Presence::Uninstalled,
        _ => Presence::Gone,
    }
}

/// Where a scan's silence about a game means that it has gone.
struct Coverage<'a> {
    read: HashSet<&'a Path>,
    faulty: HashSet<&'a Path>,
}

impl<'a> Coverage<'a> {
    fn of(scan: &'a SourceScan) -> Self {
        Self {
            read: scan.read.iter().map(|path| &**path).collect(),
            faulty: scan.warnings.iter().map(|warning| &*warning.path).collect(),
        }
    }

    fn includes(&self, origin: Option<&Path>) -> bool {
        match origin {
            Some(origin) => {
                let within =
                    |places: &HashSet<&Path>| origin.ancestors().any(|path| places.contains(path));
                within(&self.read) && !within(&self.faulty)
            }
            None => self.faulty.is_empty(),
        }
    }
}
