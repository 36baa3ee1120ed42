//! The names with which `Navigation` links to the Games tab.

/// The tab's name. A location in it is a game's id, [`ADD_GAME`], or starts with
/// [`CONSENT_PREFIX`].
pub const TAB: &str = "games";
/// The location that opens the form for a new game.
pub const ADD_GAME: &str = "add";
/// Followed by a game's id, this opens the consent dialog for that game. It never starts a game.
pub const CONSENT_PREFIX: &str = "ask ";
