//! Steam's offline time, its shortcuts' collections, and mods.

use super::temp_home::{STEAM, TempHome};
use crate::library::Status;
use serde_json::json;

impl TempHome {
    /// Writes `localconfig.vdf`. `apps` and `storage` are the contents of two of its blocks.
    pub fn local_config(&self, apps: &str, storage: &str) {
        let text = format!(
            "Store {{ Software {{ Valve {{ Steam {{ apps {{ {apps} }} }} }} }} WebStorage {{ {storage} }} }}"
        );
        self.write(format!("{STEAM}/userdata/1/config/localconfig.vdf"), text);
    }
}

#[test]
fn time_played_offline_counts() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.steam_types(&[(20, "Game")]);
    home.shortcuts(&[(Some(0x8000_0001), "Moth", "")]);
    home.local_config(
        "10 { Playtime 600 PlaytimeDisconnected 90 } 20 { PlaytimeDisconnected 5 } \
         -2147483647 { Playtime 1 playtimedisconnected 2 }",
        "",
    );
    home.scan_without_warnings();
    assert_eq!(
        ["Kite", "App 20", "Moth"].map(|title| home.game(title).playtime_minutes),
        [690, 5, 3]
    );
}

#[test]
fn shortcuts_are_in_the_collections_that_the_local_file_gives() {
    let home = TempHome::new();
    home.shortcuts(&[(Some(0x8000_0001), "Kite", ""), (Some(0x8000_0002), "Moth", "")]);
    let kite = json!({"added": [0x8000_0001_u32]});
    let local = json!({"favorite": kite, "uc-a": kite, "uc-deleted": kite, "hidden": {"added": [-2147483646]}});
    home.local_config("", &format!("\"user-collections\" {:?}", local.to_string()));
    home.scan_without_warnings();
    assert_eq!((home.titles(), home.game("Kite").favourite), (vec!["Kite".into()], true));

    let deleted = json!({"id": "uc-deleted", "name": "Old", "is_deleted": true});
    home.steam_collections(1, &[json!({"id": "uc-a", "name": "Calm"}), deleted]);
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").collections, ["Calm"]);
}

#[test]
fn mods_are_listed_under_the_ids_that_steam_gives_them() {
    let home = TempHome::new();
    home.manifest(STEAM, 215, "Base");
    home.manifest(STEAM, 70, "Half-Life");
    let info = "// game \"Comment\"\r\n\"GameInfo\"\r\n{\r\n FileSystem {\r\n  SteamAppId 215// base\r\n  SearchPaths {\r\n   \
        Game |gameinfo_path|.\r\n  }\r\n }\r\n GAME \"Unseen\" [$WIN32]\r\n}";
    home.write(format!("{STEAM}/steamapps/sourcemods/hidden/GameInfo.txt"), info);
    home.write(
        format!("{STEAM}/steamapps/sourcemods/lone/gameinfo.txt"),
        "a { b { SteamAppId 9 } }",
    );
    home.write(format!("{STEAM}/steamapps/sourcemods/notes.txt"), "");
    for (folder, title) in [("valve", "Itself"), ("cstrike_hd", "Pack"), ("moth", "Moth")] {
        home.write(
            format!("{STEAM}/steamapps/common/70/{folder}/liblist.gam"),
            format!("game \"{title}\"\n"),
        );
    }
    home.local_config("215_2287856061 { Playtime 12 }", "");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Base", "Half-Life", "lone", "Moth", "Unseen"]);
    // SteamKit's tests give this id for the folder "hidden" of app 215.
    assert_eq!(
        home.launch_command("Unseen"),
        format!("steam://rungameid/{}", 0x885d_e9bd_0100_00d7_u64)
    );
    assert_eq!(home.game("Unseen").playtime_minutes, 12);
    assert_eq!(
        ["Unseen", "lone"].map(|title| home.game(title).status),
        [Status::Installed, Status::Unavailable]
    );
    home.remove(format!("{STEAM}/steamapps/sourcemods/lone"));
    home.scan_without_warnings();
    assert_eq!(home.titles().len(), 4);
}
