//! Finds each launcher's data folders and program, and detects launchers that have been
//! uninstalled.

use super::{
    UNINSTALL,
    machine::{Machine, System},
};
use crate::ini;
use std::path::{Path, PathBuf};

/// A launcher that has data folders to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Launcher {
    Steam,
    Heroic,
    Lutris,
    Itch,
    RetroArch,
    Bottles,
    Prism,
}

/// A folder in which a launcher may keep its data.
#[derive(Clone, Debug, Hash)]
pub struct LauncherRoot {
    pub launcher: Launcher,
    pub path: PathBuf,
    /// The application id, if this is the launcher's Flatpak.
    pub flatpak: Option<&'static str>,
    /// Whether the launcher has been uninstalled and has left this folder behind.
    pub is_leftover: bool,
    /// Whether the user has moved on to another copy of the launcher.
    pub is_stale: bool,
}

impl LauncherRoot {
    pub fn native(launcher: Launcher, path: PathBuf) -> Self {
        Self { launcher, path, flatpak: None, is_leftover: false, is_stale: false }
    }
}

impl Launcher {
    pub fn name(self) -> &'static str {
        match self {
            Self::Steam => "Steam",
            Self::Heroic => "Heroic",
            Self::Lutris => "Lutris",
            Self::Itch => "itch",
            Self::RetroArch => "RetroArch",
            Self::Bottles => "Bottles",
            Self::Prism => "Prism Launcher",
        }
    }

    /// The Flatpak's application id, and the data folders relative to that application's folder.
    fn flatpak(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Steam => ("com.valvesoftware.Steam", &[".local/share/Steam", "data/Steam"]),
            Self::Heroic => ("com.heroicgameslauncher.hgl", &["config/heroic"]),
            Self::Lutris => ("net.lutris.Lutris", &["data/lutris"]),
            Self::Itch => ("io.itch.itch", &["config/itch"]),
            Self::RetroArch => ("org.libretro.RetroArch", &["config/retroarch"]),
            Self::Bottles => ("com.usebottles.bottles", &["data/bottles"]),
            Self::Prism => ("org.prismlauncher.PrismLauncher", &["data/PrismLauncher"]),
        }
    }

    fn program(self) -> &'static str {
        match self {
            Self::Steam => "steam",
            Self::Heroic => "heroic",
            Self::Lutris => "lutris",
            Self::Itch => "itch",
            Self::RetroArch => "retroarch",
            Self::Bottles => "bottles-cli",
            Self::Prism => "prismlauncher",
        }
    }

    /// Whether this launcher's games start through links. The links' scheme is the program's name.
    fn handles_links(self) -> bool {
        matches!(self, Self::Steam | Self::Heroic | Self::Lutris | Self::Itch)
    }
}

impl Machine {
    /// The usual data folders of `launcher`, whether or not they exist.
    pub(crate) fn roots(&self, launcher: Launcher) -> Vec<LauncherRoot> {
        let native = self.native_folders(launcher).into_iter();
        let mut roots: Vec<_> = native.map(|path| LauncherRoot::native(launcher, path)).collect();
        if self.system != System::Linux {
            return roots;
        }
        let (app, inside) = launcher.flatpak();
        let has_flatpak = self.has_flatpak(app);
        if roots.iter().any(|root| root.path.exists())
            && self.native_is_uninstalled(launcher, has_flatpak)
        {
            for root in &mut roots {
                root.is_leftover = true;
            }
        }
        roots.extend(inside.iter().map(|path| LauncherRoot {
            launcher,
            path: self.flatpak_folder(app).join(path),
            flatpak: Some(app),
            is_leftover: !has_flatpak,
            is_stale: false,
        }));
        roots
    }

    /// The first words of a command that runs the launcher at `root`.
    pub(crate) fn launcher_command(&self, root: &LauncherRoot) -> Vec<String> {
        let program = root.launcher.program();
        let words = match (root.flatpak, root.launcher) {
            (Some(app), Launcher::Bottles) => vec!["flatpak", "run", "--command=bottles-cli", app],
            (Some(app), _) => vec!["flatpak", "run", app],
            (None, _) => {
                let mut places = self.program_candidates(root).into_iter();
                let found = places.find_map(|path| self.find_program(path.to_str()?));
                return vec![found.map_or(program.into(), |path| path.to_string_lossy().into())];
            }
        };
        words.into_iter().map(String::from).collect()
    }

    /// Translates a path that the launcher at `root` wrote into the paths that it may have outside
    /// the launcher's Flatpak sandbox, most likely first.
    ///
    /// The result is empty if the path is relative, or exists only inside the sandbox.
    pub(crate) fn host_paths(&self, root: &LauncherRoot, path: &Path) -> Vec<PathBuf> {
        if !path.is_absolute() {
            return Vec::new();
        }
        let Some(flatpak_folder) = root.flatpak.map(|app| self.flatpak_folder(app)) else {
            return vec![path.into()];
        };
        if ["/app", "/usr", "/bin", "/run/host"].iter().any(|private| path.starts_with(private)) {
            return Vec::new();
        }
        let mounts = [
            (self.home.clone(), ""),
            (self.home.join(".local/share"), "data"),
            ("/var/data".into(), "data"),
            ("/var/config".into(), "config"),
        ];
        let mounted = mounts.iter().filter_map(|(inside, outside)| {
            Some(flatpak_folder.join(outside).join(path.strip_prefix(inside).ok()?))
        });
        mounted.chain([path.into()]).collect()
    }

