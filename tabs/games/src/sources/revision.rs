//! Telling that nothing which a scan looked at has changed, without reading any of it.
//!
//! A revision is a hash of the files' sizes and times, then their paths, one a line.

use crate::platform::changed_at;
use std::fs::Metadata;
use std::hash::{DefaultHasher, Hash, Hasher as _};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

/// Raise it when a reader learns something new, so that unchanged files are read again.
const READERS: u32 = 1;

/// The files that a scan has looked at, as they were just before it did.
pub struct Watch {
    hasher: DefaultHasher,
    paths: String,
    reliable: bool,
}

impl Watch {
    /// `context` is whatever else the scan's result follows from.
    pub fn new(context: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (READERS, env!("CARGO_PKG_VERSION"), context).hash(&mut hasher);
        Self { hasher, paths: String::new(), reliable: true }
    }

    /// Whether a scan in this context would see what the one that made `revision` saw.
    pub fn confirms(&self, revision: &str) -> bool {
        let mut hasher = self.hasher.clone();
        let mut lines = revision.split('\n');
        let known = lines.next().and_then(|hash| hash.parse().ok());
        for path in lines {
            stamp(Path::new(path).metadata().ok().as_ref()).hash(&mut hasher);
        }
        known == Some(hasher.finish())
    }

    pub fn see(&mut self, path: &Path, file: Option<&Metadata>) {
        stamp(file).hash(&mut self.hasher);
        let text = path.to_str().filter(|text| !text.contains('\n'));
        self.reliable &= text.is_some() && file.is_none_or(is_settled);
        self.paths.push('\n');
        self.paths += text.unwrap_or_default();
    }

    /// After a fault that may pass without any file changing.
    pub fn distrust(&mut self) {
        self.reliable = false;
    }

    pub fn revision(self) -> Option<String> {
        self.reliable.then(|| format!("{}{}", self.hasher.finish(), self.paths))
    }
}

fn stamp(file: Option<&Metadata>) -> impl Hash + use<> {
    file.map(|file| (file.len(), file.modified().ok(), changed_at(file)))
}

/// A file that changed within its clock's last tick can change again and keep its time.
fn is_settled(file: &Metadata) -> bool {
    let (Some(changed), Ok(now)) = (changed_at(file), UNIX_EPOCH.elapsed()) else {
        return false;
    };
    let tick = Duration::from_millis(if changed.subsec_nanos() == 0 { 2_000 } else { 20 });
    now.abs_diff(changed) > tick
}
