//! The part that adds the wishlist to the command palette.

use tab_contracts::title_key;
use tab_sdk::prelude::*;

use super::{Location, TAB, WishlistStore};

const COMMANDS: [(&str, &str, Location); 5] = [
    ("Add to wishlist…", "heart-plus", Location::Add),
    ("Import wishlist…", "download", Location::Import),
    ("Import wishlist from Steam…", "cloud-download", Location::ImportFromSteam),
    ("Export wishlist…", "upload", Location::Export),
    ("Show wishlist deals", "badge-percent", Location::Deals),
];
const GAMES_SHOWN: usize = 8;

/// The wishlist's entries in the command palette.
#[derive(Part)]
#[export(ActionSource)]
pub struct WishlistActions {
    #[import]
    wishlist: Import<WishlistStore>,
    #[import]
    navigation: Import<dyn Navigation>,
}

impl ActionSource for WishlistActions {
    fn actions(&self, query: &str) -> Result<Vec<Action>> {
        let query = title_key(query);
        let matches_query = |key: &str| query.split_whitespace().all(|word| key.contains(word));
        let mut actions: Vec<_> = COMMANDS
            .iter()
            .filter(|(title, ..)| matches_query(&title_key(title)))
            .map(|(title, icon, location)| Action::new(location.text(), *title, *icon))
            .collect();
        // A database error is ignored here, because the tab reports it.
        if !query.is_empty()
            && let Ok(database) = self.wishlist.get()
        {
            let snapshot = database.snapshot();
            let games = snapshot.items.iter().filter(|item| matches_query(&item.title_key));
            actions.extend(games.take(GAMES_SHOWN).map(|item| {
                let title = format!("Show {} in wishlist", item.wish.name());
                Action::new(Location::Item(item.id).text(), title, "heart")
            }));
        }
        Ok(actions)
    }

    fn perform(&self, id: &str) -> Result<()> {
        self.navigation.open(TAB, Some(id.to_owned()))
    }
}
