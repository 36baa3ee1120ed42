//! Finds the wished games that the user already owns.

use std::collections::HashMap;
use tab_contracts::{Game, fits_release_years, title_key};

use crate::model::{Deal, DealRule, Item};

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
            let same_title = index.by_title.entry(title_key(&game.title));
            same_title.or_default().push(at);
        }
        Self { games, ..index }
    }

    /// Finds a wished game in the library. A game with the same title but another Steam id, or
    /// from other years, does not match.
    pub fn find(&self, item: &Item) -> Option<&Game> {
        let appid = item.wish.steam_appid;
        if let Some(at) = appid.and_then(|appid| self.by_appid.get(&appid)) {
            return Some(&self.games[*at]);
        }
        if item.title_key.is_empty() {
            return None;
        }
        let same_title = self.by_title.get(&item.title_key)?;
        let years = item.release_years(jiff::Timestamp::now());
        same_title.iter().map(|at| &self.games[*at]).find(|game| {
            (appid.is_none() || game.steam_appid.is_none())
                && game.release_year.is_none_or(|year| fits_release_years(&years, year))
        })
    }

    /// The item's deal, unless the user already owns the game.
    pub fn deal(&self, item: &Item, rule: DealRule) -> Option<Deal> {
        let deal = item.deal(rule)?;
        self.find(item).is_none().then_some(deal)
    }
}

/// A label such as `Owned · Steam, GOG`.
pub fn owned_label(game: &Game) -> String {
    if game.sources.is_empty() {
        return "Owned".to_owned();
    }
    format!("Owned · {}", game.sources.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::TempWishlist;
    use crate::model::Wish;

    #[test]
    fn a_game_is_owned_by_id_or_title_but_not_as_a_sequel_or_under_another_id() {
        let game = |title: &str, steam_appid| Game {
            title: title.to_owned(),
            steam_appid,
            ..Game::default()
        };
        let library =
            vec![game("HADES™", None), game("Doom", Some(2280)), game("Portal", Some(400))];
        let library = Ownership::new(library);
        let owns = |title, steam_appid| {
            let wishlist = TempWishlist::new();
            wishlist.add(Wish { steam_appid, ..Wish::titled(title) });
            library.find(&wishlist.database.snapshot().items[0]).is_some()
        };
        assert!(owns("Hades", Some(1_145_360)) && owns("", Some(400)) && owns("DOOM", None));
        assert!(!owns("Portal 2", None) && !owns("DOOM", Some(379_720)));
    }
}
