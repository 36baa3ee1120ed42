//! The Wishlist tab: keeps the games you want and tells you when to buy them.

#[doc(hidden)]
pub mod bench;
mod cli;
mod cover_files;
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
mod steam_list;
mod store;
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
