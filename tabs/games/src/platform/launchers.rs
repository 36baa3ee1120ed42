//! Where each launcher keeps its files, and whether it is still there to start their games.

use super::{
    UNINSTALL,
    machine::{Machine, System},
};
use crate::ini;
use std::path::{Path, PathBuf};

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

/// A place where a launcher may keep its files.
#[derive(Clone, Debug, Hash)]
pub struct Root {
    pub launcher: Launcher,
    pub path: PathBuf,
    /// The application id, if this is the launcher's Flatpak.
    pub flatpak: Option<&'static str>,
    /// The launcher has been removed, and has left these files behind.
    pub leftover: bool,
}

impl Root {
    pub fn native(launcher: Launcher, path: PathBuf) -> Self {
        Self { launcher, path, flatpak: None, leftover: false }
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

    /// Its application id, and where its files lie in that application's folder.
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

    /// Whether its games start through links, whose scheme is the program's name.
    fn takes_links(self) -> bool {
        matches!(self, Self::Steam | Self::Heroic | Self::Lutris | Self::Itch)
    }
}

impl Machine {
    pub(crate) fn roots(&self, launcher: Launcher) -> Vec<Root> {
        let native = self.native_folders(launcher).into_iter();
        let mut roots: Vec<_> = native.map(|path| Root::native(launcher, path)).collect();
        if self.system != System::Linux {
            return roots;
        }
        let (app, inside) = launcher.flatpak();
        let has_flatpak = self.has_flatpak(app);
        if roots.iter().any(|root| root.path.exists()) && self.native_is_gone(launcher, has_flatpak)
        {
            for root in &mut roots {
                root.leftover = true;
            }
        }
        roots.extend(inside.iter().map(|path| Root {
            launcher,
            path: self.sandbox(app).join(path),
            flatpak: Some(app),
            leftover: !has_flatpak,
        }));
        roots
    }

    /// The start of a command for the launcher at `root`.
    pub(crate) fn launcher_command(&self, root: &Root) -> Vec<String> {
        let program = root.launcher.program();
        let words = match (root.flatpak, root.launcher) {
            (Some(app), Launcher::Bottles) => vec!["flatpak", "run", "--command=bottles-cli", app],
            (Some(app), _) => vec!["flatpak", "run", app],
            (None, _) => {
                let mut places = self.program_places(root).into_iter();
                let found = places.find_map(|path| self.find_program(path.to_str()?));
                return vec![found.map_or(program.into(), |path| path.to_string_lossy().into())];
            }
        };
        words.into_iter().map(String::from).collect()
    }

    /// Where a path that the launcher at `root` wrote may lie for us, likeliest first.
    ///
    /// Empty if it is relative, or exists only inside a sandbox.
    pub(crate) fn outside_paths(&self, root: &Root, path: &Path) -> Vec<PathBuf> {
        if !path.is_absolute() {
            return Vec::new();
        }
        let Some(sandbox) = root.flatpak.map(|app| self.sandbox(app)) else {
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
            Some(sandbox.join(outside).join(path.strip_prefix(inside).ok()?))
        });
        mounted.chain([path.into()]).collect()
    }

    /// A path from a launcher's settings, which may start with `~`.
    pub(crate) fn expand_home(&self, path: &str) -> PathBuf {
        Path::new(path).strip_prefix("~").map_or(path.into(), |rest| self.home.join(rest))
    }

    fn sandbox(&self, app: &str) -> PathBuf {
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
            (Launcher::RetroArch, System::Linux) => vec![self.config.join("retroarch")],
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

    /// It keeps its files beside its program: where its installer or Steam has put that.
    fn retroarch_on_windows(&self) -> Vec<PathBuf> {
        let uninstaller = self.registry.text(&format!(r"{UNINSTALL}\RetroArch"), "UninstallString");
        let installed =
            uninstaller.map(|file| Path::new(file.trim_matches('"')).with_file_name(""));
        let usual = ["RetroArch-Win64", "RetroArch"].map(|name| self.system_drive.join(name));
        let in_steam = self
            .steam_on_windows()
            .into_iter()
            .map(|steam| steam.join("steamapps").join("common").join("RetroArch"));
        installed
            .into_iter()
            .chain(usual)
            .chain([self.config.join("RetroArch")])
            .chain(in_steam)
            .collect()
    }

    /// Where its program may be besides the `PATH`. A portable copy has it among its files.
    fn program_places(&self, root: &Root) -> Vec<PathBuf> {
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

    /// An AppImage can be anywhere, so a launcher that is not found counts as gone only where its
    /// links would go to its Flatpak, or where the desktop's own list shows that nothing takes them.
    fn native_is_gone(&self, launcher: Launcher, has_flatpak: bool) -> bool {
        if self.find_program(launcher.program()).is_some() {
            return false;
        }
        if !launcher.takes_links() {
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
