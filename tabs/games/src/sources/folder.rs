//! Folders of games that no launcher manages: each program, or subfolder with one, is a game.

use super::report::{Report, file_name, first_file};
use super::{bottles, heroic, itch, lutris, not_games, prism, retroarch, steam};
use crate::platform::Machine;
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame, title_key};

/// Whether a folder is a launcher's, which that launcher's reader takes.
const LAUNCHERS: [fn(&Path) -> bool; 7] = [
    steam::fits,
    heroic::fits,
    lutris::fits,
    itch::fits,
    retroarch::fits,
    bottles::fits,
    prism::fits,
];

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    for folder in extra {
        if LAUNCHERS.iter().any(|fits| fits(folder)) {
            continue;
        }
        if !folder.exists() {
            report.warn(
                folder,
                "this folder is missing. Connect its drive, or remove it in Settings",
            );
        }
        // An empty folder may be where an unplugged drive was mounted.
        let Some(paths) = report.list(folder).filter(|paths| !paths.is_empty()) else {
            continue;
        };
        for path in paths {
            if !file_name(&path).starts_with('.')
                && report.accepts_name(&path)
                && let Some(game) = game_at(machine, &path, report)
            {
                report.add(game, Default::default());
            }
        }
        report.mark_read(folder);
    }
}

fn game_at(machine: &Machine, path: &Path, report: &mut Report) -> Option<SourceGame> {
    let (title, command, folder, cover) = match machine.command_for(path) {
        Some(_) if is_helper(path) => return None,
        Some(command) => (stem(path), command, path.parent()?, first_file(images(path))),
        None if path.is_dir() => {
            let title = file_name(path).into_owned();
            let command = main_program(machine, &title, report.list(path)?)?;
            let covers = ["cover", "folder", "icon", "support/icon"]
                .into_iter()
                .flat_map(|name| images(&path.join(name)));
            (title, command, path, first_file(covers))
        }
        None => return None,
    };
    (!not_games::is_tool_or_launcher(&title, None)).then(|| SourceGame {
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
    let squeeze = |text: &str| title_key(text).replace(' ', "");
    let programs = paths.iter().filter_map(|path| {
        let name = squeeze(&stem(path));
        let is_namesake = name == squeeze(title);
        let command = machine.command_for(path).filter(|_| is_namesake || !is_helper(path))?;
        let is_start_script = matches!(&*name, "start" | "run" | "play" | "launch");
        Some(((is_start_script, is_namesake, path.metadata().ok()?.len()), command))
    });
    programs.max().map(|(_, command)| command)
}

/// Whether a program comes with a game, but is not it. A title may hold any of these words.
fn is_helper(path: &Path) -> bool {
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
    fn a_title_may_hold_a_helpers_word() {
        let is_helper = |name: &&str| super::is_helper(name.as_ref());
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
        assert_eq!(helpers.into_iter().find(|name| !is_helper(name)), None);
        assert_eq!(games.into_iter().find(is_helper), None);
    }
}
