//! The parts that the plugin exports, apart from its tabs.
//!
//! [`Hub`] owns the library. The palette's actions, Home's cards and the command line import it,
//! and it imports the game sources.

mod access;
mod actions;
mod cards;
mod command_line;
mod hub;
mod imported_source;
mod locations;
mod sources;

pub use access::{ACCESS_LINK, CONFINED_NOTICE};
pub use actions::Actions;
pub use cards::Cards;
pub use command_line::CommandLine;
pub use hub::Hub;
pub use locations::{ADD_GAME, CONSENT_PREFIX, TAB};
#[cfg(windows)]
pub use sources::{Amazon, Epic, Gog, Ubisoft};
pub use sources::{
    Bottles, DesktopEntries, Folders, Heroic, Itch, Lutris, Prism, RetroArch, Steam,
};
