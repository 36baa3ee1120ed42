//! The Games plugin: one library of everything that the user owns.
//!
//! - `sources` read the launchers' files.
//! - `library` merges the games that they find into the SQLite `store`, and edits and starts them.
//! - `covers` fetches, searches for and renders the games' pictures.
//! - `watch` notices when the launchers' files change.
//! - `search` filters and sorts the library.
//! - `parts` export the library to the shell and to other plugins, and `ui` draws it.
//! - `platform` holds the code that differs between operating systems.
//!
//! Only `parts` and `ui` use the SDK.

mod clock;
mod covers;
mod error;
mod formatting;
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
mod watch;

/// The internals that the benchmark needs. They are not a public API.
#[doc(hidden)]
pub mod bench {
    pub use crate::parts::Hub;
    pub use crate::platform::{Machine, Registry, System};
    pub use crate::sources::SourceReader;
    pub use crate::ui::GamesTab;
}

/// Declares the plugin. The arguments are the extra sources that only this operating system has.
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
