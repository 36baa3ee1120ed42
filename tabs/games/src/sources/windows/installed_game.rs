//! A game that a Windows launcher lists, and the checks before it is added to a scan.

use crate::sources::{availability, scanner::Scanner};
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, Launch, SourceGame};

/// A game that a Windows launcher lists as installed.
pub struct InstalledGame {
    pub store: &'static str,
    pub id: String,
    pub title: String,
    pub folder: PathBuf,
    pub launch: Option<Launch>,
    /// The file or the registry key that lists the game.
    pub origin: PathBuf,
}

impl InstalledGame {
    pub fn add_to(self, scanner: &mut Scanner) {
        if let Some((game, details)) = self.checked() {
            scanner.add(game, details);
        }
    }

    /// `None` if the game's folder is gone, because launchers keep stale entries. If its whole
    /// drive is missing, the game is unavailable, since the drive may return.
    pub fn checked(self) -> Option<(SourceGame, GameDetails)> {
        let Self { store, id, title, folder, launch, origin } = self;
        let is_missing = !folder.is_dir();
        if is_missing
            && (folder.is_relative() || folder.ancestors().last().is_some_and(Path::exists))
        {
            return None;
        }
        let unavailable_reason = if is_missing {
            Some(availability::missing_message(&folder))
        } else if launch.is_none() {
            Some("Nothing says how to start it. Repair it in its launcher, then scan.".into())
        } else {
            None
        };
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
        Some((game, availability::details_with_reason(unavailable_reason)))
    }
}

/// Normalises a path. Launchers write either kind of slash, and sometimes a trailing one.
pub fn normalise_path(text: &str) -> PathBuf {
    Path::new(&text.replace(['/', '\\'], std::path::MAIN_SEPARATOR_STR)).components().collect()
}
