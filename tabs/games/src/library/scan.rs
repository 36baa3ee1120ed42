//! Asks every source for its games, sanitises the responses and saves them.

use super::reconcile::{self, ScanResults, SourceResult};
use super::scan_state::{Progress, ScanState, ScanSummary};
use super::{ChangedGames, Library, LibraryEvent, recent};
use crate::error::Result;
use crate::store::CachedScan;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use tab_contracts::{DetailedScan, GameDetails, ScanRequest, ScanWarning, SourceScan};
use tab_kit::text::one_line;

/// The most collections, genres or developers that a game can have, and the most characters in each
/// name.
const MAX_NAMES: usize = 100;

type ScanFn = dyn Fn(ScanRequest, Option<String>) -> Result<DetailedScan, String> + Send + Sync;

/// A source of games, from this plugin or from another.
pub struct Source {
    /// The id is stored with the source's games, so it must not change.
    pub id: String,
    pub name: String,
    /// Whether the source's plugin is prevented from running programs and reading the user's files.
    pub sandboxed: bool,
    pub scan: Box<ScanFn>,
}

/// The responses of all sources, before they are saved.
#[derive(Default)]
struct ScanRound {
    results: ScanResults,
    summary: ScanSummary,
    /// The cache entries of the sources that did a full scan, by source id.
    cached_scans: Vec<(String, CachedScan)>,
}

impl Library {
    pub fn scan_state(&self) -> ScanState {
        self.scan_state.lock().clone()
    }

    #[cfg(test)]
    pub fn scan(&self, sources: &[Source]) -> Result<Arc<ScanSummary>> {
        self.scan_changed(sources, |_| true)
    }

    /// Scans `sources` and blocks until the results are saved. One that has been scanned before is
    /// asked again only if it `has_changed`. The games of a source that fails, or that is not among
    /// `sources`, become unavailable.
    pub fn scan_changed(
        &self,
        sources: &[Source],
        has_changed: impl Fn(&Source) -> bool,
    ) -> Result<Arc<ScanSummary>> {
        let _one_at_a_time = self.scanning.lock();
        let cached_scans = self.read(|tables| tables.cached_scans())?;
        let scanned_before: HashSet<_> = cached_scans.keys().cloned().collect();
        let mut round = self.scan_sources(sources, &cached_scans, &has_changed);
        // One source's list of tools also filters the other sources' games. If the list has
        // changed, the sources that reported no change must be scanned in full.
        let not_games: HashSet<_> =
            cached_scans.into_values().flat_map(|cached| cached.not_games).collect();
        if !round.results.unchanged.is_empty() && round.results.not_games != not_games {
            round = self.scan_sources(sources, &HashMap::new(), &has_changed);
        }
        self.set_progress("Saving".into(), sources.len(), sources);
        let ScanRound { results, mut summary, cached_scans } = round;
        let saved = self.write(|tables| {
            let scanned = cached_scans.iter().map(|(source, _)| source);
            tables.retain_cached_scans(&scanned.chain(&results.unchanged).collect::<Vec<_>>())?;
            for (source, cached) in &cached_scans {
                tables.save_cached_scan(source, cached)?;
            }
            let last_ids = tables.last_ids()?;
            let mut changed = reconcile::apply(tables, results)?;
            recent::mark_imports(tables, last_ids, &scanned_before)?;
            // This also covers the records that a source reported before it was sandboxed, and no
            // longer reports.
            for source in sources.iter().filter(|source| source.sandboxed) {
                changed.extend(tables.mark_sandboxed(&source.id)?);
            }
            Ok(((), ChangedGames::Only(changed)))
        });
        summary.warnings.extend(saved.as_ref().err().map(ToString::to_string));
        let summary = Arc::new(summary);
        *self.scan_state.lock() = ScanState { progress: None, last: Some(summary.clone()) };
        self.emit(&LibraryEvent::Activity);
        saved.map(|()| summary)
    }

