//! "Installed" means that Play works.

use super::steam_files::binary;
use super::temp_home::{FLATPAK_STEAM, HEROIC, LUTRIS, MENU, STEAM, TempHome};
use crate::library::Status::{Installed, NotInstalled, Unavailable};
use serde_json::json;

#[cfg(unix)] // Shell scripts stand in for games.
#[test]
fn a_menu_entry_is_unavailable_if_its_program_is_missing() {
    let home = TempHome::new();
    for program in ["env", "sh", "wine", "flatpak", "gamemoderun", "kite"] {
        home.program(program);
    }
    home.flatpak("org.example.Kite");
    home.write("bin/unexecutable", "");
    let gone = home.path_string("gone/game");
    let here = home.path_string("bin");
    let cases = [
        ("env A=/b gamemoderun kite".into(), Installed),
        ("env -u A kite".into(), Installed),
        ("sh -c 'cd /gone; kite'".into(), Installed),
        (r"wine start /wait C:\\\\kite.exe".into(), Installed),
        ("flatpak run --branch=stable org.example.Kite".into(), Installed),
        (format!("./kite\nPath={here}"), Installed),
        ("moth".into(), Unavailable),
        (format!("{here}/unexecutable"), Unavailable),
        (format!("env A=b gamemoderun {gone}"), Unavailable),
        (format!("sh {gone}"), Unavailable),
        (format!("env WINEPREFIX=/p wine start /unix {gone}"), Unavailable),
        ("flatpak run org.example.Moth".into(), Unavailable),
        (format!("kite\nPath={gone}"), Unavailable),
        ("kite\nTerminal=true".into(), Unavailable),
    ];
    for (index, (exec, _)) in cases.iter().enumerate() {
        home.menu_entry(&index.to_string(), &format!("Game {index}"), exec, "");
    }
    home.menu_entry("tried", "Tried", "kite", "TryExec=unexecutable");
    home.scan_without_warnings();
    assert_eq!(home.titles().len(), cases.len());
    for (index, (exec, status)) in cases.iter().enumerate() {
        let game = home.game(&format!("Game {index}"));
        assert_eq!((game.status, game.note().is_some()), (*status, *status != Installed), "{exec}");
    }
    assert!(!home.game("Game 6").is_removable(), "the next scan would bring it back");
    home.program("xterm");
    home.scan_without_warnings();
    assert_eq!(home.launch_command("Game 13"), "xterm|-e|kite");
}

#[test]
fn a_copy_is_installed_only_while_its_original_is() {
    let home = TempHome::new();
    home.program("open");
    home.menu_entry("a", "A", "open steam://rungameid/10", "");
    home.menu_entry("b", "B", "open lutris:rungameid/9", "");
    home.shortcuts(&[(Some(1), "C", "heroic://launch/77")]);
    home.lutris("(1, 'D', 'steam', '20', 0)");
    home.scan_without_warnings();
    assert_eq!(["A", "B", "C", "D"].map(|title| home.game(title).status), [NotInstalled; 4]);

    home.manifest(STEAM, 10, "Kite");
    home.gog("77", "Moth", 0);
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["B", "D", "Kite", "Moth"]);
    let kite = home.game("Kite");
    home.library.split(kite.id, kite.records[1].id).unwrap();
    assert_eq!(home.game("A").status, Installed);
    home.remove(format!("{STEAM}/steamapps/appmanifest_10.acf"));
    home.scan_without_warnings();
    assert_eq!(home.game("A").status, NotInstalled);
}

