//! The Games plugin: one library of everything that the user owns.
//!
//! `sources` read the launchers, `library` merges their findings into the `store`, `parts` offer
//! the library to the shell and to other plugins, and `ui` draws it. Only the last two know the SDK.

mod error;
mod fetch;
mod ini;
mod launch;
mod library;
mod parts;
mod platform;
mod search;
mod sources;
mod store;
#[cfg(test)]
mod tests;
mod text;
mod ui;
mod wording;

/// What the benchmark needs. It is no API.
#[doc(hidden)]
pub mod bench {
    pub use crate::parts::Hub;
    pub use crate::platform::{Machine, Registry, System};
    pub use crate::sources::Reader;
    pub use crate::ui::GamesTab;
}

/// With the further sources that only this system has.
macro_rules! export_with {
    ($($source:ty),*) => {
        tab_sdk::plugin!(
            id = "games",
            name = "Games",
            permissions = {"programs": true},
            ui::GamesTab,
            ui::GamesSettings,
            parts::Hub,
            parts::Cards,
            parts::Actions,
            parts::CommandLine,
            parts::Steam,
            parts::Heroic,
            parts::Lutris,
            parts::Itch,
            parts::RetroArch,
            parts::Bottles,
            parts::Prism,
            parts::DesktopEntries,
            parts::Folders,
            $($source),*
        );
    };
}

#[cfg(windows)]
export_with!(parts::Epic, parts::Gog, parts::Ubisoft, parts::Amazon);
#[cfg(not(windows))]
export_with!();
