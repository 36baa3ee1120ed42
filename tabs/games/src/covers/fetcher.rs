//! Owns the downloads and the folders of covers, and decides what may be sent.

use super::candidate::Candidate;
use super::steam_search::SteamSearch;
use super::svg;
use crate::error::{Error, Result};
use crate::library::LibraryGame;
use parking_lot::Mutex;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use tab_kit::http::{HttpClient, HttpConfig, HttpError};
use tab_kit::pictures::{DiskCache, Downloads};
use tab_sdk::services::AccessInfo;

const REQUEST_INTERVAL: Duration = Duration::from_millis(250);
const FOUND_FOLDER: &str = "found-covers";

/// What the user has agreed to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FetchSettings {
    pub is_on: bool,
    /// Whether titles are sent to Steam while fetching is on.
    pub searches_titles: bool,
}

pub fn http_config(access: &AccessInfo) -> HttpConfig {
    let mut config = HttpConfig::new("games", access).redirect_by("TABSHELL_COVERS_URL");
    config.max_bytes = 10 << 20;
    config.max_redirects = 3;
    config.timeout = Duration::from_secs(20);
    config
}

/// Fetches covers. It starts switched off. Clones share their state.
#[derive(Clone)]
pub struct CoverFetcher {
    /// Downloads covers by their URLs.
    pub links: Downloads,
    /// Downloads covers by their games' titles.
    pub titles: Downloads,
    steam: SteamSearch,
    data_folder: PathBuf,
    settings: Arc<Mutex<FetchSettings>>,
}

impl CoverFetcher {
    pub fn new(data_folder: &Path, config: &HttpConfig) -> Self {
        let cache = |folder, max_bytes| {
            let mut disk = DiskCache::new(data_folder.join(folder));
            disk.max_bytes = max_bytes;
            // This is enough for the default tile on a high-density screen.
            disk.max_size = [400, 600];
            disk
        };
        let client = HttpClient::new("", REQUEST_INTERVAL, config);
        let steam = SteamSearch::new(config);
        let search = steam.clone();
        let lookup = move |title: &str| search.exact_cover(title);
        let fetcher = Self {
            links: Downloads::new(client.clone(), cache("covers", 512 << 20)),
            titles: Downloads::with_lookup(client, cache(FOUND_FOLDER, 256 << 20), lookup),
            steam,
            data_folder: data_folder.into(),
            settings: Arc::default(),
        };
        fetcher.apply(FetchSettings::default());
        fetcher
    }

    pub fn settings(&self) -> FetchSettings {
        *self.settings.lock()
    }

    pub fn apply(&self, settings: FetchSettings) {
        *self.settings.lock() = settings;
        self.links.set_enabled(settings.is_on);
        self.titles.set_enabled(settings.is_on && settings.searches_titles);
    }

    pub fn last_error(&self) -> Option<String> {
        self.links.last_error().or_else(|| self.titles.last_error())
    }

    /// Whether any title has ever been searched for.
    pub fn has_searched(&self) -> bool {
        self.data_folder.join(FOUND_FOLDER).is_dir()
    }

    /// The covers that Steam has for `text`. There are none while titles may not be sent.
    pub fn search(&self, text: &str) -> Result<Vec<Candidate>, HttpError> {
        if self.titles.is_enabled() { self.steam.candidates(text) } else { Ok(Vec::new()) }
    }

    /// Copies a downloaded picture out of the cache, which may drop it. Returns the copy's path.
    pub fn keep(&self, url: &str) -> Result<PathBuf> {
        let cached = self.links.path(url);
        let folder = self.data_folder.join("chosen-covers");
        let copy = folder.join(cached.file_name().unwrap_or_default());
        match std::fs::create_dir_all(&folder).and_then(|()| std::fs::copy(&cached, &copy)) {
            Ok(_) => Ok(copy),
            Err(error) => Err(Error::Invalid(format!(
                "The cover cannot be saved in {}: {error}. Check the free disk space.",
                folder.display()
            ))),
        }
    }

    /// The file to decode for the cover at `path`. For an SVG file that is a PNG, which may take a
    /// few seconds to render.
    pub fn decodable(&self, path: &Path) -> Option<PathBuf> {
        if svg::is_svg(path) {
            svg::rendered(path, &self.data_folder.join("icons"))
        } else {
            Some(path.into())
        }
    }

    /// The cover file to name to other plugins. Nothing is fetched for it.
    pub fn shared_file(&self, game: &LibraryGame) -> Option<PathBuf> {
        let linked = game.cover_url().map(|url| self.links.path(url));
        let found = game.searchable_title().map(|title| self.titles.path(title));
        let own = game.trusted_cover().and_then(|path| self.decodable(path));
        own.or_else(|| linked.into_iter().chain(found).find(|file| file.is_file()))
    }
}
