//! The paths from which a plugin could get out.

use crate::store::{Paths, files::resolve};
use std::path::{Component, Path, PathBuf};

/// Whoever can write here can have code run, or reach other programs.
const SYSTEM: [&str; 11] = [
    "/bin",
    "/boot",
    "/etc",
    "/lib",
    "/lib64",
    "/nix",
    "/opt",
    "/sbin",
    "/usr",
    "/var/lib",
    "/var/spool",
];
/// These lead to other processes, to devices and to the session's secrets.
const LIVE: [&str; 5] = ["/dev", "/proc", "/run/user", "/sys", "/tmp/.X11-unix"];
/// Hidden folders of the home whose subfolders hold no settings, and so name no commands.
const INERT: [&str; 2] = [".cache", ".local/state"];

pub struct SensitivePaths {
    /// As it is named, and where that leads.
    homes: [PathBuf; 2],
    unreadable: Vec<PathBuf>,
    unwritable: Vec<PathBuf>,
}

impl SensitivePaths {
    /// `extra` has the further folders that plugins are loaded from.
    pub fn new(paths: &Paths, extra: &[PathBuf]) -> Self {
        let both = |path: PathBuf| [resolve(&path).0, path];
        let home = |name: &str| paths.home.join(name);
        let own = [&paths.config, &paths.data, &paths.cache, &paths.plugins].map(PathBuf::clone);
        let secrets = [".ssh", ".gnupg", ".Xauthority"].map(home);
        let unreadable = own.into_iter().chain(secrets).chain(LIVE.map(PathBuf::from));

        let search_path = std::env::var_os("PATH").unwrap_or_default();
        let programs = std::env::split_paths(&search_path).filter(|folder| folder.has_root());
        // Dotfile managers keep these elsewhere, and link to them.
        let started = [
            ".bashrc",
            ".bash_profile",
            ".profile",
            ".zshrc",
            ".config/autostart",
            ".config/fish",
            ".config/systemd",
            "bin",
        ];
        let beside_own = [&paths.config, &paths.data]
            .into_iter()
            .filter_map(|folder| folder.parent().map(Path::to_owned));
        let code = paths.bundled.iter().chain(extra).chain([&paths.executable]).cloned();
        let unwritable = programs
            .chain(started.map(home))
            .chain(beside_own)
            .chain(code)
            .chain(SYSTEM.map(PathBuf::from));
        Self {
            homes: both(paths.home.clone()),
            unreadable: unreadable.flat_map(both).collect(),
            unwritable: unwritable.flat_map(both).collect(),
        }
    }

    pub fn home(&self) -> &Path {
        &self.homes[1]
    }

    /// Replaces `~`, `.` and `..`. It follows no links, since a plugin may have a say in those.
    pub fn expand(&self, path: &str) -> PathBuf {
        let path = Path::new(path);
        let (mut expanded, rest) = match path.strip_prefix("~") {
            Ok(rest) => (self.home().to_owned(), rest),
            Err(_) => (PathBuf::new(), path),
        };
        for component in rest.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = expanded.pop(),
                _ => expanded.push(component),
            }
        }
        expanded
    }

    /// The reverse of [`Self::expand`].
    pub fn abbreviate(&self, path: &Path) -> String {
        let in_home = self.homes.iter().find_map(|home| path.strip_prefix(home).ok());
        in_home
            .map_or(path.into(), |rest| Path::new("~").join(rest))
            .components()
            .collect::<PathBuf>()
            .to_string_lossy()
            .into()
    }

    pub fn is_way_out(&self, path: &Path, write: bool) -> bool {
        let overlaps = |place: &PathBuf| path.starts_with(place) || place.starts_with(path);
        // Other programs' settings can nearly always name a command.
        let is_settings = |home: &PathBuf| {
            let Ok(rest) = path.strip_prefix(home) else { return false };
            let is_inert =
                INERT.iter().any(|inert| rest.starts_with(inert) && rest != Path::new(inert));
            rest.as_os_str().as_encoded_bytes().starts_with(b".") && !is_inert
        };
        // The home may itself lie under a system folder, as on an immutable system.
        let is_in_home = self.homes.iter().any(|home| path.starts_with(home));
        let counts = |place: &&PathBuf| {
            !is_in_home || !self.homes.iter().any(|home| home.starts_with(place))
        };
        self.homes.iter().any(|home| home.starts_with(path))
            || std::env::temp_dir().starts_with(path)
            || self.unreadable.iter().filter(counts).any(overlaps)
            || write
                && (self.unwritable.iter().filter(counts).any(overlaps)
                    || self.homes.iter().any(is_settings))
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn places() -> SensitivePaths {
        let home = Path::new("/opt/homes/ann");
        let own = Paths::under(&home.join("tabshell"), "/app/tabshell".into());
        let paths = Paths {
            home: home.into(),
            config: home.join(".config/tabshell"),
            data: home.join(".local/share/tabshell"),
            ..own
        };
        SensitivePaths::new(&paths, &["/srv/plugins".into()])
    }

    #[test]
    fn ways_out_are_known_however_they_are_spelt() {
        let places = places();
        let is_way_out = |path, write| places.is_way_out(&places.expand(path), write);
        for path in [
            "~",
            "~/",
            "/",
            "/opt/homes",
            "~/Notes/..",
            "~/.ssh/id",
            "~/.config",
            "~/tabshell/plugins/a",
            "/proc/1",
        ] {
            assert!(is_way_out(path, false) && is_way_out(path, true), "{path}");
        }
        for path in [
            "~/.bashrc",
            "~/./.config/autostart/a.desktop",
            "~/.local/bin",
            "~/.cache",
            "~/bin",
            "/etc/cron.d",
            "/srv",
            "/app",
        ] {
            assert!(!is_way_out(path, false) && is_way_out(path, true), "{path}");
        }
        for path in ["~/Notes", "~/binders", "~/.cache/notes", "/mnt/music", "/run/media/ann"] {
            assert!(!is_way_out(path, true), "{path}");
        }
    }
}
