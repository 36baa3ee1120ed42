//! Reads itch's installs, which it calls caves, from `butler.db`. The table `profiles` holds an API
//! key and is never read.

use super::launcher_db::{LauncherDb, Row};
use super::scanner::{Scanner, played_at_iso};
use super::{availability, links};
use crate::platform::{Launcher, LauncherRoot, Machine};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

const GAME_COLUMNS: &[&str] =
    &["id", "title", "classification", "still_cover_url", "cover_url", "published_at"];
const CAVE_COLUMNS: &[&str] = &[
    "id",
    "game_id",
    "seconds_run",
    "local_seconds_run",
    "last_touched_at",
    "local_last_run_at",
    "install_location_id",
    "install_folder_name",
    "custom_install_folder",
];
const DATABASE: &str = "db/butler.db";

pub fn is_data_folder(folder: &Path) -> bool {
    folder.join(DATABASE).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    for root in scanner.find_roots(machine, Launcher::Itch, extra, is_data_folder) {
        let path = root.path.join(DATABASE);
        if is_data_folder(&root.path)
            && let Err(error) = read(machine, &root, &path, scanner)
        {
            scanner.warn_database(&path, error);
        }
    }
}

fn read(
    machine: &Machine,
    root: &LauncherRoot,
    path: &Path,
    scanner: &mut Scanner,
) -> rusqlite::Result<()> {
    let database = LauncherDb::open(path)?;
    let games = database.rows("games", GAME_COLUMNS)?;
    let games: HashMap<_, _> = games.iter().map(|game| (game.text("id"), game)).collect();
    let locations = database.rows("install_locations", &["id", "path"]).unwrap_or_default();
    let caves = database.rows("caves", CAVE_COLUMNS)?;
    let seconds = seconds_by_game(&caves);
    for cave in &caves {
        let id = cave.text("id").unwrap_or_default();
        let game = games.get(&cave.text("game_id"));
        let Some((game, title)) = game.and_then(|game| Some((game, game.text("title")?))) else {
            scanner.warn(path, format_args!("the install {id} has no title. Open it in itch"));
            continue;
        };
        if game.text("classification").is_some_and(|kind| !kind.eq_ignore_ascii_case("game")) {
            continue;
        }
        let location =
            locations.iter().find(|row| row.text("id") == cave.text("install_location_id"));
        let folder = cave.text("custom_install_folder").map(PathBuf::from).or_else(|| {
            Some(Path::new(&location?.text("path")?).join(cave.text("install_folder_name")?))
        });
        let mut details = availability::details_with_reason(
            folder.as_ref().and_then(|folder| availability::check_path(machine, root, folder)),
        );
        details.aliases = vec![format!("itch-cave:{id}")];
        details.cover_url = game.text("still_cover_url").or(game.text("cover_url"));
        details.release_year =
            game.text("published_at").and_then(|date| date.get(..4)?.parse().ok());
        let dates = ["last_touched_at", "local_last_run_at"]
            .map(|column| played_at_iso(&cave.text(column)?));
        let game = SourceGame {
            launch: Some(links::open_in(
                root,
                format!("itch://caves/{}/launch", links::escape(&id)),
            )),
            id,
            title,
            identity: game.text("id").map(|id| format!("itch:{id}")),
            installed: true,
            playtime_minutes: seconds
                .get(&cave.text("game_id"))
                .map(|[account, local]| account.max(*local) as u64 / 60),
            last_played: dates.into_iter().max().flatten(),
            folder,
            origin: Some(path.into()),
            ..Default::default()
        };
        scanner.add_from(root, game, details);
    }
    scanner.mark_read(path);
    Ok(())
}

/// For each game, the account's total seconds (which every install repeats) and the sum of the
/// installs' local counts. The two overlap: the first lacks time played offline, and the second
/// lacks time played on other machines.
fn seconds_by_game(caves: &[Row]) -> HashMap<Option<String>, [f64; 2]> {
    let mut seconds = HashMap::<_, [f64; 2]>::new();
    for cave in caves {
        let [account, local] = seconds.entry(cave.text("game_id")).or_default();
        *account = account.max(cave.number("seconds_run").unwrap_or(0.0));
        *local += cave.number("local_seconds_run").unwrap_or(0.0);
    }
    seconds
}
