//! The plugin's services, and what its parts share.
//!
//! Only [`OwnedGames`] imports the game library, so the store and the price checks live on
//! while Games comes and goes.

mod actions;
mod cards;
mod location;
mod owned_games;
mod price_checks;
mod wishlist_store;

pub use actions::WishlistActions;
pub use cards::WishlistCards;
pub use location::{Location, TAB, settings_link};
pub use owned_games::OwnedGames;
pub use price_checks::{PriceChecks, announcements};
pub(crate) use wishlist_store::Failure;
pub use wishlist_store::WishlistStore;
