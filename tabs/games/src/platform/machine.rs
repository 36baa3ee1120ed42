//! The user's folders and environment.

use super::os::is_executable;
use std::env;
use std::path::{Path, PathBuf};

/// The conventions by which launchers place their files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// XDG folders, Flatpak and Snap. Also the BSDs.
    Linux,
    /// `~/Library`.
    MacOs,
    /// `AppData` and the registry.
    Windows,
}

/// The user's folders. Sources look nowhere else, so a test can give them a home of its own.
#[derive(Clone, Debug)]
pub struct Machine {
    /// Whose conventions apply.
    pub system: System,
    /// The home folder.
    pub home: PathBuf,
    /// Where applications keep their settings.
    pub config: PathBuf,
    /// Where they keep their data.
    pub data: PathBuf,
    /// Where they keep their caches.
    pub cache: PathBuf,
    /// Where installed applications put their menu entries and icons, by falling precedence.
    pub shared_data: Vec<PathBuf>,
    /// The `PATH`.
    pub program_folders: Vec<PathBuf>,
    /// Where the Windows registry says Steam is.
    pub registered_steam: Vec<PathBuf>,
    /// Such as `de_DE.UTF-8`, by falling preference, for localised titles.
    pub languages: Vec<String>,
    /// Such as `GNOME`. Empty outside a desktop session.
    pub desktops: Vec<String>,
    /// The folders in which Flatpaks are installed.
    pub flatpaks: Vec<PathBuf>,
}

impl Machine {
    /// Reads the environment. `None` if the user has no home folder.
    pub fn current() -> Option<Self> {
        let folders = directories::BaseDirs::new()?;
        let list = |value: std::ffi::OsString| {
            env::split_paths(&value).filter(|path| path.is_absolute()).collect::<Vec<_>>()
        };
        let shared_data = match env::var_os("XDG_DATA_DIRS").filter(|value| !value.is_empty()) {
            Some(value) => list(value),
            None => [
                "/usr/local/share",
                "/usr/share",
                "/var/lib/flatpak/exports/share",
                "/var/lib/snapd/desktop",
            ]
            .map(PathBuf::from)
            .into(),
        };
        let variable = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
        let names = |value: Option<String>| -> Vec<String> {
            value.iter().flat_map(|value| value.split(':')).map(String::from).collect()
        };
        let languages =
            ["LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(variable);
        let mut flatpaks = vec![
            variable("FLATPAK_USER_DIR").map_or(folders.data_dir().join("flatpak"), PathBuf::from),
            variable("FLATPAK_SYSTEM_DIR").unwrap_or("/var/lib/flatpak".into()).into(),
        ];
        flatpaks.extend(further_flatpak_installations());
        Some(Self {
            system: match env::consts::OS {
                "windows" => System::Windows,
                "macos" => System::MacOs,
                _ => System::Linux,
            },
            home: folders.home_dir().into(),
            config: folders.config_dir().into(),
            data: folders.data_dir().into(),
            cache: folders.cache_dir().into(),
            shared_data,
            program_folders: env::var_os("PATH").map(list).unwrap_or_default(),
            registered_steam: registered_steam(),
            languages: names(languages),
            desktops: names(variable("XDG_CURRENT_DESKTOP")),
            flatpaks,
        })
    }

    /// A machine on which nothing exists outside `home`.
    pub fn rooted_at(home: &Path, system: System) -> Self {
        let (config, data, cache) = match system {
            System::Linux => (".config", ".local/share", ".cache"),
            System::MacOs => {
                ("Library/Application Support", "Library/Application Support", "Library/Caches")
            }
            System::Windows => ("AppData/Roaming", "AppData/Roaming", "AppData/Local"),
        };
        Self {
            system,
            home: home.into(),
            config: home.join(config),
            data: home.join(data),
            cache: home.join(cache),
            shared_data: Vec::new(),
            program_folders: Vec::new(),
            registered_steam: Vec::new(),
            languages: Vec::new(),
            desktops: Vec::new(),
            flatpaks: vec![home.join(data).join("flatpak")],
        }
    }

    /// The folders that hold `applications` and `icons`, by falling precedence.
    pub(crate) fn desktop_data(&self) -> Vec<PathBuf> {
        if self.system != System::Linux {
            return Vec::new();
        }
        let mut folders = vec![self.data.clone(), self.data.join("flatpak/exports/share")];
        folders.extend(self.shared_data.iter().cloned());
        folders
    }

    /// Where `name` would be run from, by its path or through the `PATH`.
    pub(crate) fn find_program(&self, name: &str) -> Option<PathBuf> {
        if Path::new(name).is_absolute() {
            return is_executable(name.as_ref()).then(|| name.into());
        }
        let file = format!("{name}{}", if self.system == System::Windows { ".exe" } else { "" });
        self.program_folders
            .iter()
            .map(|folder| folder.join(&file))
            .find(|path| is_executable(path))
    }

    /// Whether a Flatpak is installed. Its data folder says nothing, as removing it leaves that.
    pub(crate) fn has_flatpak(&self, app: &str) -> bool {
        let exported = self.shared_data.iter().filter(|folder| folder.ends_with("exports/share"));
        let exporters = exported.filter_map(|folder| folder.ancestors().nth(2));
        let mut installations = self.flatpaks.iter().map(PathBuf::as_path).chain(exporters);
        installations.any(|folder| folder.join("app").join(app).join("current/active").exists())
    }

    /// The command that runs `path`, if it is something that this system can run.
    pub(crate) fn command_for(&self, path: &Path) -> Option<Vec<String>> {
        let text = path.to_str()?.to_owned();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        // Drives formatted for Windows mark every file as executable, so the name must fit too.
        let named_like_program = matches!(
            &*extension,
            "" | "sh"
                | "appimage"
                | "x86"
                | "x86_64"
                | "x64"
                | "amd64"
                | "arm64"
                | "aarch64"
                | "bin"
        );
        match (self.system, &*extension) {
            (System::Windows, "exe") if path.is_file() => Some(vec![text]),
            (System::Windows, _) => None,
            (System::MacOs, "app") => Some(vec!["open".into(), "-W".into(), text]),
            _ => (named_like_program && is_executable(path)).then(|| vec![text]),
        }
    }
}

fn further_flatpak_installations() -> Vec<PathBuf> {
    let files = std::fs::read_dir("/etc/flatpak/installations.d").into_iter().flatten().flatten();
    let mut found = Vec::new();
    for text in files.filter_map(|file| std::fs::read_to_string(file.path()).ok()) {
        let paths = crate::ini::lines(&text).filter(|line| line.key == "Path");
        found.extend(paths.map(|line| PathBuf::from(line.value)));
    }
    found
}

#[cfg(windows)]
fn registered_steam() -> Vec<PathBuf> {
    use winreg::enums::{HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE};
    let values = [
        (HKEY_CURRENT_USER, r"Software\Valve\Steam", "SteamPath"),
        (HKEY_LOCAL_MACHINE, r"SOFTWARE\Wow6432Node\Valve\Steam", "InstallPath"),
    ];
    let registered = values.into_iter().filter_map(|(hive, key, name)| {
        let key = winreg::RegKey::predef(hive).open_subkey(key).ok()?;
        key.get_value::<String, _>(name).ok().map(PathBuf::from)
    });
    let default = env::var_os("ProgramFiles(x86)").map(|path| Path::new(&path).join("Steam"));
    registered.chain(default).collect()
}

#[cfg(not(windows))]
fn registered_steam() -> Vec<PathBuf> {
    Vec::new()
}
