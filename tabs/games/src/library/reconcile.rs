//! Applying the sources' findings to the stored records. Nothing is ever deleted here.

use super::history::Growth;
use super::matching::{Matcher, identities};
use crate::error::Result;
use crate::store::{GameId, Presence, Record, Tables};
use std::collections::{HashMap, HashSet};
use std::path::Path;
use tab_contracts::{DetailedScan, Launch, SourceGame, SourceScan};

/// What one round of scans found.
#[derive(Default)]
pub struct Findings {
    /// The scans that succeeded, in the order in which titles take precedence.
    pub scans: Vec<Finding>,
    /// The sources whose stored records still hold.
    pub unchanged: Vec<String>,
    pub not_games: HashSet<String>,
}

pub struct Finding {
    pub source: String,
    pub confined: bool,
    pub found: DetailedScan,
}

impl Finding {
    fn take_records(&mut self) -> impl Iterator<Item = Record> {
        std::mem::take(&mut self.found.scan.games).into_iter().map(|data| Record {
            source: self.source.clone(),
            confined: self.confined,
            details: self.found.details.remove(&data.id).unwrap_or_default(),
            data,
            ..Default::default()
        })
    }
}

/// Returns the games that changed.
pub fn apply(tables: &Tables<'_>, findings: Findings) -> Result<Vec<GameId>> {
    let Findings { mut scans, unchanged, not_games } = findings;
    let is_game =
        |game: &SourceGame| !identities(game).any(|identity| not_games.contains(identity));
    let mut stored = tables.records_not_from(&unchanged)?;
    let positions: HashMap<_, _> = stored
        .iter()
        .enumerate()
        .map(|(position, record)| ((&*record.source, &*record.data.id), position))
        .collect();

    let mut updates = vec![None; stored.len()];
    let mut arrivals = Vec::new();
    for finding in &mut scans {
        for found in finding.take_records().filter(|found| is_game(&found.data)) {
            match positions.get(&(&*found.source, &*found.data.id)).copied() {
                Some(position) => updates[position] = Some(Box::new(found)),
                None => arrivals.push(found),
            }
        }
    }

    let coverage: HashMap<_, _> =
        scans.iter().map(|each| (&*each.source, Coverage::of(&each.found.scan))).collect();
    let (mut changed, mut growth) = (Vec::new(), Growth::default());
    for (record, update) in stored.iter_mut().zip(updates) {
        let coverage = coverage.get(&*record.source);
        let mut next = record.clone();
        // What was in the way holds only for as long as the source repeats it.
        if std::mem::take(&mut next.details.unavailable) {
            next.details.note = None;
        }
        match update {
            Some(found) if coverage.is_some_and(|all| all.has_lost_sight_of(record, &found)) => {
                next.presence = Presence::Unavailable;
            }
            Some(found) => renew(&mut next, *found),
            None if record.is_by_hand() => check_folder(&mut next),
            None if !is_game(&record.data) => next.presence = Presence::Gone,
            None => next.presence = presence_when_omitted(record, coverage),
        }
        if next != *record {
            growth.notice(tables, record, &next)?;
            tables.save_record(&next)?;
            changed.push(next.game);
            *record = next;
        }
    }
    growth.save(tables)?;

    if !changed.is_empty() || !arrivals.is_empty() {
        let mut all = if unchanged.is_empty() { stored } else { tables.records()? };
        changed.extend(place(tables, arrivals, &mut all)?);
        changed.extend(mark_orphans(tables, &all)?);
    }
    Ok(changed)
}

fn renew(record: &mut Record, found: Record) {
    record.folder_seen &= found.data.folder == record.data.folder;
    record.data = SourceGame {
        playtime_minutes: found.data.playtime_minutes.or(record.data.playtime_minutes),
        last_played: found.data.last_played.or(record.data.last_played),
        ..found.data
    };
    record.details = found.details;
    record.confined = found.confined;
    check_folder(record);
}

/// Gives each arrival a game and adds it to `all`. Returns those games.
fn place(
    tables: &Tables<'_>,
    mut arrivals: Vec<Record>,
    all: &mut Vec<Record>,
) -> Result<Vec<GameId>> {
    if arrivals.is_empty() {
        return Ok(Vec::new());
    }
    let mut matcher = Matcher::new(all);
    // Originals first, since a copy may have any title and is placed by what it points at.
    arrivals.sort_by_cached_key(|record| record.data.copy_of.is_some());
    for record in &mut arrivals {
        check_folder(record);
        *record = matcher.place(tables, std::mem::take(record))?;
    }
    let games = arrivals.iter().map(|record| record.game).collect();
    all.append(&mut arrivals);
    Ok(games)
}

/// A shortcut outlives its game. The original may be under another game, after a split.
fn mark_orphans(tables: &Tables<'_>, all: &[Record]) -> Result<Vec<GameId>> {
    let originals = all
        .iter()
        .filter(|each| each.presence == Presence::Listed && each.data.installed && !each.confined);
    let installed: HashSet<_> = originals.flat_map(Record::names).collect();
    let is_missing = |target: &String| !target.ends_with(':') && !installed.contains(target);
    let mut changed = Vec::new();
    for record in all {
        let orphaned =
            record.details.needs_original && record.data.copy_of.as_ref().is_some_and(is_missing);
        if orphaned != record.orphaned {
            tables.save_record(&Record { orphaned, ..record.clone() })?;
            changed.push(record.game);
        }
    }
    Ok(changed)
}

/// Launchers go on listing the games of an unplugged drive, so look for ourselves.
pub fn check_folder(record: &mut Record) {
    let has_program = match &record.data.launch {
        Some(Launch::Program { command, .. }) => {
            command.first().map(Path::new).is_none_or(|path| !path.is_absolute() || path.exists())
        }
        _ => true,
    };
    let exists = has_program && record.data.folder.as_ref().is_some_and(|folder| folder.is_dir());
    let lacking = record.details.unavailable || record.folder_seen && !exists;
    record.presence =
        if lacking && record.data.installed { Presence::Unavailable } else { Presence::Listed };
    record.folder_seen |= exists;
}

fn presence_when_omitted(record: &Record, coverage: Option<&Coverage<'_>>) -> Presence {
    let data = &record.data;
    let is_certain = coverage.is_some_and(|coverage| coverage.includes(data.origin.as_deref()));
    // Losing sight of a game that could not be played anyway changes nothing for the user.
    let was_only_owned = !data.installed && (data.install.is_some() || data.launch.is_none());
    match record.presence {
        Presence::Gone | Presence::Uninstalled => record.presence,
        _ if !is_certain && was_only_owned => Presence::Uninstalled,
        _ if !is_certain => Presence::Unavailable,
        _ if data.install.is_some() => Presence::Uninstalled,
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

    /// Whether the file that told of an install is out of reach, and another says only "owned".
    fn has_lost_sight_of(&self, record: &Record, found: &Record) -> bool {
        let was_installed = record.data.installed
            && matches!(record.presence, Presence::Listed | Presence::Unavailable);
        let is_faulty = |origin: &Path| origin.ancestors().any(|path| self.faulty.contains(path));
        was_installed
            && !found.data.installed
            && found.data.origin != record.data.origin
            && record.data.origin.as_deref().is_some_and(is_faulty)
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
