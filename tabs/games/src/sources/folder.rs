//! Reads folders of games that no launcher manages. Each program, or subfolder with a program, is a
//! game.

use super::scanner::{Scanner, file_name, first_file};
use super::{bottles, heroic, itch, lutris, not_games, prism, retroarch, steam};
use crate::platform::Machine;
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame, title_key};

/// Tests for launchers' data folders. Such a folder is left to that launcher's reader.
const LAUNCHERS: [fn(&Path) -> bool; 7] = [
    steam::is_data_folder,
    heroic::is_data_folder,
    lutris::is_data_folder,
    itch::is_data_folder,
    retroarch::is_data_folder,
    bottles::is_data_folder,
    prism::is_data_folder,
];

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    for folder in extra {
        if LAUNCHERS.iter().any(|is_data_folder| is_data_folder(folder)) {
            continue;
        }
        if !folder.exists() {
            scanner.warn(
                folder,
                "this folder is missing. Connect its drive, or remove it in Settings",
            );
        }
        // An empty folder may be the mount point of an unplugged drive, so it is not marked as
        // read.
        let Some(paths) = scanner.list(folder).filter(|paths| !paths.is_empty()) else {
            continue;
        };
        for path in paths {
            if !file_name(&path).starts_with('.')
                && scanner.check_unicode(&path)
                && let Some(game) = game_at(machine, &path, scanner)
            {
                scanner.add(game, Default::default());
            }
        }
        scanner.mark_read(folder);
    }
}

fn game_at(machine: &Machine, path: &Path, scanner: &mut Scanner) -> Option<SourceGame> {
    let (title, command, folder, cover) = match machine.command_for(path) {
        Some(_) if is_support_program(path) => return None,
        Some(command) => (stem(path), command, path.parent()?, first_file(images(path))),
        None if path.is_dir() => {
            let title = file_name(path).into_owned();
            let command = main_program(machine, &title, scanner.list(path)?)?;
            let covers = ["cover", "folder", "icon", "support/icon"]
                .into_iter()
                .flat_map(|name| images(&path.join(name)));
            (title, command, path, first_file(covers))
        }
        None => return None,
    };
    if not_games::is_tool_or_launcher(&title, None) {
        return None;
    }
    Some(SourceGame {
        id: path.to_string_lossy().into(),
        title: title.replace('_', " "),
        installed: true,
        cover,
        folder: Some(folder.into()),
        launch: Some(Launch::Program { command, folder: Some(folder.into()) }),
        origin: Some(path.into()),
        ..Default::default()
    })
}

/// Prefers a start script, then a program named like its folder, then the largest.
fn main_program(machine: &Machine, title: &str, paths: Vec<PathBuf>) -> Option<Vec<String>> {
    let compact_key = |text: &str| title_key(text).replace(' ', "");
    let programs = paths.iter().filter_map(|path| {
        let name = compact_key(&stem(path));
        let matches_title = name == compact_key(title);
        if !matches_title && is_support_program(path) {
            return None;
        }
        let command = machine.command_for(path)?;
        let is_start_script = matches!(&*name, "start" | "run" | "play" | "launch");
        Some(((is_start_script, matches_title, path.metadata().ok()?.len()), command))
    });
    programs.max().map(|(_, command)| command)
}

/// Whether a program is an installer, updater or similar tool that comes with a game. The checks
/// are narrow, because a game's title may contain any of these words.
fn is_support_program(path: &Path) -> bool {
    let name = stem(path).to_lowercase();
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let (Some(&first), Some(&last)) = (words.first(), words.last()) else {
        return false;
    };
    let joined = words.concat();
    let is_phrase = name.contains(' ');
    matches!(first, "unins" | "uninst" | "uninstall" | "postinst" | "vcredist" | "dxsetup")
        || ["installer", "updater"].iter().any(|end| last.ends_with(end))
        || !is_phrase
            && [first, last].iter().any(|word| matches!(*word, "setup" | "install" | "uninstall"))
        || !is_phrase && words.contains(&"redist")
        || joined == "chromesandbox"
        || ["crashhandler", "crashpad", "crashreport"].iter().any(|part| joined.contains(part))
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn images(path: &Path) -> [PathBuf; 3] {
    ["jpg", "png", "webp"].map(|kind| path.with_extension(kind))
}

#[cfg(test)]
mod tests {
    #[test]
    fn support_programs_are_told_from_games_with_similar_names() {
        let is_support_program = |name: &&str| super::is_support_program(name.as_ref());
        let helpers = [
            "unins000.exe",
            "Uninstall Kite.sh",
            "setup_kite_1.2.sh",
            "kite-setup.sh",
            "KiteUpdater",
            "chrome-sandbox",
            "UnityCrashHandler64.exe",
            "vc_redist.x64.exe",
        ];
        let games = [
            "Star Sandbox.x86_64",
            "sandbox",
            "The Installation.sh",
            "Redistricting",
            "The Perfect Setup.sh",
            "Uninsured",
        ];
        assert_eq!(helpers.into_iter().find(|name| !is_support_program(name)), None);
        assert_eq!(games.into_iter().find(is_support_program), None);
    }
}
