//! Readers of the launchers' files. They open only the files that they name, and write none.

mod desktop;
mod folder;
mod heroic;
mod itch;
mod launcher_db;
pub(crate) mod links;
mod lutris;
mod not_games;
mod report;
mod steam;

use crate::platform::Machine;
use report::Report;
use tab_contracts::{ScanRequest, SourceScan};

/// The sources that come with the plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    /// Manifests and shortcuts.
    Steam,
    /// Epic, GOG, Amazon and sideloaded games.
    Heroic,
    /// Its database.
    Lutris,
    /// Its installs.
    Itch,
    /// The application menu.
    Desktop,
    /// Programs in the extra folders.
    Folder,
}

impl Reader {
    /// Never fails as a whole: whatever cannot be read becomes a warning.
    pub fn scan(self, machine: &Machine, request: &ScanRequest) -> SourceScan {
        let read = match self {
            Self::Steam => steam::scan,
            Self::Heroic => heroic::scan,
            Self::Lutris => lutris::scan,
            Self::Itch => itch::scan,
            Self::Desktop => desktop::scan,
            Self::Folder => folder::scan,
        };
        let mut report = Report::default();
        read(machine, &request.extra_folders, &mut report);
        report.finish()
    }
}
