//! Checks that the files and programs which a game needs exist, so that "installed" means that Play
//! works.
//!
//! Each `check_` function returns a message for the user if something is missing, and otherwise
//! `None`.

use super::scanner::{Scanner, file_name};
use crate::platform::{LauncherRoot, Machine};
use std::path::{Path, PathBuf};
use tab_contracts::GameDetails;

/// Programs whose first positional argument is another program.
const WRAPPERS: [&str; 9] = [
    "env",
    "firejail",
    "gamemoderun",
    "mangohud",
    "nice",
    "optirun",
    "prime-run",
    "primusrun",
    "steam-run",
];
/// Programs whose first positional argument, if it is an absolute path, is the game.
const INTERPRETERS: [&str; 12] = [
    "bash", "dash", "dosbox", "java", "love", "mono", "python", "python3", "sh", "umu-run", "wine",
    "wine64",
];

/// Creates a game's details, which mark it as unavailable if there is a reason.
pub fn details_with_reason(unavailable_reason: Option<String>) -> GameDetails {
    let mut details = GameDetails::default();
    details.unavailable = unavailable_reason.is_some();
    details.note = unavailable_reason;
    details
}

pub fn missing_message(path: &Path) -> String {
    format!("{} is missing. Connect its drive or install it again, then scan.", path.display())
}

/// Checks a file or folder that the launcher at `root` refers to. It fails only if the path is
/// certainly missing.
pub fn check_path(machine: &Machine, root: &LauncherRoot, path: &Path) -> Option<String> {
    let places = machine.host_paths(root, path);
    // A path that cannot be accessed may still exist.
    let is_absent = |place: &PathBuf| matches!(place.try_exists(), Ok(false));
    if !places.is_empty() && places.iter().all(is_absent) {
        Some(missing_message(path))
    } else {
        None
    }
}

/// Like [`check_path`] for a file that Wine opens, and so in any case.
pub fn check_wine_path(machine: &Machine, root: &LauncherRoot, path: &Path) -> Option<String> {
    let reason = check_path(machine, root, path)?;
    if Scanner::default().find_ignoring_case(path).is_some() { None } else { Some(reason) }
}

pub fn check_flatpak(machine: &Machine, app: &str) -> Option<String> {
    if machine.has_flatpak(app) {
        return None;
    }
    Some(format!("The Flatpak {app} is not installed. Install it, then scan."))
}

/// Checks that the program of a native launcher exists.
pub fn check_launcher(
    machine: &Machine,
    root: &LauncherRoot,
    command: &[String],
) -> Option<String> {
    let program = command.first()?;
    if root.flatpak.is_some() || machine.find_program(program).is_some() {
        return None;
    }
    let name = root.launcher.name();
    Some(format!("{name} was not found. Install it, or put {program} on the PATH, then scan."))
}

/// Checks that `command` can start in `folder`, including the program that a common wrapper would
/// run.
pub fn check_command(
    machine: &Machine,
    command: &[String],
    folder: Option<&Path>,
) -> Option<String> {
    if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        return Some(missing_message(folder));
    }
    let mut rest = command;
    loop {
        let (name, arguments) = rest.split_first()?;
        if let Some(unavailable_reason) = check_program(machine, name, folder) {
            return Some(unavailable_reason);
        }
        let name = file_name(name.as_ref());
        let mut plain = arguments.iter().filter(|word| !word.starts_with('-'));
        if name == "flatpak" && plain.next().is_some_and(|verb| verb == "run") {
            let app = plain.next()?.trim_start_matches("app/").split('/').next()?;
            return if app.contains('.') { check_flatpak(machine, app) } else { None };
        }
        if INTERPRETERS.contains(&&*name) {
            let precedes_game =
                |word: &&String| ["-jar", "start", "/unix"].contains(&word.as_str());
            let game = Path::new(arguments.iter().find(|word| !precedes_game(word))?);
            // Wine's own switches, such as `/wait`, look like paths with one component.
            let is_missing = game.is_absolute() && game.iter().count() > 2 && !game.exists();
            return if is_missing { Some(missing_message(game)) } else { None };
        }
        // After an option or a new `PATH`, it is not possible to tell what the wrapper would run.
        let is_setting = |word: &&String| {
            word.contains('=') && !word.starts_with(['/', '-']) && !word.starts_with("PATH=")
        };
        rest = &arguments[arguments.iter().take_while(is_setting).count()..];
        let is_opaque = rest.first()?.starts_with('-') || rest[0].starts_with("PATH=");
        if !WRAPPERS.contains(&&*name) || is_opaque {
            return None;
        }
    }
}

fn check_program(machine: &Machine, name: &str, folder: Option<&Path>) -> Option<String> {
    if Path::new(name).components().count() == 1 {
        if machine.find_program(name).is_some() {
            return None;
        }
        return Some(format!("The program {name} was not found. Install it, then scan."));
    }
    let path = folder.unwrap_or(Path::new("")).join(name);
    match machine.find_program(path.to_str()?) {
        Some(_) => None,
        None if path.is_file() => {
            Some(format!("{} is not executable. Allow it to run, then scan.", path.display()))
        }
        None => Some(missing_message(&path)),
    }
}
