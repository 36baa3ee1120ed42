//! Applies the results of a scan to the stored records. It never deletes a record.

use super::history::PlaytimeIncreases;
use super::matching::{Matcher, identities};
use super::playtime::accounted_minutes;
use super::relink::ChangedLinks;
use crate::error::Result;
use crate::platform::join_command;
use crate::sources::Target;
use crate::store::{GameId, Presence, Record, Tables};
use std::collections::{HashMap, HashSet};
use std::path::Path;
use tab_contracts::{DetailedScan, Launch, SourceGame, SourceScan};

/// The results of scanning all sources.
#[derive(Default)]
pub struct ScanResults {
    /// The scans that succeeded, in the order in which titles take precedence.
    pub scans: Vec<SourceResult>,
    /// The ids of the sources that reported no change, so that their stored records are still
    /// valid.
    pub unchanged: Vec<String>,
    /// The identities of the tools and add-ons that any source has reported.
    pub not_games: HashSet<String>,
}

/// The result of scanning one source.
pub struct SourceResult {
    pub source: String,
    pub sandboxed: bool,
    pub found: DetailedScan,
}

impl SourceResult {
    fn take_records(&mut self) -> impl Iterator<Item = Record> {
        std::mem::take(&mut self.found.scan.games).into_iter().map(|data| Record {
            source: self.source.clone(),
            sandboxed: self.sandboxed,
            details: self.found.details.remove(&data.id).unwrap_or_default(),
            data,
            ..Default::default()
        })
    }
}

/// Updates the stored records from `results`, and returns the games that changed.
pub fn apply(tables: &Tables<'_>, results: ScanResults) -> Result<Vec<GameId>> {
    let ScanResults { mut scans, unchanged, not_games } = results;
    let is_game =
        |game: &SourceGame| !identities(game).any(|identity| not_games.contains(identity));
    let mut stored = tables.records_not_from(&unchanged)?;
    let positions: HashMap<_, _> = stored
        .iter()
        .enumerate()
        .map(|(position, record)| ((&*record.source, &*record.data.id), position))
        .collect();

    let mut updates = vec![None; stored.len()];
    let mut new_records = Vec::new();
    for result in &mut scans {
        for found in result.take_records().filter(|found| is_game(&found.data)) {
            match positions.get(&(&*found.source, &*found.data.id)).copied() {
                Some(position) => updates[position] = Some(Box::new(found)),
                None => new_records.push(found),
            }
        }
    }

    let coverage: HashMap<_, _> =
        scans.iter().map(|each| (&*each.source, Coverage::of(&each.found.scan))).collect();
    let mut changed = Vec::new();
    let mut increases = PlaytimeIncreases::default();
    let mut links = ChangedLinks::default();
    for (record, update) in stored.iter_mut().zip(updates) {
        let coverage = coverage.get(&*record.source);
        let next = next_state(record, update, coverage, is_game);
        if next != *record {
            links.note(record, &next);
            record_new_time(tables, &mut increases, record, &next)?;
            tables.save_record(&next)?;
            changed.push(next.game);
            *record = next;
        }
    }
    increases.save(tables)?;

    if !changed.is_empty() || !new_records.is_empty() {
        let mut all = if unchanged.is_empty() { stored } else { tables.records()? };
        changed.extend(links.apply(tables, &mut all)?);
        changed.extend(add_new_records(tables, &mut new_records, &all)?);
        changed.extend(mark_orphans(tables, &Vec::from_iter(all.iter().chain(&new_records)))?);
    }
    Ok(changed)
}

/// Passes a record's change to the history, without the time that is not a new play.
fn record_new_time(
    tables: &Tables<'_>,
    increases: &mut PlaytimeIncreases,
    old: &Record,
    new: &Record,
) -> Result<()> {
    let old_minutes = old.data.playtime_minutes.unwrap_or(0);
    let growth = new.data.playtime_minutes.unwrap_or(0).saturating_sub(old_minutes);
    if growth == 0 {
        return increases.record_increase(tables, old, new);
    }
    let accounted = accounted_minutes(old, new, &tables.records_of(old.game)?);
    if accounted >= growth {
        return Ok(());
    }
    let mut known = old.clone();
    known.data.playtime_minutes = Some(old_minutes + accounted);
    increases.record_increase(tables, &known, new)
}

/// The new state of `record`. `update` is the scan's version of the record, if the scan listed it.
fn next_state(
    record: &Record,
    update: Option<Box<Record>>,
    coverage: Option<&Coverage<'_>>,
    is_game: impl Fn(&SourceGame) -> bool,
) -> Record {
    let mut next = record.clone();
    // A reason for being unavailable is kept only for as long as the source repeats it.
    if std::mem::take(&mut next.details.unavailable) {
        next.details.note = None;
    }
    match update {
        Some(found) if coverage.is_some_and(|all| all.install_is_unreadable(record, &found)) => {
            next.presence = Presence::Unavailable;
        }
        Some(found) => update_record(&mut next, *found),
        None if record.is_manual() => update_manual_record(&mut next),
        None if !is_game(&record.data) => next.presence = Presence::Gone,
        None => next.presence = presence_when_omitted(record, coverage),
    }
    next
}

fn update_record(record: &mut Record, found: Record) {
    record.folder_seen &= found.data.folder == record.data.folder;
    record.data = SourceGame {
        playtime_minutes: found.data.playtime_minutes.or(record.data.playtime_minutes),
        last_played: found.data.last_played.or(record.data.last_played),
        ..found.data
    };
    record.details = found.details;
    record.sandboxed = found.sandboxed;
    check_folder(record);
}

