//! Whether what a game needs is there, so that "installed" means that Play works.

use super::report::file_name;
use crate::platform::{Machine, Root};
use std::path::{Path, PathBuf};
use tab_contracts::GameDetails;

/// Programs whose first plain argument is another program.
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
/// Programs whose first plain argument, if it is a full path, is the game.
const INTERPRETERS: [&str; 12] = [
    "bash", "dash", "dosbox", "java", "love", "mono", "python", "python3", "sh", "umu-run", "wine",
    "wine64",
];

/// Marks a game as unavailable if there is an `obstacle`.
pub fn details_with(obstacle: Option<String>) -> GameDetails {
    let mut details = GameDetails::default();
    details.unavailable = obstacle.is_some();
    details.note = obstacle;
    details
}

pub fn missing(path: &Path) -> String {
    format!("{} is missing. Connect its drive or install it again, then scan.", path.display())
}

/// The obstacle, if a file or folder that the launcher at `root` names is certainly absent.
pub fn path(machine: &Machine, root: &Root, path: &Path) -> Option<String> {
    let places = machine.outside_paths(root, path);
    // A folder that we may not look into can still be there.
    let is_absent = |place: &PathBuf| matches!(place.try_exists(), Ok(false));
    (!places.is_empty() && places.iter().all(is_absent)).then(|| missing(path))
}

pub fn flatpak(machine: &Machine, app: &str) -> Option<String> {
    (!machine.has_flatpak(app))
        .then(|| format!("The Flatpak {app} is not installed. Install it, then scan."))
}

/// The obstacle, if a native launcher that is started by its program has none.
pub fn launcher(machine: &Machine, root: &Root, command: &[String]) -> Option<String> {
    let program = command.first().filter(|_| root.flatpak.is_none())?;
    let name = root.launcher.name();
    machine.find_program(program).is_none().then(|| {
        format!("{name} was not found. Install it, or put {program} on the PATH, then scan.")
    })
}

/// The obstacle, if `command` would not start in `folder`. It looks through the usual wrappers.
pub fn command(machine: &Machine, command: &[String], folder: Option<&Path>) -> Option<String> {
    if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        return Some(missing(folder));
    }
    let mut rest = command;
    loop {
        let (name, arguments) = rest.split_first()?;
        if let Some(obstacle) = program(machine, name, folder) {
            return Some(obstacle);
        }
        let name = file_name(name.as_ref());
        let mut plain = arguments.iter().filter(|word| !word.starts_with('-'));
        if name == "flatpak" && plain.next().is_some_and(|verb| verb == "run") {
            let app = plain.next()?.trim_start_matches("app/").split('/').next()?;
            return flatpak(machine, app).filter(|_| app.contains('.'));
        }
        if INTERPRETERS.contains(&&*name) {
            let is_lead_in = |word: &&String| ["-jar", "start", "/unix"].contains(&word.as_str());
            let game = Path::new(arguments.iter().find(|word| !is_lead_in(word))?);
            // Wine's own switches look like paths of one part.
            return (game.is_absolute() && game.iter().count() > 2 && !game.exists())
                .then(|| missing(game));
        }
        // Past an option or a new PATH, we cannot tell what the wrapper would run.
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

fn program(machine: &Machine, name: &str, folder: Option<&Path>) -> Option<String> {
    if Path::new(name).components().count() == 1 {
        let absent = machine.find_program(name).is_none();
        return absent.then(|| format!("The program {name} was not found. Install it, then scan."));
    }
    let path = folder.unwrap_or(Path::new("")).join(name);
    match machine.find_program(path.to_str()?) {
        Some(_) => None,
        None if path.is_file() => {
            Some(format!("{} is not executable. Allow it to run, then scan.", path.display()))
        }
        None => Some(missing(&path)),
    }
}
