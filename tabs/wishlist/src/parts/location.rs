//! Navigation targets within the tab.

use tab_contracts::Link;

use crate::model::ItemId;

/// The tab's name for `Navigation`.
pub const TAB: &str = "wishlist/WishlistTab";

/// The wishlist's section of the Settings page.
pub fn settings_link() -> Link {
    Link { tab: "shell/Settings".to_owned(), location: Some("wishlist".to_owned()) }
}

/// The plugin's Access dialog.
pub fn access_link() -> Link {
    Link { tab: "shell/Plugins".to_owned(), location: Some("wishlist".to_owned()) }
}

/// A place in the tab that a card, a notification or the command palette can lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Item(ItemId),
    All,
    Deals,
    Add,
    Import,
    ImportFromSteam,
    Export,
}

const NAMES: [(&str, Location); 6] = [
    ("all", Location::All),
    ("deals", Location::Deals),
    ("add", Location::Add),
    ("import", Location::Import),
    ("steam", Location::ImportFromSteam),
    ("export", Location::Export),
];

impl Location {
    pub fn parse(text: &str) -> Option<Self> {
        let named = NAMES.iter().find(|(name, _)| *name == text).map(|it| it.1);
        named.or_else(|| text.parse().ok().map(Self::Item))
    }

    pub fn text(self) -> String {
        if let Self::Item(id) = self {
            return id.to_string();
        }
        let named = NAMES.iter().filter(|(_, place)| *place == self);
        named.map(|(name, _)| *name).collect()
    }

    pub fn link(self) -> Link {
        Link { tab: TAB.to_owned(), location: Some(self.text()) }
    }
}
