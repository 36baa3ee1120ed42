//! RetroArch's play time: a file for each game and core, and perhaps one for all cores.

use super::playlist::Item;
use crate::sources::json::text;
use crate::sources::report::{Report, file_name, played_at};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::title_key;

/// The log files by the game's file stem, each with its core's name unless it is for all.
pub struct Logs(HashMap<String, Vec<(Option<String>, PathBuf)>>);

#[derive(Default)]
pub struct Usage {
    pub minutes: Option<u64>,
    pub last_played: Option<i64>,
}

impl Logs {
    pub fn read(folder: &Path, report: &mut Report) -> Self {
        let mut logs = HashMap::<_, Vec<_>>::new();
        for path in report.list(folder).unwrap_or_default() {
            let core = path.is_dir().then(|| file_name(&path).into_owned());
            let files =
                if core.is_some() { report.list(&path).unwrap_or_default() } else { vec![path] };
            for file in files {
                if let Some(stem) = file_name(&file).strip_suffix(".lrtl").map(String::from) {
                    logs.entry(stem).or_default().push((core.clone(), file));
                }
            }
        }
        Self(logs)
    }

    /// With a `namesake` on another system, only the log of the game's own core is certainly its.
    pub fn usage(&self, item: &Item, stem: &str, namesake: bool, report: &mut Report) -> Usage {
        let squeeze = |text: &str| title_key(text).replace(' ', "");
        let is_own = |core: &String| {
            [&item.core_name, &item.core]
                .into_iter()
                .flatten()
                .any(|name| squeeze(name).contains(&squeeze(core)))
        };
        let (mut usage, mut by_core, mut overall) = (Usage::default(), 0_u64, 0);
        for (core, file) in self.0.get(stem).into_iter().flatten() {
            let is_relevant = !namesake || core.as_ref().is_some_and(is_own);
            let Some(log) = is_relevant.then(|| report.json(file)).flatten() else {
                continue;
            };
            let seconds = text(&log, "runtime").and_then(seconds).unwrap_or(0);
            match core {
                Some(_) => by_core = by_core.saturating_add(seconds),
                None => overall = seconds,
            }
            usage.minutes = Some(by_core.max(overall) / 60);
            usage.last_played =
                usage.last_played.max(text(&log, "last_played").and_then(local_time));
        }
        usage
    }
}

/// Of `123:04:05`.
fn seconds(runtime: &str) -> Option<u64> {
    runtime.split(':').try_fold(0_u64, |total, part| {
        total.checked_mul(60)?.checked_add(part.trim().parse().ok()?)
    })
}

fn local_time(text: &str) -> Option<i64> {
    played_at(jiff::tz::TimeZone::system().to_timestamp(text.parse().ok()?).ok()?.as_second())
}
