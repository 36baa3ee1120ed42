//! The contract for reading the user's game library.

use serde::{Deserialize, Serialize};
use tab_sdk::{Event, Result, contract};

/// Lists every game that the user owns. The Games plugin exports this contract.
#[contract(id = "tabshell.games.library")]
pub trait GameLibrary {
    /// All the games, including hidden ones.
    #[deadline(secs = 120)]
    fn games(&self) -> Result<Vec<Game>>;

    /// Emitted whenever the result of [`Self::games`] changes.
    fn changed(&self) -> &Event<()>;
}

/// One game of the library, merged from every source that has it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Game {
    /// An id that is stable across scans. To show the game, open the Games tab with this location.
    pub id: String,
    /// The title, with the user's edit if there is one.
    pub title: String,
    /// Whether the game is installed according to any source.
    pub installed: bool,
    /// The total play time. Time that one source only mirrors from another is counted once.
    pub playtime_minutes: u64,
    /// The names of the stores and launchers that have the game.
    pub sources: Vec<String>,
    /// The game's id in the Steam store.
    pub steam_appid: Option<u32>,
    /// The year of the game's first release, which tells it from a remake of the same title.
    pub release_year: Option<i16>,
    /// Whether the user has hidden the game. A hidden game is still owned.
    pub hidden: bool,
}
