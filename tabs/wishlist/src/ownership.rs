//! Which wished games the library has.

use std::collections::HashMap;
use tab_contracts::{Game, title_key};

use crate::model::Item;

/// The game library, indexed for finding wishes in it.
#[derive(Debug, Default)]
pub struct Ownership {
    games: Vec<Game>,
    by_appid: HashMap<u32, usize>,
    by_title: HashMap<String, Vec<usize>>,
}

impl Ownership {
    pub fn new(games: Vec<Game>) -> Self {
        let mut index = Self::default();
        for (at, game) in games.iter().enumerate() {
            index.by_appid.extend(game.steam_appid.map(|appid| (appid, at)));
            let namesakes = index.by_title.entry(title_key(&game.title));
            namesakes.or_default().push(at);
        }
        Self { games, ..index }
    }

    /// The library's copy of a wished game. A namesake with another Steam id is another game.
    pub fn find(&self, item: &Item) -> Option<&Game> {
        let appid = item.wish.steam_appid;
        if let Some(at) = appid.and_then(|appid| self.by_appid.get(&appid)) {
            return Some(&self.games[*at]);
        }
        let namesakes = self.by_title.get(&item.key).filter(|_| !item.key.is_empty())?;
        (namesakes.iter().map(|at| &self.games[*at]))
            .find(|game| appid.is_none() || game.steam_appid.is_none())
    }
}

/// `Owned · Steam, GOG`.
pub fn owned_label(game: &Game) -> String {
    if game.sources.is_empty() {
        return "Owned".to_owned();
    }
    format!("Owned · {}", game.sources.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::Scratch;
    use crate::model::Wish;

    #[test]
    fn a_game_is_owned_by_id_or_title_but_a_sequel_or_namesake_is_not() {
        let game = |title: &str, steam_appid| Game {
            title: title.to_owned(),
            steam_appid,
            ..Game::default()
        };
        let library =
            vec![game("HADES™", None), game("Doom", Some(2280)), game("Portal", Some(400))];
        let library = Ownership::new(library);
        let owns = |title, steam_appid| {
            let scratch = Scratch::new();
            scratch.add(Wish { steam_appid, ..Wish::titled(title) });
            library.find(&scratch.store.snapshot().items[0]).is_some()
        };
        assert!(owns("Hades", Some(1_145_360)) && owns("", Some(400)) && owns("DOOM", None));
        assert!(!owns("Portal 2", None) && !owns("DOOM", Some(379_720)));
    }
}
