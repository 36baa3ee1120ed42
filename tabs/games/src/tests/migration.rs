//! Opening a library that an older version wrote.

use super::temp_home::{HEROIC, STEAM, TempHome};
use crate::library::{Change, Library};
use crate::store::Completion;
use serde_json::json;
use std::path::Path;

#[test]
#[cfg_attr(windows, ignore = "the library was written on Linux, and has its paths")]
fn a_library_of_format_1_keeps_every_edit() {
    let mut home = TempHome::new();
    let dump = include_str!("library-1.sql").replace("/HOME", home.machine.home.to_str().unwrap());
    drop(home.database("old/library.db", &dump));
    home.library = Library::open(&home.path("old"), |_| {}).unwrap();
    let check = || {
        assert_eq!(home.titles(), ["Boxed", "Kite Deluxe", "Wasp", "Wren", "Wren"]);
        assert_eq!(home.library.snapshot().folders, [home.path("extra")]);
        let kite = home.game("Kite Deluxe");
        assert_eq!(
            (kite.id, kite.favourite, &*kite.edits.notes),
            (1, true, "Save before the storm.")
        );
        assert_eq!(kite.edits.tags, ["calm", "co-op"]);
        assert!(home.game("Moth").hidden);
        let wasp = home.game("Wasp");
        assert_eq!((wasp.records.len(), wasp.edits.preferred_record), (2, Some(6)));
        let boxed = home.game("Boxed");
        assert_eq!(boxed.cover, Some(home.path("games/cover.png")));
        assert!(boxed.records[0].timed_seconds == 2 && boxed.last_played.is_some());
        assert_eq!(
            home.launch_command("Boxed"),
            format!("{}|two words", home.path("games/boxed").display())
        );
    };
    check();

    for (appid, title) in [(10, "Kite"), (20, "Moth"), (30, "Wasp"), (40, "Wren")] {
        home.manifest(STEAM, appid, title);
    }
    home.json(format!("{HEROIC}/store_cache/gog_library.json"), json!({"games": [{"app_name": "77", "title": "Wren"}, {"app_name": "78", "title": "Wasp GOTY"}]}));
    home.steam_collections(1, &[json!({"id": "favorite", "added": [30]})]);
    home.write("extra/readme", "");
    home.scan_without_warnings();
    check();
    assert!(home.game("Wasp").favourite, "a game that was never starred follows its launcher");
}

/// The values that a library of format 1 or 2 has for its games, as text.
fn old_values(database: &Path) -> String {
    let sql = "SELECT json_group_array(json_array(id, added, title, cover, ifnull(favourite, 0), hidden, \
        tags, notes, preferred_record, (SELECT json_group_array(data) FROM records WHERE game = games.id))) FROM games";
    rusqlite::Connection::open(database).unwrap().query_row(sql, [], |row| row.get(0)).unwrap()
}

#[test]
fn the_libraries_of_both_releases_keep_their_games_and_take_the_new_edits() {
    for (release, format) in [("4341395", 1), ("957a8b8", 2)] {
        let home = TempHome::new();
        let recordings = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released");
        let released = recordings.join(release).join("home/data/data/games/library.db");
        let database = home.write("old/library.db", std::fs::read(released).unwrap());
        let before = old_values(&database);

        let library = Library::open(&home.path("old"), |_| {}).unwrap();
        let games = library.snapshot().games.clone();
        assert!(games.iter().all(|game| game.edits.completion == Completion::NotSet));
        library.change(&[games[0].id], Change::Completion(Completion::Beaten)).unwrap();
        library.save_filter("All", "{}").unwrap();
        drop(library);

        let snapshot = Library::open(&home.path("old"), |_| {}).unwrap().snapshot();
        assert_eq!(snapshot.games[0].edits.completion, Completion::Beaten);
        assert_eq!(snapshot.saved_filters[0].name, "All");
        assert_eq!(old_values(&database), before);
        assert_eq!(old_values(&home.path(format!("old/backups/format-{format}.sqlite"))), before);
    }
}
