//! The Wishlist tab: keeps the games you want and tells you when to buy them.
//!
//! From the bottom up:
//! - `model` has the plain data types, and `database` keeps them in SQLite.
//! - `services` has the HTTP clients for Steam, GOG and CheapShark.
//! - `import`, `export` and `steam_wishlist` move games into and out of the database.
//! - `prices` decides when to call each price source, and raises alerts.
//! - `parts` has the plugin's shared parts, which the two front ends, `ui` and `cli`, import.
//!
//! Outside the part `WishlistStore`, a "store" is always a shop that sells games.

#[doc(hidden)]
pub mod bench;
mod cli;
mod database;
mod error;
mod export;
#[cfg(test)]
mod fixtures;
mod import;
mod listing;
mod model;
mod ownership;
mod parts;
mod prices;
mod progress;
mod services;
mod steam_wishlist;
mod text;
mod ui;

tab_sdk::plugin!(
    id = "wishlist",
    name = "Wishlist",
    permissions = {"network": true},
    ui::WishlistTab,
    ui::PriceSettingsSection,
    parts::WishlistStore,
    parts::OwnedGames,
    parts::PriceChecks,
    parts::WishlistCards,
    parts::WishlistActions,
    services::Steam,
    services::SteamPrices,
    services::GogPrices,
    services::CheapSharkPrices,
    cli::WishlistCommand,
);
