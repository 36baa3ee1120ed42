//! Entries that start one game, and copies of one launcher.

use super::retroarch::RETROARCH;
use super::temp_home::{FLATPAK_STEAM, HEROIC, LUTRIS, STEAM, TempHome};
use crate::library::Status;
use serde_json::json;
use std::path::Path;

/// Makes all files under `path` look years old.
fn age(path: &Path) {
    match path.read_dir() {
        Ok(entries) => entries.for_each(|entry| age(&entry.unwrap().path())),
        Err(_) => std::fs::File::open(path).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap(),
    }
}

#[test]
fn different_roms_are_different_games_even_with_one_title() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Emulator");
    home.shortcuts(&[
        (Some(1), "Kite", "-applaunch 10 /roms/kite.gb"),
        (Some(2), "Kite", "-applaunch 10 /roms/kite.nes"),
        (Some(3), "Moth", "/roms/moth.gb"),
        (Some(4), "Moth", "/roms/moth.nes"),
        (Some(5), "Windowed", "-applaunch 10 -windowed"),
    ]);
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Emulator", "Kite", "Kite", "Moth", "Moth"]);
}

#[test]
fn a_tool_with_any_arguments_starts_a_game_of_its_own() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Emulator");
    home.steam_types(&[(10, "Application")]);
    home.shortcuts(&[
        (Some(1), "Kite", "-applaunch 10 -id 1"),
        (Some(2), "Moth", "-applaunch 10 -id 2"),
        (Some(3), "Itself", "-applaunch 10"),
    ]);
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth"]);
}

#[test]
fn a_stale_prism_launchers_time_is_not_added() {
    let home = TempHome::new();
    home.program("prismlauncher");
    home.flatpak("org.prismlauncher.PrismLauncher");
    let stale = ".local/share/PrismLauncher";
    for (root, seconds) in
        [(stale, 3600), (".var/app/org.prismlauncher.PrismLauncher/data/PrismLauncher", 7200)]
    {
        home.write(format!("{root}/prismlauncher.cfg"), "");
        home.write(
            format!("{root}/instances/a/instance.cfg"),
            format!("name=Kite\ntotalTimePlayed={seconds}"),
        );
    }
    age(&home.path(stale));
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").playtime_minutes, 120);
}

#[test]
fn entries_for_a_listed_rom_join_it_in_either_order() {
    for playlist_comes_first in [true, false] {
        let home = TempHome::new();
        let playlist = || home.playlist("A", &["Kite (USA).zip#Kite (USA).gb"]);
        home.write("roms/Kite (USA).zip", "");
        std::os::unix::fs::symlink(home.path("roms"), home.path("link")).unwrap();
        let options = format!("-L boy_libretro.so \"{}\"", home.path_string("link/Kite (USA).zip"));
        if playlist_comes_first {
            playlist();
        }
        home.shortcuts(&[(Some(1), "In Steam", &options)]);
        home.steam_minutes(1, 1, 40);
        home.scan_without_warnings();
        playlist();
        home.json(
            format!("{RETROARCH}/playlists/logs/Boy/Kite (USA).lrtl"),
            json!({"runtime": "1:00:00"}),
        );
        home.lutris("(1, 'In Lutris', 'mgba', NULL, 0.5)");
        home.json(
            ".config/lutris/games/c.yml",
            json!({"game": {"main_file": home.path("roms/Kite (USA).zip")}}),
        );
        home.scan_without_warnings();
        assert_eq!(home.titles(), ["Kite"]);
        // RetroArch logged the shortcut's plays too, but not those in another emulator.
        assert_eq!(home.game("Kite").playtime_minutes, 90);
        // The playlist has no core, but the shortcut brings its own.
        assert_eq!(home.game("Kite").status, Status::Installed);
    }
}

