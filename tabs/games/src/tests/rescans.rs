//! A scan is skipped when nothing has changed, and only then.

use super::home::{HEROIC, Home, STEAM};
use crate::library::{Library, Status};
use crate::sources::Reader;
use serde_json::json;

/// Scans until Steam's files are old enough to be trusted, and returns the last warnings.
fn settle(home: &Home) -> Vec<String> {
    let scan = |known| Reader::Steam.scan(&home.machine, &Default::default(), known);
    let revision = loop {
        match scan(None).revision {
            Some(revision) => break revision,
            None => std::thread::sleep(std::time::Duration::from_millis(10)),
        }
    };
    assert!(scan(Some(&revision)).unchanged);
    home.scan()
}

#[test]
fn a_skipped_scan_keeps_its_games_warnings_and_tools_across_a_restart() {
    let mut home = Home::new();
    home.manifest(STEAM, 10, "Kite");
    home.manifest(STEAM, 11, "Hats");
    home.steam_types(&[(11, "DLC")]);
    home.write(format!("{STEAM}/steamapps/appmanifest_12.acf"), "{");
    home.menu_entry("hats", "Hats", "steam steam://rungameid/11", "");
    let warnings = settle(&home);
    home.library = Library::open(&home.path("data"), |_| {}).unwrap();
    // Only a scan that is skipped leaves this in place.
    home.database("data/library.db", "UPDATE records SET data = replace(data, 'Kite', 'Kept')");
    assert_eq!((home.scan(), warnings.len()), (warnings, 1));
    assert_eq!(home.titles(), ["Kept"]);

    home.library.scan(&[]).unwrap();
    home.scan();
    assert_eq!(home.game("Kite").status, Status::Installed);
}

#[test]
fn every_kind_of_change_is_noticed() {
    let home = Home::new();
    home.steam_library("drive");
    home.manifest("drive", 10, "Kite");
    home.write(format!("{STEAM}/appcache/librarycache/10/icon.jpg"), "");
    let changes: [&dyn Fn(); 9] = [
        &|| drop(home.manifest("drive", 10, "Moth")),
        &|| drop(home.manifest(STEAM, 20, "Wasp")),
        &|| home.steam_usage(&[(10, 5, 0), (30, 5, 0)]),
        &|| home.steam_types(&[(30, "Game")]),
        &|| home.steam_collections(1, &[json!({"id": "hidden", "added": [10]})]),
        &|| drop(home.write(format!("{STEAM}/appcache/librarycache/10/0a/header.jpg"), "")),
        &|| home.remove("drive/steamapps/common/10"),
        &|| drop(home.shortcuts(&[(Some(1), "Wren", "")])),
        &|| home.flatpak("com.valvesoftware.Steam"),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        settle(&home);
        let before = format!("{:?}", home.library.shelf().games);
        change();
        home.scan_cleanly();
        assert_ne!(format!("{:?}", home.library.shelf().games), before, "change {index}");
    }
}

#[test]
fn another_sources_verdict_reaches_a_skipped_one() {
    let home = Home::new();
    home.shortcuts(&[(Some(1), "Hats", "heroic://launch/gog/7")]);
    settle(&home);
    home.json(
        format!("{HEROIC}/gog_store/installed.json"),
        json!([{"appName": "7", "is_dlc": true}]),
    );
    home.scan_cleanly();
    assert!(home.titles().is_empty());
}
