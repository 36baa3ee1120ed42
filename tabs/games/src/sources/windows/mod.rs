//! Readers of the stores' own Windows launchers. Each launcher lists only installed games, and
//! keeps no readable play time. `installed_game` holds the code that the readers share.

pub mod amazon;
pub mod epic;
pub mod gog;
mod installed_game;
pub mod ubisoft;
