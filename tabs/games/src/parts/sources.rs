//! Exports the built-in readers as game sources, in the same way as a third party's source.

use crate::{platform::Machine, sources::SourceReader};
use tab_contracts::{DetailedScan, GameSource, ScanRequest, SourceScan};
use tab_sdk::prelude::*;

/// Declares one part for each reader. The parts' names are stored with their games, so they must
/// not change.
macro_rules! sources {
    ($($part:ident: $reader:ident, $title:literal, $order:literal;)*) => {$(
        /// A built-in game source.
        #[derive(Part)]
        #[export(GameSource, title = $title, order = $order, needs = "programs", shares = "the games in your launchers")]
        pub struct $part {}

        impl GameSource for $part {
            fn scan(&self, request: ScanRequest) -> Result<SourceScan> {
                Ok(self.scan_in_detail(request, None)?.scan)
            }

            fn scan_in_detail(&self, request: ScanRequest, known: Option<String>) -> Result<DetailedScan> {
                let machine = Machine::current().ok_or_else(|| Error::new("there is no home folder. Set HOME"))?;
                Ok(SourceReader::$reader.scan(&machine, &request, known.as_deref()))
            }
        }
    )*};
}

// The orders are negative, so that a store's spelling of a title wins over that of a source with no
// order.
sources! {
    Steam: Steam, "Steam", -60;
    Heroic: Heroic, "Heroic", -50;
    Itch: Itch, "itch", -40;
    Lutris: Lutris, "Lutris", -30;
    RetroArch: RetroArch, "RetroArch", -28;
    Bottles: Bottles, "Bottles", -26;
    Prism: Prism, "Prism Launcher", -24;
    DesktopEntries: Desktop, "Desktop", -20;
    Folders: Folder, "Folder", -10;
}

#[cfg(windows)]
sources! {
    Epic: Epic, "Epic Games", -58;
    Gog: Gog, "GOG", -56;
    Ubisoft: Ubisoft, "Ubisoft Connect", -54;
    Amazon: Amazon, "Amazon Games", -52;
}
