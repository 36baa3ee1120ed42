//! A scan is skipped when nothing has changed, and only then.

use super::temp_home::{HEROIC, STEAM, TempHome};
use super::wait::wait_until;
use crate::library::{Library, Status};
use crate::sources::SourceReader;
use serde_json::json;

/// Scans until Steam's files are old enough to be trusted, and returns the last warnings.
fn scan_when_stable(home: &TempHome) -> Vec<String> {
    let scan = |known| SourceReader::Steam.scan(&home.machine, &Default::default(), known);
    let mut revision = None;
    wait_until(|| {
        revision = scan(None).revision;
        revision.is_some()
    });
    assert!(scan(revision.as_deref()).unchanged);
    home.scan()
}

#[test]
fn a_skipped_scan_keeps_its_games_warnings_and_tools_across_a_restart() {
    let mut home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.manifest(STEAM, 11, "Hats");
    home.steam_types(&[(11, "DLC")]);
    home.write(format!("{STEAM}/steamapps/appmanifest_12.acf"), "{");
    home.menu_entry("hats", "Hats", "steam steam://rungameid/11", "");
    let warnings = scan_when_stable(&home);
    home.library = Library::open(&home.path("data"), |_| {}).unwrap();
    // A full scan would overwrite this change, so it survives only if the scan is skipped.
    home.database("data/library.db", "UPDATE records SET data = replace(data, 'Kite', 'Kept')");
    assert_eq!((home.scan(), warnings.len()), (warnings, 1));
    assert_eq!(home.titles(), ["Kept"]);

    home.library.scan(&[]).unwrap();
    home.scan();
    assert_eq!(home.game("Kite").status, Status::Installed);
}

#[test]
fn every_kind_of_change_is_noticed() {
    let home = TempHome::new();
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
        scan_when_stable(&home);
        let before = format!("{:?}", home.library.snapshot().games);
        change();
        home.scan_without_warnings();
        assert_ne!(format!("{:?}", home.library.snapshot().games), before, "change {index}");
    }
}

#[test]
fn another_sources_list_of_tools_applies_to_an_unchanged_source() {
    let home = TempHome::new();
    home.shortcuts(&[(Some(1), "Hats", "heroic://launch/gog/7")]);
    scan_when_stable(&home);
    home.json(
        format!("{HEROIC}/gog_store/installed.json"),
        json!([{"appName": "7", "is_dlc": true}]),
    );
    home.scan_without_warnings();
    assert!(home.titles().is_empty());
}
