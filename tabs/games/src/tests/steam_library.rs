//! Steam beyond its manifests: games that were played, collections and details.

use super::steam_files::{KeyFormat, appinfo, binary, detailed_appinfo};
use super::temp_home::{FLATPAK_STEAM, STEAM, TempHome};
use crate::library::Status;
use serde_json::json;
use tab_contracts::ControllerSupport;

#[test]
fn a_played_game_is_listed_with_its_install_link() {
    let home = TempHome::new();
    home.steam_types(&[(1, "Game"), (2, "game"), (3, "Demo"), (4, "Tool"), (5, "Game")]);
    home.steam_usage(&[
        (1, 90, 0),
        (2, 0, 1_700_000_000),
        (3, 5, 0),
        (4, 5, 0),
        (5, 0, 86_400),
        (6, 5, 0),
    ]);
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["App 1", "App 2"]);
    let game = home.game("App 1");
    assert_eq!((game.status, game.playtime_minutes), (Status::NotInstalled, 90));
    assert_eq!(home.launch_command("App 1"), "steam://install/1");

    home.manifest(STEAM, 1, "Kite");
    home.write(format!("{STEAM}/userdata/1/config/localconfig.vdf"), "{");
    assert_eq!(home.scan().len(), 1);
    assert_eq!((home.game("Kite").id, home.game("Kite").status), (game.id, Status::Installed));
    assert_eq!(home.game("App 2").status, Status::NotInstalled);
}

#[test]
fn a_played_game_on_an_absent_drive_is_not_taken_for_uninstalled() {
    let home = TempHome::new();
    home.steam_types(&[(1, "Game"), (2, "Game")]);
    home.steam_usage(&[(1, 90, 0)]);
    home.steam_library("drive");
    home.manifest("drive", 1, "App 1");
    home.scan_without_warnings();
    home.rename("drive", "unplugged");
    let folders = format!("f {{ 0 {{ path {:?} apps {{ 2 0 }} }} }}", home.path("drive"));
    home.write(format!("{STEAM}/steamapps/libraryfolders.vdf"), folders);
    for _ in 0..2 {
        assert_eq!(home.scan().len(), 1);
        assert_eq!(
            ["App 1", "App 2"].map(|title| home.game(title).status),
            [Status::Unavailable; 2]
        );
    }
}

#[test]
fn collections_apply_until_the_user_says_otherwise() {
    let home = TempHome::new();
    for (appid, title) in (1..).zip(["Kite", "Moth", "Shy"]) {
        home.manifest(STEAM, appid, title);
    }
    home.shortcuts(&[(Some(0x8000_0001), "Secret", "")]);
    home.steam_collections(1, &[json!({"id": "hidden", "added": [1]})]);
    home.json(
        format!("{STEAM}/userdata/1/config/cloudstorage/cloud-storage-namespaces.json"),
        json!([[1, "9"], [3, "12"]]),
    );
    home.steam_collections(
        3,
        &[
            json!({"id": "hidden", "added": [3, 0x8000_0001_u32]}),
            json!({"id": "favorite", "name": "Favoriten", "added": [1]}),
            json!({"id": "a", "name": "Calm", "added": [1, 2], "removed": [2]}),
            json!({"id": "b", "name": "Deleted", "added": [1], "is_deleted": true}),
            json!({"id": "c", "name": "Dynamic", "filterSpec": {}}),
        ],
    );
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth"]);
    assert_eq!(home.game("Kite").collections, ["Calm"]);
    assert!(home.game("Kite").favourite && home.game("Moth").collections.is_empty());

    home.library.set_favourite(home.game("Kite").id, false).unwrap();
    home.library.set_hidden(home.game("Shy").id, false).unwrap();
    home.manifest(STEAM, 4, "Wasp");
    home.scan_without_warnings();
    assert!(!home.game("Kite").favourite && !home.game("Shy").hidden);
}

#[test]
fn old_tags_count_where_there_are_no_collections() {
    let home = TempHome::new();
    home.manifest(STEAM, 1, "Kite");
    home.manifest(STEAM, 2, "Shy");
    let apps = "1 { tags { 0 favorite 1 Calm } } 2 { Hidden 1 }";
    home.write(
        format!("{STEAM}/userdata/1/7/remote/sharedconfig.vdf"),
        format!("s {{ Software {{ Valve {{ Steam {{ Apps {{ {apps} }} }} }} }} }}"),
    );
    let shortcut =
        json!({"shortcuts": {"0": {"appid": 9, "AppName": "Moth", "tags": {"0": "Calm"}}}});
    home.write(format!("{STEAM}/userdata/1/config/shortcuts.vdf"), binary(&shortcut, &mut None));
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth"]);
    assert!(home.game("Kite").favourite);
    assert_eq!([&home.game("Kite").collections, &home.game("Moth").collections], [&["Calm"]; 2]);

    home.steam_collections(1, &[]);
    home.scan_without_warnings();
    assert_eq!(home.titles().len(), 3);
}