/// Works out again what a command that was added by hand starts, as the readers do for theirs.
fn update_manual_record(record: &mut Record) {
    let target = match &record.data.launch {
        Some(Launch::Url { url }) => Target::of(url),
        Some(Launch::Launcher { command } | Launch::Program { command, .. }) => {
            Target::of(&join_command(command))
        }
        None => Target::default(),
    };
    record.details.runs_independently = target.runs_retroarch();
    record.data.copy_of = target.copy_of;
    check_folder(record);
}

/// Assigns each new record to a game, and returns those games.
fn add_new_records(
    tables: &Tables<'_>,
    new_records: &mut [Record],
    stored: &[Record],
) -> Result<Vec<GameId>> {
    if new_records.is_empty() {
        return Ok(Vec::new());
    }
    let mut matcher = Matcher::new(stored);
    // Originals go first, because a copy may have any title and is matched through its original.
    new_records
        .sort_by_cached_key(|record| record.data.copy_of.is_some() || record.details.rom.is_some());
    for record in new_records.iter_mut() {
        check_folder(record);
        *record = matcher.assign_game(tables, std::mem::take(record))?;
    }
    Ok(new_records.iter().map(|record| record.game).collect())
}

/// Marks the copies whose original is not installed, and returns the games that changed. It
/// searches all records, because a split can move the original to another game.
fn mark_orphans(tables: &Tables<'_>, all: &[&Record]) -> Result<Vec<GameId>> {
    let originals = all
        .iter()
        .copied()
        .filter(|each| each.presence == Presence::Listed && each.data.installed && !each.sandboxed);
    let installed: HashSet<_> = originals.flat_map(Record::names).collect();
    let is_missing = |target: &String| !target.ends_with(':') && !installed.contains(target);
    let mut changed = Vec::new();
    for &record in all {
        let orphaned =
            record.details.needs_original && record.data.copy_of.as_ref().is_some_and(is_missing);
        if orphaned != record.orphaned {
            tables.save_record(&Record { orphaned, ..record.clone() })?;
            changed.push(record.game);
        }
    }
    Ok(changed)
}

/// Sets a record's presence by checking that its folder and program exist. Launchers keep listing
/// the games on an unplugged drive, so their lists are not enough.
///
/// A sandboxed source's paths are not checked. Any plugin can see which games are installed, so the
/// source could otherwise learn whether any file exists.
pub fn check_folder(record: &mut Record) {
    if record.sandboxed {
        let is_missing = record.details.unavailable && record.data.installed;
        record.presence = if is_missing { Presence::Unavailable } else { Presence::Listed };
        return;
    }
    let has_program = match &record.data.launch {
        Some(Launch::Program { command, .. }) => {
            command.first().map(Path::new).is_none_or(|path| !path.is_absolute() || path.exists())
        }
        _ => true,
    };
    let exists = has_program && record.data.folder.as_ref().is_some_and(|folder| folder.is_dir());
    let is_missing = record.details.unavailable || record.folder_seen && !exists;
    record.presence =
        if is_missing && record.data.installed { Presence::Unavailable } else { Presence::Listed };
    record.folder_seen |= exists;
}

fn presence_when_omitted(record: &Record, coverage: Option<&Coverage<'_>>) -> Presence {
    let data = &record.data;
    let is_certain = coverage.is_some_and(|coverage| coverage.includes(data.origin.as_deref()));
    // A game that was not installed anyway stays "Not installed" when its source cannot be read.
    let was_only_owned = !data.installed && (data.install.is_some() || data.launch.is_none());
    match record.presence {
        Presence::Gone | Presence::Uninstalled => record.presence,
        _ if !is_certain && was_only_owned => Presence::Uninstalled,
        _ if !is_certain => Presence::Unavailable,
        _ if data.install.is_some() => Presence::Uninstalled,
        _ => Presence::Gone,
    }
}

/// The paths that a scan read without a warning. If a game came from one of them and the scan omits
/// it, the game is really gone.
struct Coverage<'a> {
    read: HashSet<&'a Path>,
    failed: HashSet<&'a Path>,
}

impl<'a> Coverage<'a> {
    fn of(scan: &'a SourceScan) -> Self {
        Self {
            read: scan.read.iter().map(|path| &**path).collect(),
            failed: scan.warnings.iter().map(|warning| &*warning.path).collect(),
        }
    }

    /// Whether the file that listed the game as installed is now unreadable, while another file
    /// lists the game only as owned.
    fn install_is_unreadable(&self, record: &Record, found: &Record) -> bool {
        let was_installed = record.data.installed
            && matches!(record.presence, Presence::Listed | Presence::Unavailable);
        let has_failed = |origin: &Path| origin.ancestors().any(|path| self.failed.contains(path));
        was_installed
            && !found.data.installed
            && found.data.origin != record.data.origin
            && record.data.origin.as_deref().is_some_and(has_failed)
    }

    fn includes(&self, origin: Option<&Path>) -> bool {
        match origin {
            Some(origin) => {
                let within =
                    |places: &HashSet<&Path>| origin.ancestors().any(|path| places.contains(path));
                within(&self.read) && !within(&self.failed)
            }
            None => self.failed.is_empty(),
        }
    }
}
