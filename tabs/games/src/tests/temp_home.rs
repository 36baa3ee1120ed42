//! A temporary home folder, with methods that write each launcher's files.

use crate::library::{GameDraft, Library, LibraryGame, Source};
use crate::platform::{Machine, Registry, System, real_path};
use crate::sources::SourceReader;
use crate::store::GameId;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tab_contracts::{Launch, SourceGame, SourceScan};

pub const STEAM: &str = ".local/share/Steam";
pub const FLATPAK_STEAM: &str = ".var/app/com.valvesoftware.Steam/.local/share/Steam";
pub const HEROIC: &str = ".config/heroic";
pub const LUTRIS: &str = ".local/share/lutris/pga.db";
pub const MENU: &str = ".local/share/applications";

/// A temporary home folder with a library in it.
pub struct TempHome {
    pub machine: Machine,
    pub library: Arc<Library>,
    _folder: tempfile::TempDir,
}

impl TempHome {
    pub fn new() -> Self {
        Self::on(System::Linux)
    }

    pub fn on(system: System) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let home = real_path(folder.path()).unwrap();
        Self {
            machine: Machine {
                program_folders: vec![home.join("bin")],
                ..Machine::rooted_at(&home, system)
            },
            library: Library::open(&home.join("data"), |_| {}).unwrap(),
            _folder: folder,
        }
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.machine.home.join(path).components().collect()
    }

    pub fn path_string(&self, path: &str) -> String {
        self.path(path).to_str().unwrap().into()
    }

    pub fn register(&mut self, key: &str, values: &[(&str, &str)]) {
        let mut all = match &self.machine.registry {
            Registry::InMemory(all) => all.clone(),
            #[cfg(windows)]
            Registry::System => unreachable!("tests never use the real registry"),
        };
        all.extend(
            values.iter().map(|(name, value)| ((key.into(), (*name).into()), (*value).into())),
        );
        self.machine.registry = Registry::InMemory(all);
    }

    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    #[cfg(unix)]
    pub fn script(&self, path: &str, body: &str) -> String {
        // Another process writes the script. If a parallel test forked while this process had the
        // file open for writing, running it would fail.
        let source = self.write(format!("{path}.txt"), format!("#!/bin/sh\n{body}\n"));
        let installed =
            std::process::Command::new("install").arg(source).arg(self.path(path)).status();
        assert!(installed.unwrap().success());
        self.path(path).to_str().unwrap().into()
    }

    /// Creates an empty executable on the `PATH`. It is never run.
    pub fn program(&self, name: &str) -> PathBuf {
        let path = self.write(format!("bin/{name}"), "");
        #[cfg(unix)]
        std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .unwrap();
        path
    }

    pub fn flatpak(&self, app: &str) {
        self.write(format!(".local/share/flatpak/app/{app}/current/active/metadata"), "");
    }

    pub fn json(&self, path: impl AsRef<Path>, value: serde_json::Value) -> PathBuf {
        self.write(path, value.to_string())
    }

    pub fn remove(&self, path: impl AsRef<Path>) {
        let path = self.path(path);
        std::fs::remove_file(&path).or_else(|_| std::fs::remove_dir_all(&path)).unwrap();
    }

    pub fn rename(&self, from: &str, to: &str) {
        std::fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn manifest(&self, library: &str, appid: u32, title: &str) -> PathBuf {
        let text = format!(
            r#""AppState" {{ "appid" "{appid}" "name" "{title}" "StateFlags" "4" "installdir" "{appid}" }}"#
        );
        self.write(format!("{library}/steamapps/common/{appid}/game"), "");
        self.write(format!("{library}/steamapps/appmanifest_{appid}.acf"), text)
    }

    pub fn steam_library(&self, library: &str) {
        let text = format!(r#""libraryfolders" {{ "1" {{ "path" {:?} }} }}"#, self.path(library));
        self.write(format!("{STEAM}/steamapps/libraryfolders.vdf"), text);
    }

    pub fn steam_minutes(&self, account: u32, appid: u32, minutes: u32) -> PathBuf {
        let app = format!(r#""{appid}" {{ "playtime" "{minutes}" "LastPlayed" "1700000000" }}"#);
        let text = format!(
            r#""UserLocalConfigStore" {{ "" "" "Software" {{ "valve" {{ "Steam" {{ "Apps" {{ {app} }} }} }} }} }}"#
        );
        self.write(format!("{STEAM}/userdata/{account}/config/localconfig.vdf"), text)
    }

    /// Writes `shortcuts.vdf`. Each shortcut is an optional id, a name and launch options.
    pub fn shortcuts(&self, shortcuts: &[(Option<u32>, &str, &str)]) -> PathBuf {
        let mut bytes = b"\0shortcuts\0".to_vec();
        for (index, (appid, name, options)) in shortcuts.iter().enumerate() {
            bytes.extend(format!("\0{index}\0\x01appname\0{name}\0\x01Exe\0\"run\"\0\x01LaunchOptions\0{options}\0").bytes());
            if let Some(appid) = appid {
                bytes.extend(b"\x02AppID\0".iter().chain(&appid.to_le_bytes()));
            }
            bytes.extend(b"\0tags\0\x08\x08");
        }
        bytes.extend(b"\x08\x08");
        self.write(format!("{STEAM}/userdata/1/config/shortcuts.vdf"), bytes)
    }

    pub fn gog(&self, id: &str, title: &str, minutes: u32) {
        let library = serde_json::json!({ "games": [{ "app_name": id, "title": title, "is_installed": false }] });
        self.write(format!("{HEROIC}/store_cache/gog_library.json"), library.to_string());
        self.write(
            format!("{HEROIC}/gog_store/installed.json"),
            format!(r#"{{"installed": [{{"appName": "{id}"}}]}}"#),
        );
        self.write(
            format!("{HEROIC}/store/timestamp.json"),
            format!(r#"{{"{id}": {{"totalPlayed": {minutes}}}}}"#),
        );
    }

    pub fn database(&self, path: &str, sql: &str) -> rusqlite::Connection {
        std::fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        let connection = rusqlite::Connection::open(self.path(path)).unwrap();
        connection.execute_batch(sql).unwrap();
        connection
    }

    /// `rows` are values of id, name, runner, service_id and hours.
    pub fn lutris(&self, rows: &str) {
        let table = "games (id, name, runner, service_id, playtime, slug DEFAULT 's', installed DEFAULT 1, configpath DEFAULT 'c')";
        self.database(LUTRIS, &format!("CREATE TABLE {table}; INSERT INTO games (id, name, runner, service_id, playtime) VALUES {rows}"));
    }

    pub fn menu_entry(&self, id: &str, name: &str, exec: &str, more: &str) -> PathBuf {
        self.write(format!("{MENU}/{id}.desktop"), format!("[Desktop Entry]\nType=Application\nName={name}\nExec={exec}\nCategories=Game;\n{more}\n"))
    }

    pub fn sources(&self) -> Vec<Source> {
        let readers = [
            SourceReader::Steam,
            SourceReader::Heroic,
            SourceReader::Lutris,
            SourceReader::Itch,
            SourceReader::RetroArch,
            SourceReader::Bottles,
            SourceReader::Prism,
            SourceReader::Epic,
            SourceReader::Gog,
            SourceReader::Ubisoft,
            SourceReader::Amazon,
            SourceReader::Desktop,
            SourceReader::Folder,
        ];
        let source = |reader: SourceReader| {
            let machine = self.machine.clone();
            Source {
                id: format!("games/{reader:?}"),
                name: format!("{reader:?}"),
                sandboxed: false,
                scan: Box::new(move |request, known| {
                    Ok(reader.scan(&machine, &request, known.as_deref()))
                }),
            }
        };
        readers.map(source).into()
    }

    /// Scans all sources and returns the warnings.
    pub fn scan(&self) -> Vec<String> {
        self.library.scan(&self.sources()).unwrap().warnings.clone()
    }

    #[track_caller]
    pub fn scan_without_warnings(&self) {
        assert_eq!(self.scan(), [""; 0]);
    }

    pub fn titles(&self) -> Vec<String> {
        self.library.snapshot().visible_games().map(|game| game.title.clone()).collect()
    }

    #[track_caller]
    pub fn game(&self, title: &str) -> Arc<LibraryGame> {
        let found = self.library.snapshot().games.iter().find(|game| game.title == title).cloned();
        let Some(game) = found else { panic!("no {title} among {:?}", self.titles()) };
        game
    }

    /// The link or the command that Play would use.
    #[track_caller]
    pub fn launch_command(&self, title: &str) -> String {
        match self.game(title).default_record().and_then(|record| record.launch()) {
            Some(Launch::Url { url }) => url.clone(),
            Some(Launch::Launcher { command } | Launch::Program { command, .. }) => {
                command.join("|")
            }
            None => String::new(),
        }
    }

    pub fn add(&self, title: &str, command: &str) -> GameId {
        self.library
            .add(&GameDraft { title: title.into(), command: command.into(), ..Default::default() })
            .unwrap()
            .game
    }

    pub fn tag(&self, title: &str, tags: &str) {
        let game = self.game(title);
        self.library
            .update(game.id, &GameDraft { tags: tags.into(), ..GameDraft::of(&game) })
            .unwrap();
    }
}

/// A third party's source that reports only what is required.
pub fn source_of(name: &str, titles: &[&str]) -> Source {
    let game = |title: &&str| SourceGame {
        id: (*title).into(),
        title: (*title).into(),
        installed: true,
        ..Default::default()
    };
    let scan = SourceScan { games: titles.iter().map(game).collect(), ..Default::default() };
    Source {
        id: name.into(),
        name: name.into(),
        sandboxed: false,
        scan: Box::new(move |_, _| Ok(scan.clone().into())),
    }
}