#[test]
fn a_lutris_row_starts_what_its_runner_starts() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.steam_minutes(1, 10, 120);
    home.scan_without_warnings();
    home.remove(format!("{STEAM}/steamapps/appmanifest_10.acf"));
    home.database(LUTRIS, &format!(
        "CREATE TABLE games (id, name, runner, service, service_id, playtime, installed, configpath, directory);
        INSERT INTO games VALUES (1, 'In Wine', 'wine', 'steamwindows', 10, 2, 1, 'a', '{0}'),
            (2, 'Missing', 'wine', NULL, NULL, 0, 1, 'b', '{0}'), (3, 'Blank', 'wine', NULL, NULL, 0, 1, 'c', '{0}'),
            (4, 'By hand', 'steam', NULL, NULL, 1, 1, 'd', NULL)", home.path_string("prefix")));
    home.write("prefix/drive_c/Kite.exe", "");
    let games = [
        json!({"exe": "drive_c/kite.EXE"}),
        json!({"exe": "gone.exe"}),
        json!({}),
        json!({"appid": 10}),
    ];
    for (name, game) in ["a", "b", "c", "d"].iter().zip(games) {
        home.json(format!(".config/lutris/games/{name}.yml"), json!({"game": game}));
    }
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Blank", "Kite", "Missing"]);
    assert_eq!(
        (home.game("Kite").status, home.game("Kite").playtime_minutes),
        (Status::Installed, 120)
    );
    assert_eq!(home.launch_command("Kite"), "lutris:rungameid/1");
    assert_eq!(["Blank", "Missing"].map(|title| home.game(title).status), [Status::Unavailable; 2]);
}

#[test]
fn a_shared_library_belongs_to_the_steam_that_is_in_use() {
    for (stale, live, start) in
        [(STEAM, FLATPAK_STEAM, "flatpak"), (FLATPAK_STEAM, STEAM, "steam:")]
    {
        let home = TempHome::new();
        home.program("steam");
        home.flatpak("com.valvesoftware.Steam");
        home.manifest("drive", 10, "Kite");
        for (root, minutes) in [(stale, 60), (live, 900)] {
            let folders = format!("a {{ 1 {:?} }}", home.path("drive"));
            home.write(format!("{root}/steamapps/libraryfolders.vdf"), folders);
            let usage = format!(
                "a {{ Software {{ Valve {{ Steam {{ apps {{ 10 {{ Playtime {minutes} }} }} }} }} }} }}"
            );
            home.write(format!("{root}/userdata/1/config/localconfig.vdf"), usage);
        }
        home.scan_without_warnings();
        assert_eq!(home.game("Kite").playtime_minutes, 900);
        age(&home.path(stale));
        home.scan_without_warnings();
        assert_eq!(home.game("Kite").playtime_minutes, 900);
        assert!(home.launch_command("Kite").starts_with(start));
    }
}

#[test]
fn the_heroic_in_use_decides_and_a_copied_lutris_counts_once() {
    let home = TempHome::new();
    for (program, app) in
        [("heroic", "com.heroicgameslauncher.hgl"), ("lutris", "net.lutris.Lutris")]
    {
        home.program(program);
        home.flatpak(app);
    }
    let live = ".var/app/com.heroicgameslauncher.hgl/config/heroic";
    home.write(".var/app/com.heroicgameslauncher.hgl/config/other", "");
    home.gog("7", "Kite", 0);
    home.rename(HEROIC, live);
    home.json(
        format!("{live}/store/config.json"),
        json!({"games": {"hidden": [{"appName": "7"}]}}),
    );
    home.gog("7", "Old title", 0);
    age(&home.path(HEROIC));
    home.lutris("(1, 'Moth', 'wine', NULL, 15)");
    home.write(".var/app/net.lutris.Lutris/data/lutris/other", "");
    home.rename(LUTRIS, ".var/app/net.lutris.Lutris/data/lutris/pga.db");
    home.lutris("(1, 'Moth', 'wine', NULL, 1)");
    age(&home.path(LUTRIS));
    home.scan_without_warnings();
    assert!(home.game("Kite").hidden);
    assert_eq!(home.game("Moth").playtime_minutes, 900);
    assert!(["Kite", "Moth"].iter().all(|title| home.launch_command(title).starts_with("flatpak")));
}
