//! Games finds and starts a game from each launcher on Windows.
//! The test writes each launcher's registry keys and files to their real locations.

#![cfg(windows)]

use serde_json::{Value, json};
use std::{env, fs, path::PathBuf, process::Command};
use tabshell_tests::{Libraries, Outcome, TestHome, assert_has, eventually};

const MACHINE_KEY: &str = r"HKLM\SOFTWARE\Wow6432Node";

fn write(path: impl Into<PathBuf>, contents: impl AsRef<[u8]>) -> PathBuf {
    let path = path.into();
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, contents).unwrap();
    path
}

/// A path inside the folder that an environment variable names.
fn env_path(variable: &str, rest: &str) -> PathBuf {
    PathBuf::from(env::var(variable).unwrap()).join(rest)
}

/// Sets a registry value. An empty `name` sets the key's default value.
fn set_registry_value(key: &str, name: &str, value: &str) {
    let name = if name.is_empty() { vec!["/ve"] } else { vec!["/v", name] };
    Outcome::of(Command::new("reg").args(["add", key, "/f", "/d", value]).args(name)).ok();
}

/// Writes a program to `path` that records its working folder and arguments. Returns its folder.
fn program(path: &str) -> String {
    write(path, Libraries::c("game.c", &[])).parent().unwrap().to_str().unwrap().into()
}

fn database(path: PathBuf, sql: &str) {
    rusqlite::Connection::open(write(path, "")).unwrap().execute_batch(sql).unwrap();
}

