//! The Windows launchers, with a registry in memory. `tests/launchers.rs` tests them with the real
//! registry.

use super::temp_home::TempHome;
use super::wait::wait_until;
use crate::library::{GameDraft, Status};
use crate::platform::{System, UNINSTALL};
use crate::sources::SourceReader;
use serde_json::{Value, json};
use tab_contracts::Launch;

const MANIFESTS: &str = "ProgramData/Epic/EpicGamesLauncher/Data/Manifests";

/// Creates a game's folder, and returns its path.
fn install(home: &TempHome, name: &str) -> String {
    home.write(format!("Games/{name}/game.exe"), "");
    home.path("Games").join(name).to_str().unwrap().into()
}

fn epic(home: &TempHome, name: &str, more: Value) {
    let mut manifest = json!({"AppName": name, "DisplayName": name, "InstallLocation": install(home, name),
        "CatalogNamespace": "ns", "CatalogItemId": "item", "AppCategories": ["public", "games"]});
    manifest.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    home.json(format!("{MANIFESTS}/{name}.item"), manifest);
}

#[test]
fn epic_lists_games_and_leaves_out_add_ons_engines_and_stale_entries() {
    let home = TempHome::on(System::Windows);
    let gone = home.path_string("gone");
    epic(&home, "Kite", json!({"MainGameAppName": ""}));
    epic(&home, "Reef", json!({"MainGameAppName": "Reef"}));
    epic(
        &home,
        "Spinoff",
        json!({"MainGameAppName": "Reef", "AppCategories": ["addons", "addons/launchable"]}),
    );
    epic(&home, "Moved", json!({"InstallLocation": gone}));
    epic(&home, "Stale", json!({"InstallLocation": gone}));
    epic(&home, "Hats", json!({"MainGameAppName": "Kite"}));
    epic(&home, "Maps", json!({"AppCategories": ["addons"]}));
    epic(&home, "UE_5.4", json!({}));
    epic(&home, "Bridge", json!({"CompatibleApps": ["UE_5.4"]}));
    let moved = json!({"InstallationList": [{"AppName": "Moved", "InstallLocation": install(&home, "Moved")}]});
    home.json("ProgramData/Epic/UnrealEngineLauncher/LauncherInstalled.dat", moved);
    home.write(format!("{MANIFESTS}/broken.item"), [0; 64]);

    let warnings = home.scan();
    assert!(warnings.len() == 1 && warnings[0].contains("broken.item"), "{warnings:?}");
    assert_eq!(home.titles(), ["Kite", "Moved", "Reef", "Spinoff"]);
    assert_eq!(
        home.launch_command("Kite"),
        "com.epicgames.launcher://apps/ns%3Aitem%3AKite?action=launch&silent=true"
    );
    home.remove(format!("{MANIFESTS}/Reef.item"));
    home.scan();
    assert_eq!(home.titles(), ["Kite", "Moved", "Spinoff"]);
}

#[test]
fn epics_unfinished_installs_are_not_installed() {
    let home = TempHome::on(System::Windows);
    let unfinished = json!({"bIsIncompleteInstall": true, "InstallLocation": home.path("none")});
    epic(&home, "Half", unfinished);
    epic(&home, "Updating", json!({}));
    for name in ["Queued", "Updating"] {
        home.json(format!("{MANIFESTS}/Pending/{name}.item"), json!({"AppName": name}));
    }
    home.scan_without_warnings();
    assert_eq!(
        ["Half", "Queued", "Updating"].map(|title| home.game(title).status),
        [Status::NotInstalled, Status::NotInstalled, Status::Installed]
    );
    assert_eq!(
        home.launch_command("Half"),
        "com.epicgames.launcher://apps/ns%3Aitem%3AHalf?action=install"
    );
    epic(&home, "Half", json!({}));
    home.scan_without_warnings();
    assert_eq!(home.game("Half").status, Status::Installed);
}

