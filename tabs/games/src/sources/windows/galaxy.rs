//! Reads the owned GOG games and their play time from GOG Galaxy's database. The games that Galaxy
//! imports from other stores are left to those stores' readers.

use super::installed_game::normalise_path;
use crate::platform::Machine;
use crate::sources::json::{field, items, text};
use crate::sources::launcher_db::{LauncherDb, Row};
use crate::sources::links::escape;
use crate::sources::scanner::{Scanner, played_at_iso};
use serde_json::Value;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use tab_contracts::{GameDetails, Launch, SourceGame};

/// GOG's games by product id.
pub type Games = BTreeMap<String, (SourceGame, GameDetails)>;

/// A piece is one JSON document about a game.
const PIECES: &str = "SELECT releaseKey, type, value
    FROM GamePieces JOIN GamePieceTypes ON GamePieceTypes.id = gamePieceTypeId
    WHERE releaseKey GLOB 'gog_*'
        AND type IN ('title', 'originalTitle', 'meta', 'originalMeta', 'originalImages')";

/// Adds the owned games to the installed `games`, and Galaxy's data to all of them.
pub fn read(machine: &Machine, games: &mut Games, scanner: &mut Scanner) {
    let path = machine.program_data.join(normalise_path("GOG.com/Galaxy/storage/galaxy-2.0.db"));
    scanner.mark_searched(&path);
    // While Galaxy runs, its changes are only in the log, so the revision must cover that too.
    scanner.exists(&path.with_extension("db-wal"));
    if !scanner.exists(&path) || !path.is_file() {
        return;
    }
    match LauncherDb::open(&path).and_then(|database| read_tables(&database, &path, games)) {
        Ok(()) => scanner.mark_read(&path),
        Err(error) => scanner.warn_database(&path, error),
    }
}

fn read_tables(database: &LauncherDb, path: &Path, games: &mut Games) -> rusqlite::Result<()> {
    let mut pieces = HashMap::new();
    for row in database.query(PIECES, &["releaseKey", "type", "value"])? {
        let value = row.text("value").and_then(|value| serde_json::from_str::<Value>(&value).ok());
        pieces.extend(product_id(&row).zip(row.text("type")).zip(value));
    }
    let piece = |id: &str, kind: &str| pieces.get(&(id.to_owned(), kind.to_owned()));
    for id in owned_ids(database)? {
        let title =
            ["title", "originalTitle"].iter().find_map(|kind| text(piece(&id, kind)?, "title"));
        if let Some(title) = title {
            games.entry(id.clone()).or_insert_with(|| owned_game(id, title, path));
        }
    }
    for (id, (_, details)) in games.iter_mut() {
        let meta = piece(id, "meta").or(piece(id, "originalMeta")).unwrap_or(&Value::Null);
        let names =
            |key| items(field(meta, key)).filter_map(Value::as_str).map(String::from).collect();
        details.genres = names("genres");
        details.developers = names("developers");
        details.release_year = field(meta, "releaseDate").as_i64().and_then(year_of);
        let images = piece(id, "originalImages");
        details.cover_url =
            images.and_then(|images| text(images, "verticalCover")).map(String::from);
    }
    add_user_data(database, games);
    Ok(())
}

/// The ids of the owned games, without add-ons and the releases that Galaxy does not show.
fn owned_ids(database: &LauncherDb) -> rusqlite::Result<Vec<String>> {
    let is_off = |row: &Row, column| row.number(column) == Some(0.0);
    let licences = optional_rows(database, "LicensedReleases", &["libraryId", "isOwned"]);
    let is_owned: HashMap<_, _> =
        licences.iter().map(|row| (row.text("libraryId"), row.flag("isOwned"))).collect();
    let properties = optional_rows(
        database,
        "ReleaseProperties",
        &["releaseKey", "isDlc", "isVisibleInLibrary"],
    );
    let left_out =
        properties.iter().filter(|row| row.flag("isDlc") || is_off(row, "isVisibleInLibrary"));
    let left_out: HashSet<_> = left_out.filter_map(product_id).collect();
    let releases = database.rows("LibraryReleases", &["id", "releaseKey"])?;
    let owned = releases
        .iter()
        .filter(|row| is_owned.is_empty() || is_owned.get(&row.text("id")) == Some(&true));
    Ok(owned.filter_map(product_id).filter(|id| !left_out.contains(id)).collect())
}

fn owned_game(id: String, title: &str, path: &Path) -> (SourceGame, GameDetails) {
    let game = SourceGame {
        identity: Some(format!("gog:{id}")),
        title: title.into(),
        // The link is not stored as `install`, because that would keep a refunded game listed.
        launch: Some(Launch::Url { url: format!("goggalaxy://openGameView/{}", escape(&id)) }),
        origin: Some(path.into()),
        id,
        ..Default::default()
    };
    (game, GameDetails::default())
}

/// Adds play time, tags and hiding. If several accounts have signed in, the longest time counts.
fn add_user_data(database: &LauncherDb, games: &mut Games) {
    let mut apply =
        |table, columns: [&'static str; 2], add: fn(&Row, &mut SourceGame, &mut GameDetails)| {
            for row in optional_rows(database, table, &columns) {
                if let Some((game, details)) = product_id(&row).and_then(|id| games.get_mut(&id)) {
                    add(&row, game, details);
                }
            }
        };
    apply("GameTimes", ["releaseKey", "minutesInGame"], |row, game, _| {
        let minutes = row.number("minutesInGame").map(|minutes| minutes as u64);
        game.playtime_minutes = game.playtime_minutes.max(minutes);
    });
    apply("LastPlayedDates", ["gameReleaseKey", "lastPlayedDate"], |row, game, _| {
        let date = row.text("lastPlayedDate").and_then(|date| played_at_iso(&date));
        game.last_played = game.last_played.max(date);
    });
    apply("UserReleaseProperties", ["releaseKey", "isHidden"], |row, game, _| {
        game.hidden |= row.flag("isHidden");
    });
    apply("UserReleaseTags", ["releaseKey", "tag"], |row, _, details| {
        details.collections.extend(row.text("tag"));
    });
    for (game, details) in games.values_mut() {
        details.newly_counted_minutes = Some(game.playtime_minutes.unwrap_or(0));
    }
}

/// The rows of a table that some versions of Galaxy lack.
fn optional_rows(database: &LauncherDb, table: &'static str, columns: &[&'static str]) -> Vec<Row> {
    database.rows(table, columns).unwrap_or_default()
}

/// The GOG product that a row is about, from a key such as `gog_1207658901`.
fn product_id(row: &Row) -> Option<String> {
    let key = row.text("releaseKey").or_else(|| row.text("gameReleaseKey"))?;
    key.strip_prefix("gog_").map(String::from)
}

fn year_of(unix_seconds: i64) -> Option<i16> {
    Some(
        jiff::tz::TimeZone::UTC
            .to_datetime(jiff::Timestamp::from_second(unix_seconds).ok()?)
            .year(),
    )
}
