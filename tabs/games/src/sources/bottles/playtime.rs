//! Reads the play time that Bottles counts in `process_metrics.sqlite`.

use crate::sources::launcher_db::{LauncherDb, Row};
use crate::sources::scanner::{Scanner, played_at};
use std::collections::HashMap;
use std::path::Path;
use tab_contracts::{GameDetails, SourceGame};

const COLUMNS: &[&str] = &["bottle_id", "program_path", "total_seconds", "last_played"];
const FIRST_SESSIONS: &str =
    "SELECT bottle_id, program_path, min(started_at) FROM sessions GROUP BY 1, 2";

/// A bottle's name, and the Windows path of a program in it.
type Key = (Option<String>, Option<String>);

/// The totals of one installation of Bottles.
#[derive(Default)]
pub struct Totals {
    totals: HashMap<Key, Row>,
    first_sessions: HashMap<Key, Row>,
}

impl Totals {
    pub fn read(folder: &Path, scanner: &mut Scanner) -> Self {
        let path = folder.join("process_metrics.sqlite");
        if !scanner.exists(&path) || !path.is_file() {
            return Self::default();
        }
        let by_program = |rows: Vec<Row>| {
            let key = |row: &Row| (row.text("bottle_id"), row.text("program_path"));
            rows.into_iter().map(|row| (key(&row), row)).collect()
        };
        let read = LauncherDb::open(&path).and_then(|database| {
            let first = database.query(FIRST_SESSIONS, &["bottle_id", "program_path", "started"]);
            Ok(Self {
                totals: by_program(database.rows("playtime_totals", COLUMNS)?),
                first_sessions: by_program(first.unwrap_or_default()),
            })
        });
        read.map_err(|error| scanner.warn_database(&path, error)).unwrap_or_default()
    }

    /// Adds the time of the program at `path` in `bottle` to its game.
    pub fn add_to(
        &self,
        bottle: &str,
        path: &str,
        game: &mut SourceGame,
        details: &mut GameDetails,
    ) {
        let key = (Some(bottle.into()), Some(windows_path(path)));
        if let Some(row) = self.totals.get(&key) {
            game.playtime_minutes = row.number("total_seconds").map(|seconds| seconds as u64 / 60);
            game.last_played = row.number("last_played").and_then(|time| played_at(time as i64));
            // A database that was copied to another installation has the same first session.
            details.playtime_counter =
                self.first_sessions.get(&key).and_then(|row| row.text("started"));
        }
        details.newly_counted_minutes = Some(game.playtime_minutes.unwrap_or(0));
    }
}

/// A program's path as Bottles stores it.
pub fn windows_path(path: &str) -> String {
    if path.contains([':', '\\']) {
        return path.into();
    }
    let on_drive = path.match_indices("/drive_").find_map(|(start, mark)| {
        let (letter, rest) = path[start + mark.len()..].split_once('/')?;
        (letter.len() == 1).then(|| format!("{}:/{rest}", letter.to_ascii_uppercase()))
    });
    match on_drive {
        Some(path) => path.replace('/', r"\"),
        None if path.contains("/drive_") => path.into(),
        None => path.replace('/', r"\"),
    }
}
