//! The wishlist's data types. They do not depend on files, SQL or egui.
//!
//! A [`Wish`] is what the user enters. An [`Item`] is a stored wish, together with a [`Quote`] from
//! each store and the details from its Steam page.

mod item;
mod links;
mod market;
pub mod money;
mod page;
mod priority;
mod quote;
mod seen_offer;
mod wish;

pub use item::{Identity, Item, ItemId};
pub use links::{SteamProfile, parse_web_url, steam_appid_from_link, title_from_link};
pub use market::{Market, TargetProblem};
pub use money::{Currency, CurrencySign, Money};
pub use page::{Release, SteamApp, SteamWish, StorePage, Visibility};
pub use priority::Priority;
pub use quote::{Availability, Deal, DealRule, Offer, PRICE_MAX_AGE, PastPrice, Quote};
pub use seen_offer::SeenOffer;
pub use wish::{Wish, split_tags};

/// The most games that a wishlist holds.
pub const MAX_ITEMS: usize = 250_000;
/// The price source names of the two stores whose ids a wish can have.
pub const STEAM: &str = "Steam";
pub const GOG: &str = "GOG";
