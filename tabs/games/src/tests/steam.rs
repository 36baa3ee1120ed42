//! Finding Steam, and reading its manifests, covers and shortcuts.

use super::steam_files::{KeyFormat, appinfo};
use super::temp_home::{STEAM, TempHome};
use crate::library::Status;
use crate::platform::System;
use tab_contracts::Launch;

#[test]
fn finds_steam_wherever_it_is_installed() {
    let places = [
        (System::Linux, ".steam/debian-installation"),
        (System::Linux, "snap/steam/common/.local/share/Steam"),
        (System::Linux, ".var/app/com.valvesoftware.Steam/data/Steam"),
        (System::MacOs, "Library/Application Support/Steam"),
        (System::Windows, "Program Files/Steam"),
    ];
    for (system, place) in places {
        let mut home = TempHome::on(system);
        home.register(
            r"HKCU\Software\Valve\Steam",
            &[("SteamPath", &home.path_string("Program Files/Steam"))],
        );
        home.manifest(place, 10, "Kite");
        if place.starts_with(".var") {
            home.flatpak("com.valvesoftware.Steam");
        }
        home.scan_without_warnings();
        let url = "steam://rungameid/10".to_owned();
        let expected = if place.starts_with(".var") {
            Launch::Launcher {
                command: ["flatpak", "run", "com.valvesoftware.Steam", &url]
                    .map(String::from)
                    .into(),
            }
        } else {
            Launch::Url { url }
        };
        assert_eq!(home.game("Kite").records[0].launch(), Some(&expected), "{place}");
    }
}

#[test]
fn reads_old_formats_and_any_key_case() {
    let home = TempHome::new();
    let folders =
        format!(r#""LibraryFolders" {{ "TimeNextStatsReport" "1" "1" {:?} }}"#, home.path("old"));
    home.write(format!("{STEAM}/config/libraryfolders.vdf"), folders);
    home.write(
        "old/SteamApps/appmanifest_1.acf",
        "\u{feff}appstate { AppID 1 stateflags 6 userconfig { NAME \"Old\" } dir \"C:\\Games\" }",
    );
    home.write(
        "old/SteamApps/appmanifest_2.acf",
        r#""AppState" { "appid" "2" "name" "Coming" "StateFlags" "1026" }"#,
    );
    home.write("old/SteamApps/appmanifest_3.acf.1.tmp", "half a file");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Coming", "Old"]);
    assert_eq!(home.game("Old").status, Status::Installed);
    assert_eq!(
        home.game("Coming").records[0].launch(),
        Some(&Launch::Url { url: "steam://install/2".into() })
    );
}

#[cfg(unix)] // It makes links.
#[test]
fn links_to_one_root_are_scanned_once() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.write(format!("{STEAM}/steamapps/appmanifest_11.acf"), "{");
    home.write(".steam/registry.vdf", "");
    std::os::unix::fs::symlink(home.path(STEAM), home.path(".steam/root")).unwrap();
    assert_eq!(home.scan().len(), 1);
    assert_eq!(home.game("Kite").records.len(), 1);
}

#[test]
fn play_time_is_that_of_the_current_account() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.steam_minutes(1, 10, 900);
    home.steam_minutes(2, 10, 75);
    let users = r#""users" { "76561197960265729" { "MostRecent" "0" } "76561197960265730" { "mostrecent" "1" } }"#;
    home.write(format!("{STEAM}/config/loginusers.vdf"), users);
    home.scan_without_warnings();
    let game = home.game("Kite");
    assert_eq!((game.playtime_minutes, game.last_played), (75, Some(1_700_000_000)));
}

#[test]
fn finds_covers_in_every_layout() {
    let home = TempHome::new();
    let covers = [
        "1_library_600x900.jpg",
        "2/library_600x900.jpg",
        "3/0a1b/library_capsule.jpg",
        "4/0a1b/library_600x900_russian.jpg",
    ];
    for (appid, cover) in (1..).zip(covers) {
        home.manifest(STEAM, appid, &format!("Game {appid}"));
        home.write(format!("{STEAM}/appcache/librarycache/{appid}/0a1b.jpg"), "an icon");
        let cover = home.write(format!("{STEAM}/appcache/librarycache/{cover}"), "a cover");
        home.scan_without_warnings();
        assert_eq!(home.game(&format!("Game {appid}")).cover, Some(cover));
    }
}

#[test]
fn tools_are_not_games_but_demos_are() {
    for key_format in [KeyFormat::Inline, KeyFormat::Table] {
        let home = TempHome::new();
        let apps = [
            (1, "Kite Demo"),
            (2, "Level Editor"),
            (3, "Kite: Extra Hats"),
            (4, "Proton Pulse"),
            (5, "Proton 10.0"),
            (228980, "Shared"),
        ];
        for (appid, title) in apps {
            home.manifest(STEAM, appid, title);
        }
        home.menu_entry("editor", "Level Editor", "steam steam://rungameid/2", "");
        home.scan_without_warnings();
        assert_eq!(
            home.titles(),
            ["Kite Demo", "Kite: Extra Hats", "Level Editor", "Proton Pulse"]
        );

        home.write(
            format!("{STEAM}/appcache/appinfo.vdf"),
            appinfo(&[(1, "Demo"), (2, "Tool"), (3, "DLC")], key_format),
        );
        home.scan_without_warnings();
        assert_eq!(home.titles(), ["Kite Demo", "Proton Pulse"]);
    }
}

#[test]
fn reads_shortcuts_with_and_without_ids() {
    let home = TempHome::new();
    home.shortcuts(&[
        (Some(0x8000_0001), "Kite", ""),
        (None, "Moth", ""),
        (None, "Heroic Games Launcher", ""),
    ]);
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth"]);
    let url = format!("steam://rungameid/{}", 0x8000_0001_0200_0000_u64);
    assert_eq!(home.game("Kite").records[0].launch(), Some(&Launch::Url { url }));
    assert_eq!(home.game("Kite").to_contract().steam_appid, None);
}

#[test]
fn an_uninstalled_game_is_still_owned() {
    let home = TempHome::new();
    let manifest = home.manifest(STEAM, 10, "Kite");
    home.steam_minutes(1, 10, 75);
    home.menu_entry("kite", "Kite", "steam steam://rungameid/10", "");
    home.scan_without_warnings();
    std::fs::remove_file(manifest).unwrap();
    home.scan_without_warnings();
    let game = home.game("Kite");
    assert_eq!((game.status, game.playtime_minutes), (Status::NotInstalled, 75));
}
