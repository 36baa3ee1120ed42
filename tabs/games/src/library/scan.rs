//! Asking every source for its games.

use super::{Change, Library, reconcile};
use crate::error::Result;
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use tab_contracts::{ScanRequest, ScanWarning, SourceScan};

type ScanFn = dyn Fn(&ScanRequest) -> Result<SourceScan, String> + Send + Sync;

/// A source of games, whichever plugin it lives in.
pub struct Source {
    /// Stored with its games, so it must not change.
    pub id: String,
    pub name: String,
    pub scan: Box<ScanFn>,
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
        let request = ScanRequest { extra_folders: self.shelf().folders.clone() };
        let show = |step: String, done: usize| {
            self.scan_state.lock().progress =
                Some(Progress { step, fraction: done as f32 / (sources.len() + 1) as f32 });
            self.announce(&Change::Activity);
        };
        let mut summary = ScanSummary::default();
        let mut findings = Vec::new();
        for (done, source) in sources.iter().enumerate() {
            show(format!("Scanning {}", source.name), done);
            match (source.scan)(&request) {
                Ok(mut scan) => {
                    tidy(&mut scan, &source.name);
                    summary.warnings.extend(
                        scan.warnings.iter().map(|warning| describe(&source.name, warning)),
                    );
                    summary
                        .searched
                        .push((source.name.clone(), std::mem::take(&mut scan.searched)));
                    findings.push((source.id.clone(), scan));
                }
                Err(cause) => summary.warnings.push(format!(
                    "{}: the scan failed, and its games are kept: {cause}",
                    source.name
                )),
            }
        }
        show("Saving".into(), sources.len());
        let saved = self.write(|tables| Ok((reconcile::apply(tables, findings)?, None)));
        summary.warnings.extend(saved.as_ref().err().map(ToString::to_string));
        let summary = Arc::new(summary);
        *self.scan_state.lock() = ScanState { progress: None, last: Some(summary.clone()) };
        self.announce(&Change::Activity);
        saved.map(|()| summary)
    }
}

/// Holds any source's findings to the rules that the store relies on.
fn tidy(scan: &mut SourceScan, source_name: &str) {
    let mut ids = HashSet::new();
    scan.games.retain_mut(|game| {
        game.title =
            crate::text::one_line(&game.title).chars().take(super::draft::MAX_TITLE).collect();
        game.label.get_or_insert_with(|| source_name.into());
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
