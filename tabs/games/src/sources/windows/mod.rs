//! Readers of the stores' own Windows launchers. Only GOG Galaxy has a readable list of owned
//! games and their play time. `installed_game` holds the code that the readers share.

pub mod amazon;
pub mod epic;
mod galaxy;
pub mod gog;
mod installed_game;
pub mod ubisoft;
