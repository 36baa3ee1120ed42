//! Decides when changed files lead to a scan.

use super::plan::Change;
use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A launcher writes several files for one change, so a scan waits for this much quiet.
const QUIET: Duration = Duration::from_secs(1);
/// A file that never stops changing delays its scan by at most this much.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
/// The longest pause for a file whose changes make no difference, such as the manifest of a download.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// The changes that wait for a scan.
#[derive(Default)]
pub struct Schedule {
    /// The changes, each with the time at which it first happened or its pause ends.
    waiting: HashMap<Change, Instant>,
    /// The earliest of those times.
    first: Option<Instant>,
    /// The latest change to a file that is not paused.
    last: Option<Instant>,
    pauses: HashMap<PathBuf, Pause>,
}

/// Holds back a file whose last change made no difference. It doubles each time.
struct Pause {
    length: Duration,
    until: Instant,
}

impl Schedule {
    pub fn add(&mut self, change: Change, now: Instant) {
        let ready = self.pauses.get(&change.path).map_or(now, |pause| pause.until.max(now));
        if ready == now {
            self.last = Some(now);
        }
        self.first = Some(self.first.map_or(ready, |first| first.min(ready)));
        self.waiting.entry(change).or_insert(ready);
    }

    /// `None` if nothing is waiting.
    pub fn next_due(&self) -> Option<Instant> {
        let first = self.first?;
        Some(self.last.map_or(first, |last| (last + QUIET).clamp(first, first + LONGEST_WAIT)))
    }

    /// The changes to scan for now. Those that are still paused go on waiting.
    pub fn take_due(&mut self, now: Instant) -> Vec<Change> {
        if self.next_due().is_none_or(|due| due > now) {
            return Vec::new();
        }
        let due = self.waiting.extract_if(|_, ready| *ready <= now).map(|(it, _)| it).collect();
        self.first = self.waiting.values().copied().min();
        due
    }

    pub fn note_scan(&mut self, changes: Vec<Change>, had_effect: bool, now: Instant) {
        self.pauses.retain(|_, pause| now < pause.until + LONGEST_PAUSE);
        for change in changes {
            let earlier = self.pauses.remove(&change.path);
            if !had_effect {
                let length = earlier.map_or(QUIET, |pause| (pause.length * 2).min(LONGEST_PAUSE));
                self.pauses.insert(change.path, Pause { length, until: now + length });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which scans happen. `changed` names the file that changes in a second, if any.
    fn scans(seconds: u64, changed: fn(u64) -> Option<&'static str>) -> Vec<u64> {
        let start = Instant::now();
        let mut schedule = Schedule::default();
        let mut scans = Vec::new();
        for second in 0..seconds {
            let now = start + Duration::from_secs(second);
            if let Some(path) = changed(second) {
                schedule.add(Change { source: "a".into(), path: path.into() }, now);
            }
            let due = schedule.take_due(now);
            if !due.is_empty() {
                let had_effect = due.iter().all(|change| change.path.ends_with("game"));
                schedule.note_scan(due, had_effect, now);
                scans.push(second);
            }
        }
        scans
    }

    #[test]
    fn a_burst_of_changes_gives_one_scan_and_then_nothing_waits() {
        assert_eq!(scans(100, |second| (second < 3).then_some("game")), [3]);
    }

    #[test]
    fn a_file_that_changes_to_no_effect_is_scanned_less_often_and_delays_no_other() {
        let scans = scans(600, |second| Some(if second == 300 { "game" } else { "download" }));
        assert!(scans.len() < 20 && scans.contains(&301), "{scans:?}");
    }
}
