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
pub use sources::{
    Bottles, DesktopEntries, Folders, Heroic, Itch, Lutris, Prism, RetroArch, Steam,
};

/// The Games tab, to `Navigation`. Its locations are a game's id and [`ADD_GAME`].
pub const TAB: &str = "games";
/// Opens the form for a new game.
pub const ADD_GAME: &str = "add";
