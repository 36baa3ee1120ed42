//! The services that the plugin exports.

mod actions;
mod cards;
mod command_line;
mod hub;
mod sources;

pub use actions::Actions;
pub use cards::Cards;
pub use command_line::CommandLine;
pub use hub::Hub;
#[cfg(windows)]
pub use sources::{Amazon, Epic, Gog, Ubisoft};
pub use sources::{
    Bottles, DesktopEntries, Folders, Heroic, Itch, Lutris, Prism, RetroArch, Steam,
};

/// The Games tab, to `Navigation`. Its locations are a game's id, [`ADD_GAME`] and [`ASK`].
pub const TAB: &str = "games";
/// Opens the form for a new game.
pub const ADD_GAME: &str = "add";
/// Before a game's id, shows what its confined source wants run. It never starts a game by itself.
pub const ASK: &str = "ask ";
