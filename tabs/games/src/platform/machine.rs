//! The user's folders and environment.

use super::{Registry, os::is_executable};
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

impl System {
    /// The system that this program is built for.
    pub(crate) const CURRENT: Self = if cfg!(windows) {
        Self::Windows
    } else if cfg!(target_os = "macos") {
        Self::MacOs
    } else {
        Self::Linux
    };

    /// The launchers that are scanned on this system, as a list for use in a sentence.
    pub(crate) fn launchers(self) -> &'static str {
        match self {
            Self::Linux => {
                "Steam, Heroic, Lutris, itch, RetroArch, Bottles, Prism Launcher and the application menu"
            }
            Self::MacOs => "Steam, Heroic, itch and Prism Launcher",
            Self::Windows => {
                "Steam, Epic, GOG, Ubisoft Connect, Amazon Games, Heroic, itch, RetroArch and Prism Launcher"
            }
        }
    }
}

/// The user's folders and environment. Sources look nowhere else, so a test can give them a
/// temporary home folder.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The system whose conventions apply.
    pub system: System,
    /// The home folder.
    pub home: PathBuf,
    /// Where applications keep their settings.
    pub config: PathBuf,
    /// Where applications keep their data.
    pub data: PathBuf,
    /// Where applications keep their caches.
    pub cache: PathBuf,
    /// Where installed applications put their menu entries and icons, highest precedence first.
    pub shared_data: Vec<PathBuf>,
    /// The `PATH`.
    pub program_folders: Vec<PathBuf>,
    /// The Windows registry. It is empty on other systems.
    pub registry: Registry,
    /// The drive that Windows is on.
    pub system_drive: PathBuf,
    /// Where Windows applications keep the data that all users share.
    pub program_data: PathBuf,
    /// The locales for titles, such as `de_DE.UTF-8`, most preferred first.
    pub languages: Vec<String>,
    /// The names of the current desktop, such as `GNOME`. It is empty outside a desktop session.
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
        flatpaks.extend(custom_flatpak_installations());
        // As in the shell, on Windows the environment variables override the known folders.
        let folder_from_env = |name, usual: &Path| match variable(name).map(PathBuf::from) {
            Some(path) if cfg!(windows) && path.is_absolute() => path,
            _ => usual.to_path_buf(),
        };
        let system_drive = PathBuf::from(variable("SystemDrive").unwrap_or("C:".into()) + r"\");
        Some(Self {
            system: System::CURRENT,
            home: folder_from_env("USERPROFILE", folders.home_dir()),
            config: folder_from_env("APPDATA", folders.config_dir()),
            data: folder_from_env("APPDATA", folders.data_dir()),
            cache: folder_from_env("LOCALAPPDATA", folders.cache_dir()),
            shared_data,
            program_folders: env::var_os("PATH").map(list).unwrap_or_default(),
            registry: Registry::current(),
            program_data: folder_from_env("ProgramData", &system_drive.join("ProgramData")),
            system_drive,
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
            registry: Registry::InMemory(Default::default()),
            system_drive: home.into(),
            program_data: home.join("ProgramData"),
            languages: Vec::new(),
            desktops: Vec::new(),
            flatpaks: vec![home.join(data).join("flatpak")],
        }
    }

    /// The folders that hold `applications` and `icons`, highest precedence first.
    pub(crate) fn desktop_data(&self) -> Vec<PathBuf> {
        if self.system != System::Linux {
            return Vec::new();
        }
        let mut folders = vec![self.data.clone(), self.data.join("flatpak/exports/share")];
        folders.extend(self.shared_data.iter().cloned());
        folders
    }

    /// Finds an executable by its absolute path, or on the `PATH`.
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

    /// Whether a Flatpak is installed. Its data folder is no evidence, because uninstalling leaves
    /// that folder behind.
    pub(crate) fn has_flatpak(&self, app: &str) -> bool {
        self.flatpak_deployment(app).is_some()
    }

    /// The folder of an installed Flatpak. Its subfolder `files` is `/app` inside the sandbox.
    pub(crate) fn flatpak_deployment(&self, app: &str) -> Option<PathBuf> {
        let exported = self.shared_data.iter().filter(|folder| folder.ends_with("exports/share"));
        let exporters = exported.filter_map(|folder| folder.ancestors().nth(2));
        let installations = self.flatpaks.iter().map(PathBuf::as_path).chain(exporters);
        installations
            .map(|folder| folder.join("app").join(app).join("current/active"))
            .find(|folder| folder.exists())
    }

    /// The command that runs `path`, if it is something that this system can run.
    pub(crate) fn command_for(&self, path: &Path) -> Option<Vec<String>> {
        let text = path.to_str()?.to_owned();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        // Drives formatted for Windows mark every file as executable, so the extension is checked
        // too.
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

fn custom_flatpak_installations() -> Vec<PathBuf> {
    let files = std::fs::read_dir("/etc/flatpak/installations.d").into_iter().flatten().flatten();
    let mut found = Vec::new();
    for text in files.filter_map(|file| std::fs::read_to_string(file.path()).ok()) {
        let paths = crate::ini::lines(&text).filter(|line| line.key == "Path");
        found.extend(paths.map(|line| PathBuf::from(line.value)));
    }
    found
}
