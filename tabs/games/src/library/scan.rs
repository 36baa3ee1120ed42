//! Asking every source for its games.

use super::reconcile::{self, Finding, Findings};
use super::{Change, Library};
use crate::error::Result;
use crate::store::ScanMemo;
use crate::text::one_line;
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;
use tab_contracts::{DetailedScan, GameDetails, ScanRequest, ScanWarning, SourceScan};

/// Of a game's collections, genres or developers, and of the characters in each.
const MAX_NAMES: usize = 100;

type ScanFn = dyn Fn(ScanRequest, Option<String>) -> Result<DetailedScan, String> + Send + Sync;

/// A source of games, whichever plugin it lives in.
pub struct Source {
    /// Stored with its games, so it must not change.
    pub id: String,
    pub name: String,
    /// Whether its plugin is kept from running programs and reading the user's files.
    pub confined: bool,
    pub scan: Box<ScanFn>,
}

/// The answers of all sources, before they are saved.
#[derive(Default)]
struct Round {
    findings: Findings,
    summary: ScanSummary,
    /// Of the sources that were scanned afresh.
    memos: Vec<(String, ScanMemo)>,
}

/// The outcome of a scan, apart from the games.
#[derive(Debug, Default)]
pub struct ScanSummary {
    pub warnings: Vec<String>,
    /// Where each source looked, by its name.
    pub searched: Vec<(String, Vec<PathBuf>)>,
}

#[derive(Clone, Debug, Default)]
pub struct ScanState {
    pub progress: Option<Progress>,
    /// `None` until the first scan ends.
    pub last: Option<Arc<ScanSummary>>,
}

#[derive(Clone, Debug)]
pub struct Progress {
    pub step: String,
    pub fraction: f32,
}

impl Library {
    pub fn scan_state(&self) -> ScanState {
        self.scan_state.lock().clone()
    }

    /// Blocks until done. The games of a source that fails, or is not among `sources`, become unavailable.
    pub fn scan(&self, sources: &[Source]) -> Result<Arc<ScanSummary>> {
        let _one_at_a_time = self.scanning.lock();
        let memos = self.store.lock().0.read(|tables| tables.scan_memos())?;
        let mut round = self.ask(sources, &memos);
        // What one source calls a tool decides which of another's entries are kept.
        let not_games: HashSet<_> = memos.into_values().flat_map(|memo| memo.not_games).collect();
        if !round.findings.unchanged.is_empty() && round.findings.not_games != not_games {
            round = self.ask(sources, &HashMap::new());
        }
        self.show_progress("Saving".into(), sources.len(), sources);
        let Round { findings, mut summary, memos } = round;
        let saved = self.write(|tables| {
            let scanned = memos.iter().map(|(source, _)| source);
            tables.keep_scan_memos(&scanned.chain(&findings.unchanged).collect::<Vec<_>>())?;
            for (source, memo) in &memos {
                tables.save_scan_memo(source, memo)?;
            }
            let mut changed = reconcile::apply(tables, findings)?;
            // Also what a source said before it was confined, and now fails to repeat.
            for source in sources.iter().filter(|source| source.confined) {
                changed.extend(tables.mark_confined(&source.id)?);
            }
            Ok(((), Some(changed)))
        });
        summary.warnings.extend(saved.as_ref().err().map(ToString::to_string));
        let summary = Arc::new(summary);
        *self.scan_state.lock() = ScanState { progress: None, last: Some(summary.clone()) };
        self.announce(&Change::Activity);
        saved.map(|()| summary)
    }

    fn ask(&self, sources: &[Source], memos: &HashMap<String, ScanMemo>) -> Round {
        let request = ScanRequest { extra_folders: self.shelf().folders.clone() };
        let mut round = Round::default();
        for (done, source) in sources.iter().enumerate() {
            self.show_progress(format!("Scanning {}", source.name), done, sources);
            let known = memos
                .get(&source.id)
                .filter(|memo| memo.revision.is_some() && memo.confined == source.confined);
            let revision = known.and_then(|memo| memo.revision.clone());
            match ((source.scan)(request.clone(), revision), known) {
                (Ok(found), _) if !found.unchanged => round.add(source, found),
                (Ok(_), Some(memo)) => {
                    round.summarise(source, memo);
                    round.findings.unchanged.push(source.id.clone());
                }
                (Ok(_), None) => round.fail(source, "it answered \"unchanged\" to a first scan"),
                (Err(cause), _) => round.fail(source, &cause),
            }
        }
        round
    }

    fn show_progress(&self, step: String, done: usize, sources: &[Source]) {
        let fraction = done as f32 / (sources.len() + 1) as f32;
        self.scan_state.lock().progress = Some(Progress { step, fraction });
        self.announce(&Change::Activity);
    }
}

impl Round {
    fn add(&mut self, source: &Source, mut found: DetailedScan) {
        tidy(&mut found.scan, &source.name);
        for details in found.details.values_mut() {
            tidy_details(details);
        }
        let scan = &mut found.scan;
        let memo = ScanMemo {
            revision: found.revision.take(),
            confined: source.confined,
            warnings: scan.warnings.iter().map(|each| describe(&source.name, each)).collect(),
            searched: std::mem::take(&mut scan.searched),
            // A confined source has no say in which of the others' games are listed.
            not_games: if source.confined {
                Vec::new()
            } else {
                std::mem::take(&mut scan.not_games)
            },
        };
        self.summarise(source, &memo);
        self.memos.push((source.id.clone(), memo));
        let finding = Finding { source: source.id.clone(), confined: source.confined, found };
        self.findings.scans.push(finding);
    }

    fn summarise(&mut self, source: &Source, memo: &ScanMemo) {
        self.summary.warnings.extend_from_slice(&memo.warnings);
        self.summary.searched.push((source.name.clone(), memo.searched.clone()));
        self.findings.not_games.extend(memo.not_games.iter().cloned());
    }

    fn fail(&mut self, source: &Source, cause: &str) {
        let warning = format!("{}: the scan failed, and its games are kept: {cause}", source.name);
        self.summary.warnings.push(warning);
    }
}

fn shortened(text: &str, limit: usize) -> String {
    one_line(text).chars().take(limit).collect()
}

fn tidy_details(details: &mut GameDetails) {
    for names in [&mut details.collections, &mut details.genres, &mut details.developers] {
        let tidied = names.iter().map(|name| shortened(name, MAX_NAMES));
        *names = tidied.filter(|name| !name.is_empty()).take(MAX_NAMES).collect();
    }
    details.note = details.note.as_deref().map(|note| shortened(note, super::draft::MAX_TITLE));
    details.release_year = details.release_year.filter(|year| (1950..=2200).contains(year));
}

/// Holds any source's findings to the rules that the store relies on.
fn tidy(scan: &mut SourceScan, source_name: &str) {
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

fn describe(source_name: &str, warning: &ScanWarning) -> String {
    let text = if warning.path.as_os_str().is_empty() {
        format!("{source_name}: {}", warning.message)
    } else {
        format!("{source_name}: {}: {}", warning.path.display(), warning.message)
    };
    text.replace(char::is_control, " ")
}