#[test]
fn details_are_read_as_numbers_or_text() {
    for key_format in [KeyFormat::Inline, KeyFormat::Table] {
        let home = TempHome::new();
        let common = json!({
            "type": "Game", "name": 140, "genres": {"0": 2, "1": "1", "2": 9999},
            "steam_release_date": 1_700_000_000, "original_release_date": "900000000", "controller_support": "partial",
            "associations": {"0": {"type": "publisher", "name": "Big"}, "1": {"type": "developer", "name": "Small"}},
            "library_assets_full": {"library_capsule": {"image": {"english": "0a/library_capsule.jpg", "german": "no"}}},
        });
        home.write(
            format!("{STEAM}/appcache/appinfo.vdf"),
            detailed_appinfo(&[(7, json!({})), (1, common)], key_format),
        );
        home.steam_usage(&[(1, 5, 0)]);
        home.scan_without_warnings();
        let game = home.game("140");
        assert_eq!(game.genres, ["Action", "Strategy"]);
        assert_eq!(game.developers, ["Small"]);
        assert_eq!((game.release_year, game.controller), (Some(1998), ControllerSupport::Partial));
        assert!(game.cover_url().unwrap().ends_with("/apps/1/0a/library_capsule.jpg"));
    }
}

#[test]
fn a_tool_is_kept_hidden_and_a_runtime_is_not_kept() {
    let home = TempHome::new();
    for (appid, title) in (1..).zip(["Kite: Episode One", "Kite Maker", "Proton 9.0"]) {
        home.manifest(STEAM, appid, title);
    }
    home.steam_types(&[(1, "Tool"), (2, "Application"), (3, "Tool")]);
    home.scan_without_warnings();
    assert_eq!((home.library.snapshot().games.len(), home.library.snapshot().hidden), (2, 2));
    assert_eq!(home.launch_command("Kite: Episode One"), "steam://rungameid/1");
}

#[test]
#[cfg_attr(windows, ignore = "a Flatpak's paths are those of Linux")]
fn paths_are_found_in_another_case_and_as_a_flatpak_sees_them() {
    let home = TempHome::new();
    home.flatpak("com.valvesoftware.Steam");
    home.manifest(FLATPAK_STEAM, 1, "Inside");
    home.manifest(".var/app/com.valvesoftware.Steam/Games", 2, "In its home");
    home.manifest(".var/app/com.valvesoftware.Steam/data/More", 3, "In its data");
    home.manifest("Disk/SteamLibrary", 4, "Outside");
    home.write(
        "Disk/SteamLibrary/steamapps/appmanifest_5.acf",
        "a { name Cased StateFlags 4 installdir CASED }",
    );
    home.write("Disk/SteamLibrary/steamapps/common/Cased/game", "");
    let own = home.path(STEAM);
    let games = home.path("Games");
    let disk = home.path("disk/steamlibrary");
    home.write(
        format!("{FLATPAK_STEAM}/steamapps/libraryfolders.vdf"),
        format!(r#"f {{ 0 {own:?} 1 {games:?} 2 "/var/data/More" 3 {disk:?} }}"#),
    );
    home.scan_without_warnings();
    assert_eq!(home.titles().len(), 5);
    assert!(home.library.snapshot().games.iter().all(|game| game.status == Status::Installed));

    home.manifest(STEAM, 6, "Native");
    home.program("steam");
    home.scan_without_warnings();
    assert_eq!(home.launch_command("Native"), "steam://rungameid/6");
}

#[test]
fn a_wide_cover_is_used_only_without_an_upright_one() {
    let home = TempHome::new();
    home.manifest(STEAM, 1, "Kite");
    for cover in [
        "appcache/librarycache/1_header.jpg",
        "appcache/librarycache/1/0a/library_header.jpg",
        "userdata/1/config/grid/1.png",
        "appcache/librarycache/1/library_600x900.jpg",
        "userdata/1/config/grid/1p.png",
    ] {
        let cover = home.write(format!("{STEAM}/{cover}"), "");
        home.scan_without_warnings();
        assert_eq!(home.game("Kite").cover, Some(cover));
    }
}

#[test]
fn appinfo_may_lack_its_closing_zero_but_not_part_of_an_entry() {
    let home = TempHome::new();
    home.steam_usage(&[(1, 5, 0)]);
    let whole = appinfo(&[(1, "Game"), (2, "Game")], KeyFormat::Inline);
    let mut tabled = appinfo(&[(1, "Game")], KeyFormat::Table);
    tabled[8] -= 4;
    let end = usize::from(tabled[8]);
    tabled.drain(end..end + 4);
    for (bytes, warnings) in
        [(&tabled[..], 0), (&whole[..whole.len() - 4], 0), (&whole[..whole.len() - 9], 1)]
    {
        home.write(format!("{STEAM}/appcache/appinfo.vdf"), bytes);
        assert_eq!((home.scan().len(), home.titles().concat()), (warnings, "App 1".into()));
    }
}