fn install_store_games() {
    set_registry_value(r"HKCU\Software\Valve\Steam", "SteamPath", "c:/games/steam");
    program(r"C:\Games\Steam\steamapps\common\Kite\game.exe");
    let manifest =
        r#""AppState" { "appid" "10" "name" "Steam Kite" "StateFlags" "4" "installdir" "Kite" }"#;
    write(r"C:\Games\Steam\steamapps\appmanifest_10.acf", manifest);

    for (id, folder) in
        [("Kite", program(r"C:\Games\Epic\game.exe")), ("Unplugged", r"Q:\Epic".into())]
    {
        let manifest = json!({"AppName": id, "DisplayName": format!("Epic {id}"), "InstallLocation": folder,
            "CatalogNamespace": "ns", "CatalogItemId": "item"});
        write(
            env_path("ProgramData", &format!(r"Epic\EpicGamesLauncher\Data\Manifests\{id}.item")),
            manifest.to_string(),
        );
    }

    set_registry_value(&format!(r"{MACHINE_KEY}\GOG.com\Games\7"), "path", r"C:\GOG Games\Kite");
    program(r"C:\GOG Games\Kite\DOSBOX\dosbox.exe");
    let task = json!({"isPrimary": true, "type": "FileTask", "path": r"DOSBOX\dosbox.exe", "workingDir": "DOSBOX",
        "arguments": r#"-conf "..\my kite.conf" -c C:\"#});
    write(
        r"C:\GOG Games\Kite\goggame-7.info",
        json!({"name": "GOG Kite", "playTasks": [task]}).to_string(),
    );

    program(r"C:\Games\Ubisoft\game.exe");
    set_registry_value(
        &format!(r"{MACHINE_KEY}\Ubisoft\Launcher\Installs\9"),
        "InstallDir",
        "C:/Games/Ubisoft/",
    );
    set_registry_value(
        &format!(r"{MACHINE_KEY}\Microsoft\Windows\CurrentVersion\Uninstall\Uplay Install 9"),
        "DisplayName",
        "Ubisoft Kite",
    );

    let folder = program(r"C:\Games\Amazon\game.exe");
    database(
        env_path("LOCALAPPDATA", r"Amazon Games\Data\Games\Sql\GameInstallInfo.sqlite"),
        &format!(
            "CREATE TABLE DbSet AS SELECT 'a1' Id, 'Amazon Kite' ProductTitle, '{folder}' InstallDirectory, 1 Installed"
        ),
    );
}

fn install_other_launchers_games() {
    let folder = program(r"C:\Games\Heroic\game.exe");
    let game = json!({"app_name": "h1", "title": "Heroic Kite", "is_installed": true, "install": {"executable": format!(r"{folder}\game.exe")}});
    write(
        env_path("APPDATA", r"heroic\sideload_apps\library.json"),
        json!({"games": [game]}).to_string(),
    );

    let folder = program(r"C:\Games\itch\game.exe");
    database(
        env_path("APPDATA", r"itch\db\butler.db"),
        &format!(
            "CREATE TABLE games AS SELECT 1 id, 'itch Kite' title, 'game' classification;
             CREATE TABLE caves AS SELECT 'c1' id, 1 game_id, '{folder}' custom_install_folder, 5400 seconds_run"
        ),
    );

    let uninstaller = r"C:\Emulators\RetroArch\uninstall.exe";
    set_registry_value(
        &format!(r"{MACHINE_KEY}\Microsoft\Windows\CurrentVersion\Uninstall\RetroArch"),
        "UninstallString",
        uninstaller,
    );
    program(r"C:\Emulators\RetroArch\retroarch.exe");
    write(r"C:\Emulators\RetroArch\retroarch.cfg", "playlist_directory = \":\\playlists\"\r\n");
    let item = json!({"label": "RetroArch Kite", "path": write(r"C:\Games\ROMs\kite.sfc", ""),
        "core_path": write(r"C:\Emulators\RetroArch\cores\snes.dll", "")});
    write(r"C:\Emulators\RetroArch\playlists\SNES.lpl", json!({"items": [item]}).to_string());

    program(
        env_path("LOCALAPPDATA", r"Programs\PrismLauncher\prismlauncher.exe").to_str().unwrap(),
    );
    write(env_path("APPDATA", r"PrismLauncher\prismlauncher.cfg"), "");
    write(
        env_path("APPDATA", r"PrismLauncher\instances\My World\instance.cfg"),
        "[General]\r\nname=Prism Kite\r\n",
    );
}

/// Creates a `.lnk` file with Windows Script Host, and returns its path.
fn shortcut(home: &TestHome) -> &'static str {
    program(r"C:\Games\By hand\game.exe");
    let script = r#"Set link = CreateObject("WScript.Shell").CreateShortcut("C:\Games\Kite.lnk")
        link.TargetPath = "C:\Games\By hand\game.exe"
        link.Arguments = "-data ""C:\My Saves\one"" \\nas\two"
        link.WorkingDirectory = "C:\Games"
        link.Save"#;
    Outcome::of(Command::new("cscript").arg(home.write("link.vbs", script))).ok();
    r"C:\Games\Kite.lnk"
}

#[test]
#[cfg_attr(
    not(wine),
    ignore = "it changes the registry and drive C; `cargo xtask windows test` isolates it in Wine"
)]
fn a_game_from_each_launcher_is_listed_and_starts() {
    install_store_games();
    install_other_launchers_games();
    let link_handler_folder = program(r"C:\Links\open.exe");
    for scheme in ["steam", "com.epicgames.launcher", "uplay", "amazon-games", "heroic", "itch"] {
        set_registry_value(&format!(r"HKCR\{scheme}"), "URL Protocol", "");
        set_registry_value(
            &format!(r"HKCR\{scheme}\shell\open\command"),
            "",
            r#"C:\Links\open.exe "%1""#,
        );
    }
    let home = TestHome::with(&["games"]);
    let games = |arguments: &[&str]| {
        Outcome::of(Command::new(home.executable()).arg("games").args(arguments))
    };
    games(&["add", "Shortcut Kite", "--", shortcut(&home)]).ok();
    let url = write(r"C:\Games\Kite.url", "[InternetShortcut]\r\nURL=uplay://launch/77/0\r\n");
    games(&["add", "Link Kite", "--command", url.to_str().unwrap()]).ok();

    let listed = games(&["list", "--json"]);
    assert_eq!(listed.stderr, "");
    let listed: Vec<Value> = serde_json::from_str(&listed.ok()).unwrap();
    let unplugged = listed.iter().find(|game| game["title"] == "Epic Unplugged").unwrap();
    assert_has(unplugged["remark"].to_string(), "Connect its drive");

    let prism = env_path("LOCALAPPDATA", r"Programs\PrismLauncher");
    // The launcher, the folder of the program that must start, and what that program must record.
    let starts = [
        ("Steam", &*link_handler_folder, "|steam://rungameid/10"),
        (
            "Epic",
            &link_handler_folder,
            "|com.epicgames.launcher://apps/ns%3Aitem%3AKite?action=launch&silent=true",
        ),
        ("GOG", r"C:\GOG Games\Kite\DOSBOX", r"Kite\DOSBOX|-conf|..\my kite.conf|-c|C:\"),
        ("Ubisoft", &link_handler_folder, "|uplay://launch/9"),
        ("Amazon", &link_handler_folder, "|amazon-games://play/a1"),
        ("Heroic", &link_handler_folder, "|heroic://launch?appName=h1&runner=sideload"),
        ("itch", &link_handler_folder, "|itch://caves/c1/launch"),
        (
            "RetroArch",
            r"C:\Emulators\RetroArch",
            r"|-L|C:\Emulators\RetroArch\cores\snes.dll|C:\Games\ROMs\kite.sfc",
        ),
        ("Prism", prism.to_str().unwrap(), "|--launch|My World"),
        ("Shortcut", r"C:\Games\By hand", r"C:\Games|-data|C:\My Saves\one|\\nas\two"),
        ("Link", &link_handler_folder, "|uplay://launch/77/0"),
    ];
    assert_eq!(listed.len(), starts.len() + 1);
    for (launcher, folder, expected) in starts {
        let record = write(PathBuf::from(folder).join("started.txt"), "");
        games(&["launch", &format!("{launcher} Kite")]).ok();
        let started = eventually(launcher, || {
            fs::read_to_string(&record).ok().filter(|text| text.ends_with('\n'))
        });
        assert_has(started, expected);
    }
}
