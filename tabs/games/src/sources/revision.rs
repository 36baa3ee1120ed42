//! Revisions, which show that none of a scan's files has changed without reading the files.
//!
//! A revision is a hash of the files' sizes and times, followed by their paths, one on each line.

use crate::platform::changed_at;
use std::fs::Metadata;
use std::hash::{DefaultHasher, Hash, Hasher as _};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

/// Increase this when a reader starts to extract new data, so that unchanged files are read again.
const READERS_VERSION: u32 = 2;

/// Builds a revision from the metadata that each file had just before the scan read it.
pub struct RevisionBuilder {
    hasher: DefaultHasher,
    paths: String,
    reliable: bool,
}

impl RevisionBuilder {
    /// `context` is any other input that the scan's result depends on.
    pub fn new(context: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (READERS_VERSION, env!("CARGO_PKG_VERSION"), context).hash(&mut hasher);
        Self { hasher, paths: String::new(), reliable: true }
    }

    /// Whether the context and all files are the same as when `revision` was made.
    pub fn matches_revision(&self, revision: &str) -> bool {
        let mut hasher = self.hasher.clone();
        let mut lines = revision.split('\n');
        let known = lines.next().and_then(|hash| hash.parse().ok());
        for path in lines {
            stamp(Path::new(path).metadata().ok().as_ref()).hash(&mut hasher);
        }
        known == Some(hasher.finish())
    }

    pub fn add_file(&mut self, path: &Path, file: Option<&Metadata>) {
        stamp(file).hash(&mut self.hasher);
        let text = path.to_str().filter(|text| !text.contains('\n'));
        self.reliable &= text.is_some() && file.is_none_or(has_stable_timestamp);
        self.paths.push('\n');
        self.paths += text.unwrap_or_default();
    }

    /// Prevents a revision. Call it after an error that may go away without any file changing.
    pub fn invalidate(&mut self) {
        self.reliable = false;
    }

    pub fn revision(self) -> Option<String> {
        self.reliable.then(|| format!("{}{}", self.hasher.finish(), self.paths))
    }
}

/// The files that a revision covers.
pub fn paths(revision: &str) -> impl Iterator<Item = PathBuf> {
    revision.split('\n').skip(1).map(PathBuf::from)
}

fn stamp(file: Option<&Metadata>) -> impl Hash + use<> {
    file.map(|file| (file.len(), file.modified().ok(), changed_at(file)))
}

/// Whether a file is old enough for its timestamp to be trusted. A file that changed within the
/// file system's last clock tick can change again and keep the same time.
fn has_stable_timestamp(file: &Metadata) -> bool {
    let (Some(changed), Ok(now)) = (changed_at(file), UNIX_EPOCH.elapsed()) else {
        return false;
    };
    let tick = Duration::from_millis(if changed.subsec_nanos() == 0 { 2_000 } else { 20 });
    now.abs_diff(changed) > tick
}
