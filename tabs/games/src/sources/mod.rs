//! Readers of the launchers' files, with one module for each launcher. They open only the files
//! that they need, and write none.
//!
//! Every reader accesses files and reports games through a `Scanner`. The rules that the readers
//! share are in `target`, `links` and `roms` (what a command starts), `rom_titles`, `stale`,
//! `availability` and `not_games`. `json` and `launcher_db` parse common formats.

mod availability;
mod bottles;
mod desktop;
mod folder;
mod heroic;
mod itch;
mod json;
mod launcher_db;
pub(crate) mod links;
mod lutris;
mod not_games;
mod prism;
mod retroarch;
mod revision;
mod rom_titles;
mod roms;
mod scanner;
mod stale;
mod steam;
mod target;
mod windows;

use crate::platform::Machine;
use scanner::Scanner;
use tab_contracts::{DetailedScan, ScanRequest};
pub(crate) use target::Target;

/// The sources that come with the plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceReader {
    /// Steam's manifests and shortcuts.
    Steam,
    /// Heroic's Epic, GOG, Amazon and sideloaded games.
    Heroic,
    /// Lutris's database.
    Lutris,
    /// itch's installs.
    Itch,
    /// RetroArch's playlists.
    RetroArch,
    /// Bottles' library and programs.
    Bottles,
    /// Prism Launcher's instances.
    Prism,
    /// The Epic Games Launcher's manifests.
    Epic,
    /// GOG's installs and GOG Galaxy's library on Windows.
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

impl SourceReader {
    /// Scans this source. It never fails, because anything that cannot be read becomes a warning.
    ///
    /// `known` is the revision of an earlier scan. Only the readers of large files use one.
    pub fn scan(
        self,
        machine: &Machine,
        request: &ScanRequest,
        known: Option<&str>,
    ) -> DetailedScan {
        let extra = &request.extra_folders;
        let mut scanner = Scanner::default();
        match self {
            Self::Steam => steam::scan(machine, extra, known, &mut scanner),
            Self::Heroic => heroic::scan(machine, extra, &mut scanner),
            Self::Lutris => lutris::scan(machine, extra, &mut scanner),
            Self::Itch => itch::scan(machine, extra, &mut scanner),
            Self::RetroArch => retroarch::scan(machine, extra, known, &mut scanner),
            Self::Bottles => bottles::scan(machine, extra, &mut scanner),
            Self::Prism => prism::scan(machine, extra, &mut scanner),
            Self::Epic => windows::epic::scan(machine, &mut scanner),
            Self::Gog => windows::gog::scan(machine, known, &mut scanner),
            Self::Ubisoft => windows::ubisoft::scan(machine, &mut scanner),
            Self::Amazon => windows::amazon::scan(machine, &mut scanner),
            Self::Desktop => desktop::scan(machine, extra, &mut scanner),
            Self::Folder => folder::scan(machine, extra, &mut scanner),
        }
        scanner.finish()
    }
}
