use serde::{Deserialize, Serialize};
use tab_sdk::{Event, Result, contract};

/// Every game that the user owns. The Games plugin exports it.
#[contract(id = "tabshell.games.library")]
pub trait GameLibrary {
    /// All the games, hidden ones too.
    #[deadline(secs = 120)]
    fn games(&self) -> Result<Vec<Game>>;

    /// Raised whenever [`Self::games`] would answer differently.
    fn changed(&self) -> &Event<()>;
}

/// One game of the library, merged from every source that has it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Game {
    /// Stable across scans. Pass it as the location when you open the Games tab.
    pub id: String,
    /// The title, with the user's edit if there is one.
    pub title: String,
    /// Whether any source has it installed.
    pub installed: bool,
    /// Total play time, with mirrored records counted once.
    pub playtime_minutes: u64,
    /// The names of the stores and launchers that have it.
    pub sources: Vec<String>,
    /// Its id in the Steam store.
    pub steam_appid: Option<u32>,
    /// Whether the user has hidden it. A hidden game is still owned.
    pub hidden: bool,
}
