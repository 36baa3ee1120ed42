//! Games, on a Windows that the test fills with each launcher's keys and files in their real places.

#![cfg(windows)]

use serde_json::{Value, json};
use std::{env, fs, path::PathBuf, process::Command};
use tabshell_tests::{Libraries, Outcome, TestHome, assert_has, eventually};

const MACHINE: &str = r"HKLM\SOFTWARE\Wow6432Node";

fn write(path: impl Into<PathBuf>, contents: impl AsRef<[u8]>) -> PathBuf {
    let path = path.into();
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, contents).unwrap();
    path
}

fn under(variable: &str, rest: &str) -> PathBuf {
    PathBuf::from(env::var(variable).unwrap()).join(rest)
}

/// A value with no name is the key's default.
fn register(key: &str, name: &str, value: &str) {
    let name = if name.is_empty() { vec!["/ve"] } else { vec!["/v", name] };
    Outcome::of(Command::new("reg").args(["add", key, "/f", "/d", value]).args(name)).ok();
}

/// Puts a program there that tells how it was started. Returns its folder.
fn program(path: &str) -> String {
    write(path, Libraries::c("game.c", &[])).parent().unwrap().to_str().unwrap().into()
}

fn database(path: PathBuf, sql: &str) {
    rusqlite::Connection::open(write(path, "")).unwrap().execute_batch(sql).unwrap();
}

fn fill_in_the_stores() {
    register(r"HKCU\Software\Valve\Steam", "SteamPath", "c:/games/steam");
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
            under("ProgramData", &format!(r"Epic\EpicGamesLauncher\Data\Manifests\{id}.item")),
            manifest.to_string(),
        );
    }

    register(&format!(r"{MACHINE}\GOG.com\Games\7"), "path", r"C:\GOG Games\Kite");
    program(r"C:\GOG Games\Kite\DOSBOX\dosbox.exe");
    let task = json!({"isPrimary": true, "type": "FileTask", "path": r"DOSBOX\dosbox.exe", "workingDir": "DOSBOX",
        "arguments": r#"-conf "..\my kite.conf" -c C:\"#});
    write(
        r"C:\GOG Games\Kite\goggame-7.info",
        json!({"name": "GOG Kite", "playTasks": [task]}).to_string(),
    );

    program(r"C:\Games\Ubisoft\game.exe");
    register(&format!(r"{MACHINE}\Ubisoft\Launcher\Installs\9"), "InstallDir", "C:/Games/Ubisoft/");
    register(
        &format!(r"{MACHINE}\Microsoft\Windows\CurrentVersion\Uninstall\Uplay Install 9"),
        "DisplayName",
        "Ubisoft Kite",
    );

    let folder = program(r"C:\Games\Amazon\game.exe");
    database(
        under("LOCALAPPDATA", r"Amazon Games\Data\Games\Sql\GameInstallInfo.sqlite"),
        &format!(
            "CREATE TABLE DbSet AS SELECT 'a1' Id, 'Amazon Kite' ProductTitle, '{folder}' InstallDirectory, 1 Installed"
        ),
    );
}

fn fill_in_the_other_launchers() {
    let folder = program(r"C:\Games\Heroic\game.exe");
    let game = json!({"app_name": "h1", "title": "Heroic Kite", "is_installed": true, "install": {"executable": format!(r"{folder}\game.exe")}});
    write(
        under("APPDATA", r"heroic\sideload_apps\library.json"),
        json!({"games": [game]}).to_string(),
    );

    let folder = program(r"C:\Games\itch\game.exe");
    database(
        under("APPDATA", r"itch\db\butler.db"),
        &format!(
            "CREATE TABLE games AS SELECT 1 id, 'itch Kite' title, 'game' classification;
             CREATE TABLE caves AS SELECT 'c1' id, 1 game_id, '{folder}' custom_install_folder, 5400 seconds_run"
        ),
    );

    let uninstaller = r"C:\Emulators\RetroArch\uninstall.exe";
    register(
        &format!(r"{MACHINE}\Microsoft\Windows\CurrentVersion\Uninstall\RetroArch"),
        "UninstallString",
        uninstaller,
    );
    program(r"C:\Emulators\RetroArch\retroarch.exe");
    write(r"C:\Emulators\RetroArch\retroarch.cfg", "playlist_directory = \":\\playlists\"\r\n");
    let item = json!({"label": "RetroArch Kite", "path": write(r"C:\Games\ROMs\kite.sfc", ""),
        "core_path": write(r"C:\Emulators\RetroArch\cores\snes.dll", "")});
    write(r"C:\Emulators\RetroArch\playlists\SNES.lpl", json!({"items": [item]}).to_string());

    program(under("LOCALAPPDATA", r"Programs\PrismLauncher\prismlauncher.exe").to_str().unwrap());
    write(under("APPDATA", r"PrismLauncher\prismlauncher.cfg"), "");
    write(
        under("APPDATA", r"PrismLauncher\instances\My World\instance.cfg"),
        "[General]\r\nname=Prism Kite\r\n",
    );
}

/// Windows' own scripting writes the shortcut.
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
    ignore = "it changes the registry and the drive; `cargo xtask windows test` gives it its own"
)]
fn each_launchers_game_is_listed_and_starts() {
    fill_in_the_stores();
    fill_in_the_other_launchers();
    let links = program(r"C:\Links\open.exe");
    for scheme in ["steam", "com.epicgames.launcher", "uplay", "amazon-games", "heroic", "itch"] {
        register(&format!(r"HKCR\{scheme}"), "URL Protocol", "");
        register(&format!(r"HKCR\{scheme}\shell\open\command"), "", r#"C:\Links\open.exe "%1""#);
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

    let prism = under("LOCALAPPDATA", r"Programs\PrismLauncher");
    let starts = [
        ("Steam", &*links, "|steam://rungameid/10"),
        (
            "Epic",
            &links,
            "|com.epicgames.launcher://apps/ns%3Aitem%3AKite?action=launch&silent=true",
        ),
        ("GOG", r"C:\GOG Games\Kite\DOSBOX", r"Kite\DOSBOX|-conf|..\my kite.conf|-c|C:\"),
        ("Ubisoft", &links, "|uplay://launch/9"),
        ("Amazon", &links, "|amazon-games://play/a1"),
        ("Heroic", &links, "|heroic://launch?appName=h1&runner=sideload"),
        ("itch", &links, "|itch://caves/c1/launch"),
        (
            "RetroArch",
            r"C:\Emulators\RetroArch",
            r"|-L|C:\Emulators\RetroArch\cores\snes.dll|C:\Games\ROMs\kite.sfc",
        ),
        ("Prism", prism.to_str().unwrap(), "|--launch|My World"),
        ("Shortcut", r"C:\Games\By hand", r"C:\Games|-data|C:\My Saves\one|\\nas\two"),
        ("Link", &links, "|uplay://launch/77/0"),
    ];
    assert_eq!(listed.len(), starts.len() + 1);
    for (launcher, folder, expected) in starts {
        let record = write(PathBuf::from(folder).join("started.txt"), "");
        games(&["launch", &format!("{launcher} Kite")]).ok();
        let started = eventually(launcher, || {
            fs::read_to_string(&record).ok().filter(|it| it.ends_with('\n'))
        });
        assert_has(started, expected);
    }
}