    /// Expands a leading `~` in a path from a launcher's settings.
    pub(crate) fn expand_home(&self, path: &str) -> PathBuf {
        Path::new(path).strip_prefix("~").map_or(path.into(), |rest| self.home.join(rest))
    }

    fn flatpak_folder(&self, app: &str) -> PathBuf {
        self.home.join(".var/app").join(app)
    }

    fn native_folders(&self, launcher: Launcher) -> Vec<PathBuf> {
        match (launcher, self.system) {
            (Launcher::Steam, System::Windows) => self.steam_on_windows(),
            (Launcher::Steam, System::MacOs) => vec![self.data.join("Steam")],
            (Launcher::Steam, System::Linux) => vec![
                self.data.join("Steam"),
                self.home.join(".steam/steam"),
                self.home.join(".steam/root"),
                self.home.join(".steam/debian-installation"),
                self.home.join("snap/steam/common/.local/share/Steam"),
            ],
            (Launcher::Heroic, _) => vec![self.config.join("heroic")],
            (Launcher::Itch, _) => vec![self.config.join("itch")],
            (Launcher::Prism, _) => vec![self.data.join("PrismLauncher")],
            (Launcher::Lutris, System::Linux) => vec![self.data.join("lutris")],
            (Launcher::Bottles, System::Linux) => vec![self.data.join("bottles")],
            (Launcher::RetroArch, System::Linux) => vec![
                self.config.join("retroarch"),
                self.home.join("snap/retroarch/current/.config/retroarch"),
            ],
            (Launcher::RetroArch, System::Windows) => self.retroarch_on_windows(),
            (Launcher::Lutris | Launcher::Bottles | Launcher::RetroArch, _) => Vec::new(),
        }
    }

    fn steam_on_windows(&self) -> Vec<PathBuf> {
        let values = [
            (r"HKCU\Software\Valve\Steam", "SteamPath"),
            (r"HKLM\SOFTWARE\Valve\Steam", "InstallPath"),
        ];
        let registered = values.into_iter().filter_map(|(key, name)| self.registry.text(key, name));
        registered
            .map(PathBuf::from)
            .chain([self.system_drive.join("Program Files (x86)").join("Steam")])
            .collect()
    }

    /// RetroArch keeps its data beside its program, wherever its installer has put that.
    fn retroarch_on_windows(&self) -> Vec<PathBuf> {
        let uninstaller = self.registry.text(&format!(r"{UNINSTALL}\RetroArch"), "UninstallString");
        let installed =
            uninstaller.map(|file| Path::new(file.trim_matches('"')).with_file_name(""));
        let usual = ["RetroArch-Win64", "RetroArch"].map(|name| self.system_drive.join(name));
        installed.into_iter().chain(usual).chain([self.config.join("RetroArch")]).collect()
    }

    /// Where the launcher's program may be, apart from the `PATH`. A portable copy has the program
    /// in its data folder.
    fn program_candidates(&self, root: &LauncherRoot) -> Vec<PathBuf> {
        let suffix = if self.system == System::Windows { ".exe" } else { "" };
        let file = format!("{}{suffix}", root.launcher.program());
        let installed: Option<PathBuf> = match (root.launcher, self.system) {
            (Launcher::Prism, System::Windows) => Some(self.cache.join("Programs/PrismLauncher")),
            (Launcher::Prism, System::MacOs) => {
                Some("/Applications/Prism Launcher.app/Contents/MacOS".into())
            }
            _ => None,
        };
        [root.path.clone()].into_iter().chain(installed).map(|folder| folder.join(&file)).collect()
    }

    /// Whether the launcher's native (not Flatpak) version has been uninstalled.
    ///
    /// An AppImage can be anywhere, so not finding the program proves nothing. The launcher counts
    /// as uninstalled only if its links would go to its Flatpak, or if the desktop's list of
    /// handlers shows that nothing handles them.
    fn native_is_uninstalled(&self, launcher: Launcher, has_flatpak: bool) -> bool {
        if self.find_program(launcher.program()).is_some() {
            return false;
        }
        if !launcher.handles_links() {
            return has_flatpak;
        }
        let menus: Vec<_> =
            self.desktop_data().iter().map(|data| data.join("applications")).collect();
        let caches = || menus.iter().map(|menu| menu.join("mimeinfo.cache"));
        let is_knowable = !self.desktops.is_empty() && caches().any(|cache| cache.exists());
        if !has_flatpak && !is_knowable {
            return false;
        }
        let choices = menus.iter().chain([&self.config]).map(|folder| folder.join("mimeapps.list"));
        let scheme = format!("x-scheme-handler/{}", launcher.program());
        let is_native_entry = |name: &str| {
            !name.starts_with(launcher.flatpak().0)
                && menus.iter().any(|menu| menu.join(name).is_file())
        };
        let lists = caches().chain(choices).filter(|list| list.is_file());
        !lists.filter_map(|list| std::fs::read_to_string(list).ok()).any(|text| {
            let handlers = ini::lines(&text).filter(|line| line.key == scheme);
            handlers.flat_map(|line| line.value.split(';')).any(is_native_entry)
        })
    }
}
