//! Finds covers by title in Steam's store.

use super::candidate::Candidate;
use std::time::Duration;
use tab_contracts::title_key;
use tab_kit::http::{HttpClient, HttpConfig, HttpError, with_retries};
use tab_kit::steam::{self, API_URL, ASSETS_URL, STORE_URL, SearchResult};

/// The store allows about 200 requests in five minutes, which is one in 1.5 seconds.
const STORE_INTERVAL: Duration = Duration::from_millis(1600);
const API_INTERVAL: Duration = Duration::from_millis(300);
/// A search leaves out what the country's store does not sell, and this store is the largest.
const COUNTRY: &str = "US";
/// The upright cover, or else the wide one.
const ASSETS: [&str; 3] = ["library_capsule_2x", "library_capsule", "header"];

/// Clones share their rate limits.
#[derive(Clone)]
pub struct SteamSearch {
    store: HttpClient,
    api: HttpClient,
}

impl SteamSearch {
    pub fn new(config: &HttpConfig) -> Self {
        // The user agreed to send titles to Steam, and not to a host that it may redirect to.
        let mut config = config.clone();
        config.max_redirects = 0;
        Self {
            store: HttpClient::new(STORE_URL, STORE_INTERVAL, &config),
            api: HttpClient::new(API_URL, API_INTERVAL, &config),
        }
    }

    /// The URL of the cover of the one game that has exactly this title. If two have it, such as a
    /// game and its remake, there is no telling which is meant.
    pub fn exact_cover(&self, title: &str) -> Result<Option<String>, HttpError> {
        let key = title_key(title);
        let mut found = self.search(title)?;
        found.retain(|app| title_key(&app.title) == key);
        if found.len() != 1 {
            return Ok(None);
        }
        Ok(self.covers_of(found)?.pop().map(|candidate| candidate.url))
    }

    /// The covers of all games that the store finds for `text`.
    pub fn candidates(&self, text: &str) -> Result<Vec<Candidate>, HttpError> {
        self.covers_of(with_retries(|| self.search(text))?)
    }

    fn search(&self, text: &str) -> Result<Vec<SearchResult>, HttpError> {
        steam::search(&self.store, COUNTRY, text.replace(['™', '®', '©'], "").trim())
    }

    /// The path of a newer game's cover has a hash in it, so the store must be asked for it.
    fn covers_of(&self, apps: Vec<SearchResult>) -> Result<Vec<Candidate>, HttpError> {
        if apps.is_empty() {
            return Ok(Vec::new());
        }
        let appids: Vec<_> = apps.iter().map(|app| app.appid).collect();
        let items = with_retries(|| steam::store_items(&self.api, COUNTRY, &appids))?;
        let candidates = apps.into_iter().zip(items).filter_map(|(app, item)| {
            let path = steam::asset_path(&item, &ASSETS)?;
            Some(Candidate { label: app.title, url: format!("{ASSETS_URL}{path}") })
        });
        Ok(candidates.collect())
    }
}