#[test]
fn galaxy_gives_owned_games_and_play_time() {
    const FILE: &str = "ProgramData/GOG.com/Galaxy/storage/galaxy-2.0.db";
    let mut home = TempHome::on(System::Windows);
    let folder = install(&home, "Kite");
    home.register(r"HKLM\SOFTWARE\GOG.com\Games\1", &[("path", &folder), ("exe", "game.exe")]);
    home.scan_without_warnings();
    home.database("data/library.db", "UPDATE games SET added = 0");
    let galaxy = home.database(FILE, r#"PRAGMA journal_mode = WAL;
        CREATE TABLE LibraryReleases (id, userId, releaseKey);
        INSERT INTO LibraryReleases VALUES (1, 9, 'gog_1'), (2, 9, 'gog_2'), (3, 9, 'gog_3'), (4, 9, 'gog_4'),
            (5, 9, 'steam_5'), (6, 9, 'gog_6'), (7, 9, 'gog_7');
        CREATE TABLE LicensedReleases AS SELECT id libraryId, id != 4 isOwned FROM LibraryReleases;
        CREATE TABLE ReleaseProperties (releaseKey, isDlc, isVisibleInLibrary);
        INSERT INTO ReleaseProperties VALUES ('gog_2', NULL, NULL), ('gog_3', 1, 1), ('gog_6', 0, 0);
        CREATE TABLE UserReleaseProperties AS SELECT 'gog_7' releaseKey, 1 isHidden;
        CREATE TABLE GamePieceTypes (id, type); INSERT INTO GamePieceTypes VALUES (8, 'title'), (9, 'meta');
        CREATE TABLE GamePieces AS
            SELECT releaseKey, 8 gamePieceTypeId, json_object('title', 'Game ' || id) value FROM LibraryReleases;
        INSERT INTO GamePieces VALUES ('gog_2', 9, '{"genres": ["Arcade"], "releaseDate": 943920000}');
        CREATE TABLE GameTimes (releaseKey, minutesInGame); INSERT INTO GameTimes VALUES ('gog_1', 50), ('gog_2', 7);
        CREATE TABLE LastPlayedDates AS SELECT 'gog_1' gameReleaseKey, '2024-01-01 00:00:00' lastPlayedDate"#);
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Game 2", "Kite"]);
    assert!(home.game("Game 7").hidden);
    let kite = home.game("Kite");
    assert_eq!(
        (kite.status, kite.playtime_minutes, kite.last_played),
        (Status::Installed, 50, Some(1_704_067_200))
    );
    assert_eq!(kite.plays().count(), 0, "old time has no date");
    let owned = home.game("Game 2");
    assert_eq!(
        (owned.status, owned.release_year, owned.genres.concat()),
        (Status::NotInstalled, Some(1999), "Arcade".into())
    );
    assert_eq!(home.launch_command("Game 2"), "goggalaxy://openGameView/2");

    drop(galaxy);
    let scan = |known| SourceReader::Gog.scan(&home.machine, &Default::default(), known);
    let mut revision = None;
    wait_until(|| {
        revision = scan(None).revision;
        revision.is_some()
    });
    assert!(scan(revision.as_deref()).unchanged);
    // While this connection is open, the change is only in the write-ahead log.
    let galaxy = home.database(FILE, "UPDATE GameTimes SET minutesInGame = 80");
    assert!(!scan(revision.as_deref()).unchanged);
    home.scan_without_warnings();

    drop(galaxy);
    home.write(FILE, "no database, but long enough to be taken for one");
    assert_eq!(home.scan().len(), 1);
    assert_eq!(["Game 2", "Kite"].map(|title| home.game(title).playtime_minutes), [80; 2]);
}

#[test]
fn gog_runs_the_primary_task_with_its_backslashes() {
    let mut home = TempHome::on(System::Windows);
    let folder = install(&home, "Kite");
    let offline = install(&home, "Offline");
    let arguments = r#"-conf "..\dosbox kite.conf" -c "exit""#;
    let tasks = json!([{"type": "FileTask", "path": "manual.pdf"},
        {"type": "FileTask", "isPrimary": true, "path": r"DOSBOX\dosbox.exe", "workingDir": "DOSBOX", "arguments": arguments}]);
    home.write("Games/Kite/DOSBOX/dosbox.exe", "");
    home.json(
        "Games/Kite/goggame-1.info",
        json!({"name": "Kite", "gameId": "1", "rootGameId": "1", "playTasks": tasks}),
    );
    home.json(
        "Games/Kite/goggame-3.info",
        json!({"name": "Kite Hats", "rootGameId": 1, "playTasks": tasks}),
    );
    let games = r"HKLM\SOFTWARE\GOG.com\Games";
    home.register(&format!(r"{games}\1"), &[("path", &folder)]);
    home.register(
        &format!(r"{games}\2"),
        &[("path", &folder), ("gameName", "Kite Maps"), ("dependsOn", "1")],
    );
    home.register(&format!(r"{games}\3"), &[("path", &folder)]);
    for (id, publisher) in [(4, "GOG.com"), (5, "Somebody")] {
        let values =
            [("Publisher", publisher), ("DisplayName", publisher), ("InstallLocation", &offline)];
        home.register(&format!(r"{UNINSTALL}\{id}_is1"), &values);
    }
    home.register(r"HKLM\SOFTWARE\GOG.com\GalaxyClient\paths", &[("client", &offline)]);

    home.scan_without_warnings();
    assert_eq!(home.titles(), ["GOG.com", "Kite"]);
    let dosbox = home.path("Games").join("Kite").join("DOSBOX");
    let command = [
        dosbox.join("dosbox.exe").to_str().unwrap(),
        "-conf",
        r"..\dosbox kite.conf",
        "-c",
        "exit",
    ]
    .map(String::from)
    .into();
    assert_eq!(
        home.game("Kite").default_record().unwrap().launch(),
        Some(&Launch::Program { command, folder: Some(dosbox) })
    );
    assert!(
        home.launch_command("GOG.com").contains("GalaxyClient.exe|/launchViaAutostart|/gameId=4|")
    );
}

#[test]
fn ubisoft_takes_titles_from_the_uninstaller_or_the_folder() {
    let mut home = TempHome::on(System::Windows);
    let folders =
        ["Kite", "Reef", "steamapps"].map(|name| install(&home, name).replace('\\', "/") + "/");
    for (id, folder) in folders.iter().chain([&String::new()]).enumerate() {
        home.register(
            &format!(r"HKLM\SOFTWARE\ubisoft\Launcher\Installs\{id}"),
            &[("InstallDir", folder)],
        );
    }
    home.register(&format!(r"{UNINSTALL}\Uplay Install 1"), &[("DisplayName", "Reef: Origins")]);
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Reef: Origins"]);
    assert_eq!(home.launch_command("Reef: Origins"), "uplay://launch/1");
}

#[test]
fn amazon_lists_what_is_installed_and_keeps_it_through_damage() {
    let home = TempHome::on(System::Windows);
    let file = home.write("AppData/Local/Amazon Games/Data/Games/Sql/GameInstallInfo.sqlite", "");
    let sql = "CREATE TABLE DbSet AS SELECT 'amzn1.a' Id, 'Kite' ProductTitle, ?1 InstallDirectory, 1 Installed
        UNION SELECT 'amzn1.b', 'Reef', ?1, 0";
    rusqlite::Connection::open(&file).unwrap().execute(sql, [install(&home, "Kite")]).unwrap();
    home.scan_without_warnings();
    assert_eq!(home.launch_command("Kite"), "amazon-games://play/amzn1.a");
    home.write(&file, "no database, but long enough to be taken for one");
    assert_eq!((home.scan().len(), home.titles()), (1, vec!["Kite".into()]));
}

#[test]
fn an_internet_shortcut_is_replaced_by_its_link() {
    let home = TempHome::on(System::Windows);
    let text = "[{000214A0-0000-0000-C000-000000000046}]\r\nProp3=19,0\r\n[InternetShortcut]\r\nIDList=\r\nURL=steam://rungameid/620\r\n";
    let utf16 = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
    for (name, bytes) in [("Kite", text.into()), ("Reef", Vec::from_iter(utf16))] {
        let file = home.write(format!("My Desktop/{name}.URL"), bytes);
        let mut draft =
            GameDraft { command: file.to_str().unwrap().into(), ..GameDraft::default() };
        draft.follow_shortcut().unwrap();
        assert_eq!(draft.command, "steam://rungameid/620");
    }
    let empty = home.write("empty.url", "").to_str().unwrap().into();
    let error = home.library.add(&GameDraft {
        title: "Kite".into(),
        command: empty,
        ..GameDraft::default()
    });
    assert!(error.err().unwrap().to_string().contains("no link in it"));
}
