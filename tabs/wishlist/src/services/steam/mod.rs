//! The Steam client. The submodules add its requests for prices, store pages and wishlists.

pub(super) mod pages;
pub(super) mod prices;
pub(super) mod profile;

use std::time::Duration;
use tab_sdk::{Part, Result, compose::Import, services::PluginAccess};

use super::config::store_config;
use tab_kit::http::{HttpClient, HttpConfig};
use tab_kit::steam::{API_URL, ASSETS_URL, STORE_URL};

/// The maximum number of ids in one request. The URL gets too long at about 250.
pub const BATCH_SIZE: usize = 100;
/// The store allows about 200 requests in five minutes, which is one in 1.5 seconds.
const STORE_MIN_INTERVAL: Duration = Duration::from_millis(1600);
const MIN_INTERVAL: Duration = Duration::from_millis(300);

/// The one Steam client of this process, so that all callers share its rate limits.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
pub struct Steam {
    store: HttpClient,
    /// The same host as `store`, with a shorter interval that keeps up with typing.
    suggestions: HttpClient,
    api: HttpClient,
    community: HttpClient,
    images: HttpClient,
}

impl Steam {
    fn new(access: Import<dyn PluginAccess>) -> Result<Self> {
        Ok(Self::with_config(&store_config("TABSHELL_STEAM_STORE_URL", &*access)?))
    }

    /// Whether this plugin may use the network.
    pub(crate) fn has_network(&self) -> bool {
        self.store.has_network()
    }

    pub(crate) fn with_config(config: &HttpConfig) -> Self {
        Self {
            store: HttpClient::new(STORE_URL, STORE_MIN_INTERVAL, config),
            suggestions: HttpClient::new(STORE_URL, MIN_INTERVAL, config),
            api: HttpClient::new(API_URL, MIN_INTERVAL, config),
            community: HttpClient::new("https://steamcommunity.com", STORE_MIN_INTERVAL, config),
            images: HttpClient::new(ASSETS_URL, Duration::ZERO, config),
        }
    }
}
