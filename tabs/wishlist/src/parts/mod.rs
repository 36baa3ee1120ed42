//! The plugin's parts, other than the tab, the command and the price sources.
//!
//! Only [`OwnedGames`] imports the game library, so the database and the price checks keep running
//! when the Games plugin is added, reloaded or removed.

mod actions;
mod cards;
mod location;
mod owned_games;
mod price_checks;
mod wishlist_store;

pub use actions::WishlistActions;
pub use cards::WishlistCards;
pub use location::{Location, TAB, access_link, settings_link};
pub use owned_games::OwnedGames;
pub use price_checks::{PriceChecks, notifications_for};
pub(crate) use wishlist_store::OpenError;
pub use wishlist_store::WishlistStore;
