//! Recognizes the paths through which a plugin could escape from its sandbox.

use super::AccessMode;
use crate::store::{Paths, files::resolve};
use std::path::{Component, Path, PathBuf};

/// Writing to these folders lets a plugin run code or affect other programs.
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
/// These folders expose other processes, devices and the login session's secrets.
const RUNTIME: [&str; 5] = ["/dev", "/proc", "/run/user", "/sys", "/tmp/.X11-unix"];
/// Hidden folders in the home folder whose subfolders hold no settings, and so name no commands.
const NON_CONFIG: [&str; 2] = [".cache", ".local/state"];

/// The paths that a sandboxed plugin must not read, and those that it must not write.
pub struct SensitivePaths {
    /// The home folder with links resolved, and then as it was given.
    homes: [PathBuf; 2],
    unreadable: Vec<PathBuf>,
    unwritable: Vec<PathBuf>,
}

impl SensitivePaths {
    /// `extra` lists the additional folders that plugins are loaded from.
    pub fn new(paths: &Paths, extra: &[PathBuf]) -> Self {
        let resolved_and_literal = |path: PathBuf| [resolve(&path).0, path];
        let home = |name: &str| paths.home.join(name);
        let own = [&paths.config, &paths.data, &paths.cache, &paths.plugins].map(PathBuf::clone);
        let secrets = [".ssh", ".gnupg", ".Xauthority"].map(home);
        let unreadable = own.into_iter().chain(secrets).chain(RUNTIME.map(PathBuf::from));

        let search_path = std::env::var_os("PATH").unwrap_or_default();
        let programs = std::env::split_paths(&search_path).filter(|folder| folder.has_root());
        // Dotfile managers keep these files elsewhere and link to them, so their targets count too.
        let startup_files = [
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
            .chain(startup_files.map(home))
            .chain(beside_own)
            .chain(code)
            .chain(SYSTEM.map(PathBuf::from));
        Self {
            homes: resolved_and_literal(paths.home.clone()),
            unreadable: unreadable.flat_map(resolved_and_literal).collect(),
            unwritable: unwritable.flat_map(resolved_and_literal).collect(),
        }
    }

    pub fn home(&self) -> &Path {
        &self.homes[1]
    }

    /// Expands `~`, `.` and `..`. Links are not followed, because a plugin may control them.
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

    /// Whether using `path` in this mode could let a plugin escape from its sandbox.
    pub fn allows_escape(&self, path: &Path, mode: AccessMode) -> bool {
        let overlaps = |place: &PathBuf| path.starts_with(place) || place.starts_with(path);
        // Other programs' settings can nearly always name a command.
        let is_settings = |home: &PathBuf| {
            let Ok(rest) = path.strip_prefix(home) else { return false };
            let is_non_config =
                NON_CONFIG.iter().any(|inert| rest.starts_with(inert) && rest != Path::new(inert));
            rest.as_os_str().as_encoded_bytes().starts_with(b".") && !is_non_config
        };
        // The home folder may be inside a system folder, as on immutable distributions. That system
        // folder then does not make the paths in the home folder sensitive.
        let is_in_home = self.homes.iter().any(|home| path.starts_with(home));
        let applies = |place: &&PathBuf| {
            !is_in_home || !self.homes.iter().any(|home| home.starts_with(place))
        };
        self.homes.iter().any(|home| home.starts_with(path))
            || std::env::temp_dir().starts_with(path)
            || self.unreadable.iter().filter(applies).any(overlaps)
            || mode == AccessMode::Write
                && (self.unwritable.iter().filter(applies).any(overlaps)
                    || self.homes.iter().any(is_settings))
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn example_paths() -> SensitivePaths {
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
    fn sensitive_paths_are_recognized_in_any_spelling() {
        let sensitive_paths = example_paths();
        let allows_escape =
            |path, mode| sensitive_paths.allows_escape(&sensitive_paths.expand(path), mode);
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
            assert!(
                allows_escape(path, AccessMode::Read) && allows_escape(path, AccessMode::Write),
                "{path}"
            );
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
            assert!(
                !allows_escape(path, AccessMode::Read) && allows_escape(path, AccessMode::Write),
                "{path}"
            );
        }
        for path in ["~/Notes", "~/binders", "~/.cache/notes", "/mnt/music", "/run/media/ann"] {
            assert!(!allows_escape(path, AccessMode::Write), "{path}");
        }
    }
}
