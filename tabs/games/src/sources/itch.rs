//! itch: the installs ("caves") in `butler.db`. The table `profiles` holds a key and is never read.

use super::launcher_db::LauncherDb;
use super::links;
use super::report::{Report, played_at_iso};
use crate::platform::{Machine, Root};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

const DATABASE: &str = "db/butler.db";

pub fn fits(folder: &Path) -> bool {
    folder.join(DATABASE).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    for root in report.find_roots(machine.itch_roots(), extra, fits) {
        let path = root.path.join(DATABASE);
        if fits(&root.path)
            && let Err(error) = read(&root, &path, report)
        {
            report.damaged(&path, error);
        }
    }
}

fn read(root: &Root, path: &Path, report: &mut Report) -> rusqlite::Result<()> {
    let database = LauncherDb::open(path)?;
    let games = database.rows("games", &["id", "title", "classification"])?;
    let games: HashMap<_, _> = games.iter().map(|game| (game.text("id"), game)).collect();
    let locations = database.rows("install_locations", &["id", "path"]).unwrap_or_default();
    let columns = [
        "id",
        "game_id",
        "seconds_run",
        "last_touched_at",
        "install_location_id",
        "install_folder_name",
    ];
    for cave in database.rows("caves", &columns)? {
        let id = cave.text("id").unwrap_or_default();
        let game = games.get(&cave.text("game_id"));
        let Some((game, title)) = game.and_then(|game| Some((game, game.text("title")?))) else {
            report.warn(path, format_args!("the install {id} has no title. Open it in itch"));
            continue;
        };
        if game.text("classification").is_some_and(|kind| !kind.eq_ignore_ascii_case("game")) {
            continue;
        }
        let location =
            locations.iter().find(|row| row.text("id") == cave.text("install_location_id"));
        report.add(SourceGame {
            launch: Some(links::open_in(
                root,
                format!("itch://caves/{}/launch", links::escape(&id)),
            )),
            id,
            title,
            identity: game.text("id").map(|id| format!("itch:{id}")),
            installed: true,
            playtime_minutes: cave.number("seconds_run").map(|seconds| seconds as u64 / 60),
            last_played: cave.text("last_touched_at").and_then(|time| played_at_iso(&time)),
            folder: location.and_then(|row| {
                Some(Path::new(&row.text("path")?).join(cave.text("install_folder_name")?))
            }),
            origin: Some(path.into()),
            ..Default::default()
        });
    }
    report.mark_read(path);
    Ok(())
}
