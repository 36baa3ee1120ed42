//! The progress of the running scan, and the summary of the last one.

use crate::watch::WatchedPaths;
use std::path::PathBuf;
use std::sync::Arc;

/// The outcome of a scan, apart from the games.
#[derive(Debug, Default)]
pub struct ScanSummary {
    pub warnings: Vec<String>,
    /// Each source's name, with the paths that it searched.
    pub searched: Vec<(String, Vec<PathBuf>)>,
    /// The paths whose changes call for another scan.
    pub watched: WatchedPaths,
}

/// The state of scanning, for display.
#[derive(Clone, Debug, Default)]
pub struct ScanState {
    /// `None` while no scan is running.
    pub progress: Option<Progress>,
    /// `None` until the first scan ends.
    pub last: Option<Arc<ScanSummary>>,
}

/// How far the running scan has got.
#[derive(Clone, Debug)]
pub struct Progress {
    pub step: String,
    pub fraction: f32,
}
