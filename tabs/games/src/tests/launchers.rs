//! Reading Heroic, Lutris, itch, menu entries and extra folders.

use super::temp_home::{HEROIC, LUTRIS, MENU, TempHome};
use crate::library::Status;
use tab_contracts::Launch;

#[test]
fn heroic_lists_every_store_installed_or_not() {
    let home = TempHome::new();
    let write = |path: &str, json: &str| home.write(format!("{HEROIC}/{path}"), json);
    write(
        "store_cache/legendary_library.json",
        r#"{"library": [{"app_name": "e1", "title": "Epic In", "art_square": "a"}, {"app_name": "e2", "title": "Epic Out", "is_installed": true},
            {"app_name": "e3", "title": "Hats", "install": {"is_dlc": true}}, {"app_name": "e4", "title": "Shy"}]}"#,
    );
    home.write(".config/legendary/installed.json", r#"{"e1": {"title": "Epic In"}}"#);
    write(
        "gog_store/library.json",
        r#"{"games": [{"app_name": 7, "title": "Gog In"}, {"app_name": "gog-redist", "title": "Redist"}]}"#,
    );
    home.write("Uncached/game", "");
    home.json(format!("{HEROIC}/gog_store/installed.json"), serde_json::json!({"installed": [{"appName": "7"}, {"appName": "8", "install_path": home.path("Uncached")}]}));
    write(
        "store_cache/nile_library.json",
        r#"{"library": [{"app_name": "amzn1.a", "title": "Amazon In"}]}"#,
    );
    write("nile_config/nile/installed.json", r#"[{"id": "amzn1.a"}]"#);
    write(
        "sideload_apps/library.json",
        r#"{"games": [{"app_name": "s", "title": "Side", "is_installed": true}]}"#,
    );
    write(
        "store/timestamp.json",
        r#"{"amzn1": {"a": {"totalPlayed": 42, "lastPlayed": "2024-01-01T00:00:00.000Z"}}}"#,
    );
    write("store/config.json", r#"{"games": {"hidden": [{"appName": "e4"}]}}"#);
    // The SHA-256 of "a".
    let cover = write(
        "images-cache/ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb",
        "image",
    );
    write("gog_store/auth.json", "would give a warning if it were read");
    home.scan_without_warnings();

    assert_eq!(home.titles(), ["Amazon In", "Epic In", "Epic Out", "Gog In", "Side", "Uncached"]);
    for title in home.titles() {
        assert_eq!(home.game(&title).status == Status::Installed, title != "Epic Out", "{title}");
    }
    let amazon = home.game("Amazon In");
    assert_eq!((amazon.playtime_minutes, amazon.last_played), (42, Some(1_704_067_200)));
    assert_eq!(
        amazon.records[0].launch(),
        Some(&Launch::Url { url: "heroic://launch?appName=amzn1.a&runner=nile".into() })
    );
    assert_eq!(home.game("Epic In").cover, Some(cover));
    assert!(home.game("Shy").hidden);
}

#[test]
fn lutris_is_read_in_old_and_new_schemas() {
    let home = TempHome::new();
    let database = home.database(
        LUTRIS,
        "CREATE TABLE games (id, name, slug, installed, configpath, playtime, hidden);
         INSERT INTO games VALUES (1, 'Kite', 'kite', 1, 'c', '1.5 hrs', 0), (2, 'Moth', 'moth', 1, '', 0.25, 0),
             (3, 'Shy', 'shy', 1, 'c', NULL, 1), (4, 'Battle.net', 'b', 1, 'c', 9, 0)",
    );
    let cover = home.write(".cache/lutris/coverart/kite.jpg", "image");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth"]);
    assert_eq!(
        (home.game("Kite").playtime_minutes, home.game("Kite").cover.clone()),
        (90, Some(cover))
    );
    assert_eq!(home.game("Moth").status, Status::NotInstalled);

    let upgrade = "ALTER TABLE games DROP hidden; CREATE TABLE categories (id, name); CREATE TABLE games_categories (game_id, category_id);
                   INSERT INTO categories VALUES (5, '.hidden'); INSERT INTO games_categories VALUES (2, 5)";
    database.execute_batch(upgrade).unwrap();
    drop(database);
    home.rename(LUTRIS, "moved 100%#.db");
    home.write(
        ".config/lutris/lutris.conf",
        format!("[lutris]\npga_path = {}", home.path("moved 100%#.db").display()),
    );
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Shy"]);
    assert_eq!(home.game("Kite").status, Status::Installed);
}

#[test]
fn itch_is_read_open_or_closed_and_left_untouched() {
    let home = TempHome::new();
    let itch = home.database(
        ".config/itch/db/butler.db",
        "PRAGMA journal_mode = WAL;
         CREATE TABLE games (id, title, classification); CREATE TABLE caves (id, game_id, seconds_run, last_touched_at);
         INSERT INTO games VALUES (1, 'Kite', 'game'), (2, 'Tiles', 'assets'), (3, 'Only Viewed', 'game');
         INSERT INTO caves VALUES ('c1', 1, 600, '2024-01-01 00:00:00+00:00'), ('c2', 2, 0, NULL)",
    );
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite"]);
    assert_eq!(
        (home.game("Kite").playtime_minutes, home.game("Kite").last_played),
        (10, Some(1_704_067_200))
    );

    drop(itch);
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").status, Status::Installed);
    assert_eq!(home.path(".config/itch/db").read_dir().unwrap().count(), 1);
}

#[test]
fn lutris_gives_categories_and_installs_what_it_cannot_run() {
    let home = TempHome::new();
    let database = home.database(LUTRIS, "CREATE TABLE games (id, name, slug, installed, year); INSERT INTO games VALUES (1, 'Kite', 'kite', 0, 1999);
         CREATE TABLE categories (id, name); INSERT INTO categories VALUES (1, 'favorite'), (2, 'Calm'), (3, 'all');
         CREATE TABLE games_categories (game_id, category_id); INSERT INTO games_categories VALUES (1, 1), (1, 2), (1, 3)");
    home.scan_without_warnings();
    let game = home.game("Kite");
    assert_eq!(
        (game.favourite, game.release_year, game.collections.concat()),
        (true, Some(1999), "Calm".into())
    );
    assert_eq!(home.launch_command("Kite"), "lutris:install/kite");
    database.execute_batch("DELETE FROM games").unwrap();
    home.scan_without_warnings();
    assert!(home.titles().is_empty());
}

#[test]
fn itch_play_time_is_the_larger_of_its_two_counts() {
    let home = TempHome::new();
    home.database(".config/itch/db/butler.db", "CREATE TABLE games (id, title); INSERT INTO games VALUES (1, 'Offline'), (2, 'Elsewhere');
         CREATE TABLE caves (id, game_id, seconds_run, local_seconds_run, local_last_run_at);
         INSERT INTO caves VALUES ('a', 1, 600, 600, NULL), ('b', 1, 600, 1200, '2024-01-01T00:00:00Z'), ('c', 2, 6000, 60, NULL)");
    home.scan_without_warnings();
    assert_eq!(["Offline", "Elsewhere"].map(|title| home.game(title).playtime_minutes), [30, 100]);
    assert_eq!(home.game("Offline").last_played, Some(1_704_067_200));
}

#[test]
fn menu_entries_follow_the_specification() {
    let mut home = TempHome::new();
    home.machine.shared_data = vec![home.path("usr")];
    home.machine.languages = vec!["de_DE".into()];
    home.menu_entry("sub/kite", "Kite", r#""/opt/my kite" --at 5%% %U"#, "Name[de]=Drachen");
    home.menu_entry("masked", "Masked", "x", "Hidden=true");
    home.write(
        "usr/applications/masked.desktop",
        "[Desktop Entry]\nName=Masked\nExec=x\nCategories=Game;",
    );
    home.menu_entry("absent", "Absent", "x", "TryExec=no-such-program");
    home.menu_entry("net.lutris.Lutris", "Lutris", "lutris %U", "");
    home.write(
        format!("{MENU}/emulator.desktop"),
        "[Desktop Entry]\nName=Emu\nExec=x\nCategories=Game;Emulator;",
    );
    home.write(
        format!("{MENU}/engine.desktop"),
        "[Desktop Entry]\nName=Engine\nExec=x\nCategories=GameEngine;",
    );
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Drachen"]);
    let command = ["/opt/my kite", "--at", "5%"].map(String::from).into();
    assert_eq!(
        home.game("Drachen").records[0].launch(),
        Some(&Launch::Program { command, folder: None })
    );
}

#[cfg(unix)] // Shell scripts stand in for games.
#[test]
fn extra_folders_hold_games_or_a_launchers_files() {
    let home = TempHome::new();
    let start = home.script("games/Kite_Runner/start.sh", "");
    home.script("games/Kite_Runner/uninstall.sh", "# The largest program here.");
    home.script("games/Moth.AppImage", "");
    home.write("games/Manuals/kite.pdf", "");
    home.manifest("portable", 10, "Carried");
    for folder in ["games", "portable"] {
        home.library.add_folder(home.path(folder).to_str().unwrap()).unwrap();
    }
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Carried", "Kite Runner", "Moth"]);
    assert!(
        matches!(home.game("Kite Runner").records[0].launch(), Some(Launch::Program { command, .. }) if *command == [start])
    );

    home.library.remove_folder(&home.path("games")).unwrap();
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Carried"]);
    assert!(
        home.library
            .add_folder(home.path("typo").to_str().unwrap())
            .unwrap_err()
            .to_string()
            .contains("typo")
    );
}
