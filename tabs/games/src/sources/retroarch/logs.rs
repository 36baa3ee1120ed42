//! Reads RetroArch's play time logs. There is one for each game and core, and sometimes one for all
//! cores.

use crate::sources::json::text;
use crate::sources::scanner::{Scanner, file_name, played_at};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::title_key;

/// The log files by name. Each has its core's name, or `None` if it covers all
/// cores.
pub struct Logs(HashMap<String, Vec<(Option<String>, PathBuf)>>);

/// A game's play time, and when it was last played.
#[derive(Default)]
pub struct Usage {
    pub minutes: Option<u64>,
    pub last_played: Option<i64>,
}

impl Logs {
    pub fn read(folder: &Path, scanner: &mut Scanner) -> Self {
        let mut logs = HashMap::<_, Vec<_>>::new();
        for path in scanner.list(folder).unwrap_or_default() {
            let core = path.is_dir().then(|| file_name(&path).into_owned());
            let files =
                if core.is_some() { scanner.list(&path).unwrap_or_default() } else { vec![path] };
            for file in files {
                if let Some(stem) = file_name(&file).strip_suffix(".lrtl").map(String::from) {
                    logs.entry(stem).or_default().push((core.clone(), file));
                }
            }
        }
        Self(logs)
    }

    /// Sums the logs called `name`. If a game for another console has that name too, only the log
    /// of this game's own core is certain to be its own. `core_names` are the names of that core.
    pub fn usage(
        &self,
        name: &str,
        is_shared: bool,
        core_names: &[String],
        scanner: &mut Scanner,
    ) -> Usage {
        let compact_key = |text: &str| title_key(text).replace(' ', "");
        let is_own = |core: &String| {
            core_names.iter().any(|name| compact_key(name).contains(&compact_key(core)))
        };
        let mut usage = Usage::default();
        let mut by_core = 0_u64;
        let mut overall = 0;
        for (core, file) in self.0.get(name).into_iter().flatten() {
            if is_shared && !core.as_ref().is_some_and(is_own) {
                continue;
            }
            let Some(log) = scanner.read_json(file) else {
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

/// Parses a duration such as `123:04:05` into seconds.
fn seconds(runtime: &str) -> Option<u64> {
    runtime.split(':').try_fold(0_u64, |total, part| {
        total.checked_mul(60)?.checked_add(part.trim().parse().ok()?)
    })
}

fn local_time(text: &str) -> Option<i64> {
    played_at(jiff::tz::TimeZone::system().to_timestamp(text.parse().ok()?).ok()?.as_second())
}
