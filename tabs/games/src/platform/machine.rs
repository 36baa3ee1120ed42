//! Everything that differs between operating systems.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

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
    /// Such as `de_DE`, for localised titles.
    pub languages: Vec<String>,
}

/// A place where a launcher may keep its files.
#[derive(Clone, Debug)]
pub struct Root {
    pub path: PathBuf,
    /// The application id, if this is the launcher's Flatpak.
    pub flatpak: Option<&'static str>,
}

impl Root {
    pub fn native(path: PathBuf) -> Self {
        Self { path, flatpak: None }
    }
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
        let languages = ["LC_ALL", "LC_MESSAGES", "LANG"]
            .iter()
            .filter_map(|name| env::var(name).ok())
            .find(|value| !value.is_empty());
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
            languages: languages
                .iter()
                .filter_map(|name| name.split('.').next())
                .map(String::from)
                .collect(),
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
        }
    }

    pub(crate) fn steam_roots(&self) -> Vec<Root> {
        let native = match self.system {
            System::Windows => self.registered_steam.clone(),
            System::MacOs => vec![self.data.join("Steam")],
            System::Linux => vec![
                self.data.join("Steam"),
                self.home.join(".steam/steam"),
                self.home.join(".steam/root"),
                self.home.join(".steam/debian-installation"),
                self.home.join("snap/steam/common/.local/share/Steam"),
            ],
        };
        self.roots(native, "com.valvesoftware.Steam", &[".local/share/Steam", "data/Steam"])
    }

    pub(crate) fn heroic_roots(&self) -> Vec<Root> {
        self.roots(
            vec![self.config.join("heroic")],
            "com.heroicgameslauncher.hgl",
            &["config/heroic"],
        )
    }

    pub(crate) fn lutris_roots(&self) -> Vec<Root> {
        match self.system {
            System::Linux => {
                self.roots(vec![self.data.join("lutris")], "net.lutris.Lutris", &["data/lutris"])
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn itch_roots(&self) -> Vec<Root> {
        self.roots(vec![self.config.join("itch")], "io.itch.itch", &["config/itch"])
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

    fn roots(&self, native: Vec<PathBuf>, flatpak: &'static str, inside: &[&str]) -> Vec<Root> {
        let mut roots: Vec<_> = native.into_iter().map(Root::native).collect();
        if self.system == System::Linux {
            let sandbox = self.home.join(".var/app").join(flatpak);
            roots.extend(
                inside.iter().map(|path| Root { path: sandbox.join(path), flatpak: Some(flatpak) }),
            );
        }
        roots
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

fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    let permitted =
        |file: &std::fs::Metadata| std::os::unix::fs::MetadataExt::mode(file) & 0o111 != 0;
    #[cfg(not(unix))]
    let permitted = |_: &std::fs::Metadata| true;
    path.metadata().is_ok_and(|file| file.is_file() && permitted(&file))
}

/// Lets a game outlive us, and keeps a Ctrl+C in our terminal away from it.
pub fn detach(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    }
}

/// Splits a typed command line at spaces outside quotes. Nothing is expanded.
pub fn split_command(line: &str) -> Result<Vec<String>, shell_words::ParseError> {
    // On Windows a backslash separates folders and escapes nothing.
    if cfg!(windows) {
        shell_words::split(&line.replace('\\', r"\\"))
    } else {
        shell_words::split(line)
    }
}

/// The inverse of [`split_command`].
pub fn join_command(command: &[String]) -> String {
    if cfg!(windows) {
        let quote = |word: &String| format!("\"{}\"", word.replace('"', "\"'\"'\""));
        command.iter().map(quote).collect::<Vec<_>>().join(" ")
    } else {
        shell_words::join(command)
    }
}

/// Resolves links, so that two spellings of a folder compare equal.
pub fn real_path(path: &Path) -> std::io::Result<PathBuf> {
    let real = path.canonicalize()?;
    // Windows answers with a `\\?\C:` prefix, which many programs do not understand.
    match real.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(plain) if !plain.starts_with("UNC") => Ok(plain.into()),
        _ => Ok(real),
    }
}
