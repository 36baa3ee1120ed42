//! Steam: prices, store pages, searches and people's wishlists.

mod pages;
mod prices;
mod profile;

pub use pages::Suggestion;
pub use prices::SteamPrices;
pub use profile::SteamWish;

use std::time::Duration;
use tab_sdk::{Part, Result};

use super::http::{Access, Host};

/// The most ids in a request. The address gets too long at about 250.
pub const BATCH_SIZE: usize = 100;
/// The store allows about 200 requests in five minutes, which is one in 1.5 seconds.
pub(super) const STORE_SPACING: Duration = Duration::from_millis(1600);
const SPACING: Duration = Duration::from_millis(300);

/// The one connection to Steam, so that all who ask share its rate limits.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
pub struct Steam {
    store: Host,
    /// The store's host again, at the pace of someone typing.
    search: Host,
    api: Host,
    community: Host,
    images: Host,
}

impl Steam {
    fn new() -> Result<Self> {
        Ok(Self::with(&Access::from_environment("TABSHELL_STEAM_STORE_URL")))
    }

    pub(crate) fn with(access: &Access) -> Self {
        const STORE: &str = "https://store.steampowered.com";
        Self {
            store: Host::new(STORE, STORE_SPACING, access),
            search: Host::new(STORE, SPACING, access),
            api: Host::new("https://api.steampowered.com", SPACING, access),
            community: Host::new("https://steamcommunity.com", STORE_SPACING, access),
            images: Host::new("https://shared.akamai.steamstatic.com", Duration::ZERO, access),
        }
    }
}
