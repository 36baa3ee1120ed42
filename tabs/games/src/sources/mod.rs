//! Readers of the launchers' files. They open only the files that they name, and write none.

mod bottles;
mod desktop;
mod folder;
mod heroic;
mod itch;
mod json;
mod launcher_db;
pub(crate) mod links;
mod lutris;
mod needs;
mod not_games;
mod prism;
mod report;
mod retroarch;
mod revision;
mod steam;
mod windows;

use crate::platform::Machine;
use report::Report;
use tab_contracts::{DetailedScan, ScanRequest};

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
    /// Its playlists.
    RetroArch,
    /// Its library and programs.
    Bottles,
    /// Its instances.
    Prism,
    /// The Epic Games Launcher's manifests.
    Epic,
    /// GOG's installs on Windows.
    Gog,
    /// Ubisoft Connect's installs.
    Ubisoft,
    /// Amazon Games' installs.
    Amazon,
    /// The application menu.
    Desktop,
    /// Programs in the extra folders.
    Folder,
}

impl Reader {
    /// Never fails as a whole: whatever cannot be read becomes a warning.
    ///
    /// `known` is the revision of an earlier scan. Only Steam's files are large enough to need one.
    pub fn scan(
        self,
        machine: &Machine,
        request: &ScanRequest,
        known: Option<&str>,
    ) -> DetailedScan {
        let (extra, mut report) = (&request.extra_folders, Report::default());
        match self {
            Self::Steam => steam::scan(machine, extra, known, &mut report),
            Self::Heroic => heroic::scan(machine, extra, &mut report),
            Self::Lutris => lutris::scan(machine, extra, &mut report),
            Self::Itch => itch::scan(machine, extra, &mut report),
            Self::RetroArch => retroarch::scan(machine, extra, &mut report),
            Self::Bottles => bottles::scan(machine, extra, &mut report),
            Self::Prism => prism::scan(machine, extra, &mut report),
            Self::Epic => windows::epic::scan(machine, &mut report),
            Self::Gog => windows::gog::scan(machine, &mut report),
            Self::Ubisoft => windows::ubisoft::scan(machine, &mut report),
            Self::Amazon => windows::amazon::scan(machine, &mut report),
            Self::Desktop => desktop::scan(machine, extra, &mut report),
            Self::Folder => folder::scan(machine, extra, &mut report),
        }
        report.finish()
    }
}
