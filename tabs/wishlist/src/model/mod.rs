//! What the wishlist holds. Knows nothing of files, SQL or egui.

mod item;
mod links;
pub mod money;
mod page;
mod priority;
mod quote;
mod wish;

pub use item::{Identity, Item, ItemId};
pub use links::{SteamProfile, steam_appid_in, title_in, web_address};
pub use money::{Currency, Money};
pub use page::{Page, Release, SteamApp};
pub use priority::Priority;
pub use quote::{Availability, Deal, DealRule, FRESH_FOR, Offer, PastPrice, Quote};
pub use wish::{Wish, split_tags};

/// The most games that a wishlist holds.
pub const MAX_ITEMS: usize = 250_000;
/// The names, as price sources, of the stores whose ids a wish can have.
pub const STEAM: &str = "Steam";
pub const GOG: &str = "GOG";
