//! The stores' own launchers for Windows. Each lists only what is installed, and keeps no play time
//! that can be read.

pub mod amazon;
pub mod epic;
pub mod gog;
pub mod ubisoft;

use super::{needs, report::Report};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

struct Install {
    store: &'static str,
    id: String,
    title: String,
    folder: PathBuf,
    launch: Option<Launch>,
    /// The file or the registry key that tells of it.
    origin: PathBuf,
}

impl Install {
    /// A launcher's entries outlive its games. But a missing drive may come back.
    fn add_to(self, report: &mut Report) {
        let Self { store, id, title, folder, launch, origin } = self;
        let is_missing = !folder.is_dir();
        if is_missing
            && (folder.is_relative() || folder.ancestors().last().is_some_and(Path::exists))
        {
            return;
        }
        let no_command =
            || "Nothing says how to start it. Repair it in its launcher, then scan.".into();
        let obstacle =
            is_missing.then(|| needs::missing(&folder)).or(launch.is_none().then(no_command));
        let game = SourceGame {
            identity: Some(format!("{store}:{id}")),
            id,
            title,
            installed: true,
            folder: Some(folder),
            launch,
            origin: Some(origin),
            ..Default::default()
        };
        report.add(game, needs::details_with(obstacle));
    }
}

/// Launchers write either kind of slash, and perhaps one at the end.
fn tidy_path(text: &str) -> PathBuf {
    Path::new(&text.replace(['/', '\\'], std::path::MAIN_SEPARATOR_STR)).components().collect()
}