    fn scan_sources(
        &self,
        sources: &[Source],
        cached_scans: &HashMap<String, CachedScan>,
        has_changed: impl Fn(&Source) -> bool,
    ) -> ScanRound {
        let request = ScanRequest { extra_folders: self.snapshot().folders.clone() };
        let mut round = ScanRound::default();
        let last = self.scan_state().last.unwrap_or_default();
        for (done, source) in sources.iter().enumerate() {
            let cached = cached_scans.get(&source.id).filter(|it| it.sandboxed == source.sandboxed);
            if let Some(paths) = last.watched.get(&source.id) {
                round.summary.watched.insert(source.id.clone(), paths.clone());
            }
            if let Some(cached) = cached
                && !has_changed(source)
            {
                round.keep(source, cached);
                continue;
            }
            self.set_progress(format!("Scanning {}", source.name), done, sources);
            let known = cached.filter(|cached| cached.revision.is_some());
            let revision = known.and_then(|cached| cached.revision.clone());
            let mut response = (source.scan)(request.clone(), revision);
            if source.sandboxed {
                // Being asked again would tell the source when a file of its choice changes.
                round.summary.watched.remove(&source.id);
            } else if let Ok(found) = &mut response
                && !found.watched.is_empty()
            {
                let paths = std::mem::take(&mut found.watched);
                round.summary.watched.insert(source.id.clone(), paths.into());
            }
            match (response, known) {
                (Ok(found), _) if !found.unchanged => round.add(source, found),
                (Ok(_), Some(cached)) => round.keep(source, cached),
                (Ok(_), None) => round.fail(source, "it answered \"unchanged\" to a first scan"),
                (Err(cause), _) => round.fail(source, &cause),
            }
        }
        round
    }

    fn set_progress(&self, step: String, done: usize, sources: &[Source]) {
        let fraction = done as f32 / (sources.len() + 1) as f32;
        self.scan_state.lock().progress = Some(Progress { step, fraction });
        self.emit(&LibraryEvent::Activity);
    }
}

impl ScanRound {
    fn add(&mut self, source: &Source, mut found: DetailedScan) {
        sanitise_games(&mut found.scan, &source.name);
        for details in found.details.values_mut() {
            sanitise_details(details);
        }
        let scan = &mut found.scan;
        let cached = CachedScan {
            revision: found.revision.take(),
            sandboxed: source.sandboxed,
            warnings: scan.warnings.iter().map(|each| format_warning(&source.name, each)).collect(),
            searched: std::mem::take(&mut scan.searched),
            // A sandboxed source must not be able to remove other sources' games from the list.
            not_games: if source.sandboxed {
                Vec::new()
            } else {
                std::mem::take(&mut scan.not_games)
            },
        };
        self.summarise(source, &cached);
        self.cached_scans.push((source.id.clone(), cached));
        let result = SourceResult { source: source.id.clone(), sandboxed: source.sandboxed, found };
        self.results.scans.push(result);
    }

    fn keep(&mut self, source: &Source, cached: &CachedScan) {
        self.summarise(source, cached);
        self.results.unchanged.push(source.id.clone());
    }

    fn summarise(&mut self, source: &Source, cached: &CachedScan) {
        self.summary.warnings.extend_from_slice(&cached.warnings);
        self.summary.searched.push((source.name.clone(), cached.searched.clone()));
        self.results.not_games.extend(cached.not_games.iter().cloned());
    }

    fn fail(&mut self, source: &Source, cause: &str) {
        let warning = format!("{}: the scan failed, and its games are kept: {cause}", source.name);
        self.summary.warnings.push(warning.replace(char::is_control, " "));
    }
}

fn shortened(text: &str, limit: usize) -> String {
    one_line(text).chars().take(limit).collect()
}

fn sanitise_details(details: &mut GameDetails) {
    for names in [&mut details.collections, &mut details.genres, &mut details.developers] {
        let shortened_names = names.iter().map(|name| shortened(name, MAX_NAMES));
        *names = shortened_names.filter(|name| !name.is_empty()).take(MAX_NAMES).collect();
    }
    details.note = details.note.as_deref().map(|note| shortened(note, super::draft::MAX_TITLE));
    let short_title =
        details.short_title.take().map(|title| shortened(&title, super::draft::MAX_TITLE));
    details.short_title = short_title.filter(|title| !title.is_empty());
    details.release_year = details.release_year.filter(|year| (1950..=2200).contains(year));
}

/// Enforces the rules that the store relies on: each game has a unique id, and a short title and
/// label.
fn sanitise_games(scan: &mut SourceScan, source_name: &str) {
    let mut ids = HashSet::new();
    scan.games.retain_mut(|game| {
        game.title = shortened(&game.title, super::draft::MAX_TITLE);
        game.label = Some(shortened(game.label.as_deref().unwrap_or(source_name), MAX_NAMES));
        if game.id.is_empty() || game.title.is_empty() {
            scan.warnings.push(ScanWarning {
                path: game.origin.clone().unwrap_or_default(),
                message: format!(
                    "\"{}{}\" lacks an id or a title and was skipped",
                    game.id, game.title
                ),
            });
            return false;
        }
        ids.insert(game.id.clone())
    });
}

fn format_warning(source_name: &str, warning: &ScanWarning) -> String {
    let text = if warning.path.as_os_str().is_empty() {
        format!("{source_name}: {}", warning.message)
    } else {
        format!("{source_name}: {}: {}", warning.path.display(), warning.message)
    };
    text.replace(char::is_control, " ")
}
