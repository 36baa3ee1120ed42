//! Damaged files, missing drives and failing sources lose no games and no edits.

use super::steam_files::{KeyFormat, appinfo};
use super::temp_home::{HEROIC, LUTRIS, MENU, STEAM, TempHome, source_of};
use crate::library::{GameDraft, Source, Status};
use crate::sources::SourceReader;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn a_damaged_file_skips_one_item_with_a_warning() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.gog("77", "Moth", 1);
    let shortcuts = home.shortcuts(&[(None, "Whole", ""), (None, "Cut Off", "")]);
    let bytes = std::fs::read(&shortcuts).unwrap();
    let damaged = [
        home.write(shortcuts, &bytes[..bytes.len() - 20]),
        home.write(
            format!("{STEAM}/steamapps/appmanifest_11.acf"),
            "\"AppState\" { \"appid\" \"11",
        ),
        home.write(format!("{STEAM}/steamapps/appmanifest_12.acf"), "a {".repeat(100_000)),
        home.write(format!("{STEAM}/appcache/appinfo.vdf"), "nonsense"),
        home.write(
            format!("{STEAM}/userdata/1/config/localconfig.vdf"),
            "\"a\" { \"ticket\" \"SECRET",
        ),
        home.write(format!("{HEROIC}/store_cache/nile_library.json"), "{\"library\": ["),
        home.write(LUTRIS, "not a database, though long enough to be taken for one"),
        home.write(format!("{MENU}/bad.desktop"), [0xff, 0, 1]),
    ];
    let warnings = home.scan();
    assert_eq!(home.titles(), ["Kite", "Moth", "Whole"]);
    assert_eq!(warnings.len(), damaged.len(), "{warnings:#?}");
    for path in damaged {
        assert!(
            warnings.iter().any(|warning| warning.contains(path.to_str().unwrap())),
            "{path:?}"
        );
    }
    assert!(!warnings.concat().contains("SECRET"));
}

#[cfg(target_os = "linux")] // The file name is not valid Unicode.
#[test]
fn a_non_unicode_file_name_skips_one_item() {
    use std::os::unix::ffi::OsStrExt as _;
    let home = TempHome::new();
    let entry = home.menu_entry("odd", "Odd", "x", "");
    std::fs::rename(&entry, entry.with_file_name(std::ffi::OsStr::from_bytes(b"odd\xff.desktop")))
        .unwrap();
    home.menu_entry("plain", "Plain", "x", "");
    assert!(home.scan()[0].contains("odd\u{fffd}.desktop"));
    assert_eq!(home.titles(), ["Plain"]);
}

#[test]
fn an_unplugged_drive_deletes_nothing() {
    let home = TempHome::new();
    home.steam_library("drive");
    home.manifest("drive", 10, "Kite");
    let moth = serde_json::json!({ "games": [{ "app_name": "m", "title": "Moth", "folder_name": home.path("drive") }] });
    home.write(format!("{HEROIC}/sideload_apps/library.json"), moth.to_string());
    home.scan_without_warnings();
    let id = home.game("Kite").id;
    home.library
        .update(
            id,
            &GameDraft { title: "My Kite".into(), tags: "calm".into(), ..Default::default() },
        )
        .unwrap();
    let statuses = || ["My Kite", "Moth"].map(|title| home.game(title).status);

    home.rename("drive", "unplugged");
    assert!(home.scan()[0].contains("drive: this Steam library is missing"));
    assert_eq!(statuses(), [Status::Unavailable; 2]);

    home.rename("unplugged", "drive");
    home.scan_without_warnings();
    assert_eq!(statuses(), [Status::Installed; 2]);
    assert_eq!(
        (home.game("My Kite").id, home.game("My Kite").edits.tags.join("")),
        (id, "calm".into())
    );
}

#[test]
fn damage_to_a_known_game_keeps_it_and_its_play_time() {
    let home = TempHome::new();
    let files = [home.manifest(STEAM, 10, "Kite"), home.steam_minutes(1, 20, 75)];
    home.manifest(STEAM, 20, "Moth");
    home.scan_without_warnings();
    for file in files {
        home.write(file, "");
    }
    assert_eq!(home.scan().len(), 2);
    assert_eq!(home.game("Kite").status, Status::Unavailable);
    assert_eq!(home.game("Moth").playtime_minutes, 75);
}

#[test]
fn edits_survive_a_source_that_fails_is_removed_or_drops_the_game() {
    let home = TempHome::new();
    let failing =
        Source { scan: Box::new(|_, _| Err("no connection".into())), ..source_of("Shop", &[]) };
    home.library.scan(&[source_of("Shop", &["Kite"])]).unwrap();
    home.tag("Kite", "calm");
    assert!(home.library.scan(&[failing]).unwrap().warnings[0].contains("no connection"));
    assert_eq!(home.game("Kite").status, Status::Unavailable);
    home.library.scan(&[]).unwrap();
    assert_eq!(home.game("Kite").status, Status::Unavailable);
    home.library.scan(&[source_of("Shop", &[])]).unwrap();
    assert!(home.titles().is_empty());
    home.library.scan(&[source_of("Shop", &["Kite", "Kite"])]).unwrap();
    assert_eq!(home.game("Kite").edits.tags, ["calm"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn corrupting_any_file_spares_the_other_games(position: prop::sample::Index, byte: u8, truncate: bool) {
        let home = TempHome::new();
        home.manifest(STEAM, 10, "Kite");
        let appinfo = home.write(format!("{STEAM}/appcache/appinfo.vdf"), appinfo(&[(20, "game")], KeyFormat::Table));
        for path in [appinfo, home.manifest(STEAM, 20, "Moth"), home.steam_minutes(1, 20, 5), home.shortcuts(&[(Some(1), "Wasp", "")])] {
            let mut bytes = std::fs::read(&path).unwrap();
            let position = position.index(bytes.len());
            bytes[position] = byte;
            home.write(path, if truncate { &bytes[..position] } else { &bytes });
        }
        let scan = SourceReader::Steam.scan(&home.machine, &Default::default(), None).scan;
        prop_assert!(scan.games.iter().any(|game| game.title == "Kite"));
    }

    #[test]
    fn any_line_in_a_menu_entry_spares_the_others(line in r#"(Exec|Name|Icon)?[=\[\]\\ "%é]{1,6}"#) {
        let home = TempHome::new();
        home.menu_entry("kite", "Kite", "kite", "");
        home.menu_entry("moth", "Moth", "moth", &line);
        let scan = SourceReader::Desktop.scan(&home.machine, &Default::default(), None).scan;
        prop_assert_eq!(&scan.games[0].title, "Kite");
    }
}