#[test]
fn an_uninstalled_flatpaks_games_are_not_installed_or_preferred() {
    let home = TempHome::new();
    home.manifest(FLATPAK_STEAM, 10, "Kite");
    home.manifest(FLATPAK_STEAM, 20, "Moth");
    home.manifest(STEAM, 10, "Kite");
    home.scan_without_warnings();
    assert_eq!(home.launch_command("Kite"), "steam://rungameid/10");
    let moth = home.game("Moth");
    assert_eq!(moth.status, NotInstalled);
    let launch_error = home.library.start(moth.id, None).err().unwrap().to_string();
    assert!(launch_error.contains("Steam's Flatpak has been removed"), "{launch_error}");

    // The user moves to the Flatpak, and it is the native data that is left over.
    home.flatpak("com.valvesoftware.Steam");
    home.scan_without_warnings();
    assert_eq!(
        home.launch_command("Kite"),
        "flatpak|run|com.valvesoftware.Steam|steam://rungameid/10"
    );
}

#[test]
fn a_launcher_is_gone_if_the_desktop_has_nothing_for_its_links() {
    let mut home = TempHome::new();
    home.gog("77", "Kite", 0);
    home.machine.desktops = vec!["KDE".into()];
    home.write(format!("{MENU}/mimeinfo.cache"), "[MIME Cache]\n");
    home.write(
        ".config/mimeapps.list",
        "[Default Applications]\nx-scheme-handler/heroic=appimage.desktop\n",
    );
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").status, NotInstalled);
    home.write(format!("{MENU}/appimage.desktop"), "[Desktop Entry]\n");
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").status, Installed);
}

#[test]
fn a_drive_that_is_absent_at_the_first_scan_is_noticed() {
    let home = TempHome::new();
    let drive = home.path("drive");
    home.manifest(STEAM, 10, "Steam's");
    home.remove(format!("{STEAM}/steamapps/common"));
    let shortcut = json!({"shortcuts": {"0": {"AppName": "Shortcut", "Exe": format!("\"{}\"", drive.join("a b").display())}}});
    home.write(format!("{STEAM}/userdata/1/config/shortcuts.vdf"), binary(&shortcut, &mut None));
    home.json(format!("{HEROIC}/sideload_apps/library.json"), json!({"games": [{"app_name": "s", "title": "Sideloaded", "install": {"executable": drive.join("a b")}}]}));
    let path = drive.display();
    home.database(
        LUTRIS,
        &format!(
            "CREATE TABLE games (id, name, installed, configpath, directory);
        INSERT INTO games VALUES (1, 'By folder', 1, 'a', '{path}'), (2, 'By file', 1, 'b', NULL)"
        ),
    );
    home.write(".config/lutris/games/b.yml", format!("game:\n  exe: {path}/a b\n"));
    home.database(".config/itch/db/butler.db", &format!("CREATE TABLE games (id, title); CREATE TABLE caves (id, game_id, custom_install_folder);
        INSERT INTO games VALUES (1, 'Cave'); INSERT INTO caves VALUES ('c', 1, '{path}')"));
    let statuses = || {
        home.scan_without_warnings();
        home.library.snapshot().games.iter().map(|game| game.status).collect::<Vec<_>>()
    };
    assert_eq!(statuses(), [Unavailable; 6]);
    home.write("drive/a b", "");
    home.manifest(STEAM, 10, "Steam's");
    assert_eq!(statuses(), [Installed; 6]);
}

#[test]
fn only_the_current_accounts_shortcuts_are_listed() {
    let home = TempHome::new();
    home.shortcuts(&[(Some(1), "Kite", "")]);
    let sign_in = |first: u8, second: u8| {
        home.write(format!("{STEAM}/config/loginusers.vdf"), format!("users {{ 76561197960265729 {{ Timestamp {first} }} 76561197960265730 {{ Timestamp {second} }} }}"));
        home.scan_without_warnings();
        home.titles().len()
    };
    assert_eq!([sign_in(2, 1), sign_in(2, 3), sign_in(4, 3)], [1, 0, 1]);
}

#[test]
fn a_program_added_by_hand_may_vanish() {
    let home = TempHome::new();
    home.add("Kite", home.program("kite").to_str().unwrap());
    home.remove("bin/kite");
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").status, Unavailable);
}
