//! What the wishlist holds. Knows nothing of files, SQL or egui.

mod item;
mod links;
pub mod money;
mod priority;
mod wish;

pub use item::{Availability, FRESH_FOR, Identity, Item, ItemId, Offer, Quote};
pub use links::{SteamProfile, steam_appid_in, title_in};
pub use money::{Currency, Money};
pub use priority::Priority;
pub use wish::{Wish, split_tags};

/// The most games that a wishlist holds.
pub const MAX_ITEMS: usize = 250_000;
