//! The part that adds the wishlist to the command palette.

use tab_kit::text::{Query, SearchKey};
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
        let search = Query::new(query);
        let keys = COMMANDS.each_ref().map(|(title, ..)| SearchKey::of_title(title));
        let mut actions: Vec<_> = search
            .search(COMMANDS.iter().zip(&keys))
            .into_iter()
            .map(|(title, icon, location)| Action::new(location.text(), *title, *icon))
            .collect();
        // A database error is ignored here, because the tab reports it.
        if !query.trim().is_empty()
            && let Ok(database) = self.wishlist.get()
        {
            let snapshot = database.snapshot();
            let found = search.best(snapshot.items.iter().map(|item| (item, &item.search_key)));
            // The key also covers tags and notes, which a row of the palette does not show.
            let games = found
                .into_iter()
                .filter(|item| search.rank(&SearchKey::of_title(&item.wish.title)).is_some());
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
