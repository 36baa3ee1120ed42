//! Fetches titles, covers and release dates from Steam, and searches its store.

use jiff::Timestamp;
use jiff::tz::{self, TimeZone};
use serde_json::Value;

use super::Steam;
use super::prices::entry_for;
use crate::model::{Release, SteamApp, Visibility};
use crate::services::json::parse_number;
use crate::text::truncate_for_display;
use std::path::Path;
use tab_kit::http::HttpError;
use tab_kit::pictures::{DiskCache, Downloads};
use tab_kit::steam;

pub use tab_kit::steam::SearchResult as Suggestion;

const WIDE_COVERS: [&str; 3] = ["header", "main_capsule", "small_capsule"];

impl Steam {
    /// Fetches the pages of up to [`super::BATCH_SIZE`] apps in one request. Every app gets a
    /// result.
    pub(crate) fn pages(&self, country: &str, appids: &[u32]) -> Result<Vec<SteamApp>, HttpError> {
        let items = steam::store_items(&self.api, country, appids)?;
        let page = |(appid, item): (&u32, &Value)| {
            let listed =
                Some(item).filter(|item| item["name"].as_str().is_some_and(|it| !it.is_empty()));
            SteamApp {
                appid: *appid,
                visibility: visibility(item),
                title: listed.and_then(|item| Some(item["name"].as_str()?.to_owned())),
                cover: listed.and_then(|item| steam::asset_path(item, &WIDE_COVERS)),
                release: listed.and_then(|item| parse_release(&item["release"])),
            }
        };
        Ok(appids.iter().zip(&items).map(page).collect())
    }

    /// Fetches one app's title and cover from the older service, as a fallback for [`Self::pages`].
    pub(crate) fn basic_page(&self, country: &str, appid: u32) -> Result<SteamApp, HttpError> {
        let response = self.app_details(country, &[appid], "basic")?;
        let data =
            entry_for(&response, appid, &[appid]).map_or(&Value::Null, |entry| &entry["data"]);
        let image = data["header_image"].as_str();
        let path = image.and_then(|address| address.get(address.find("steam/apps/")?..));
        Ok(SteamApp {
            appid,
            visibility: Visibility::Unanswered,
            title: data["name"].as_str().map(String::from),
            cover: path.and_then(steam::checked_asset_path),
            release: None,
        })
    }

    /// Searches the store, within the rate limit that its prices also count towards.
    pub(crate) fn search(&self, country: &str, term: &str) -> Result<Vec<Suggestion>, HttpError> {
        steam::search(&self.store, country, term)
    }

    /// Like [`Self::search`], but fast enough to keep up with typing.
    pub(crate) fn suggest(&self, country: &str, term: &str) -> Result<Vec<Suggestion>, HttpError> {
        steam::search(&self.suggestions, country, term)
    }

    /// Downloads the images at [`SteamApp::cover`] paths into the folder `covers`.
    pub(crate) fn cover_downloads(&self, data_folder: &Path) -> Downloads {
        let mut disk = DiskCache::new(data_folder.join("covers"));
        // The path ends in the picture's version, so a new picture gets a new file.
        disk.file_name = |path| {
            path.chars()
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
                .take(200)
                .collect()
        };
        Downloads::new(self.images.clone(), disk)
    }
}

/// A region-locked app may still have its name, and any one of these three marks.
fn visibility(item: &Value) -> Visibility {
    if item.is_null() {
        return Visibility::Unanswered;
    }
    // The misspelling is Steam's.
    let is_hidden = item["unvailable_for_country_restriction"] == true
        || item["visible"] == false
        || parse_number::<u32>(&item["success"]).is_some_and(|code| code != 1);
    if is_hidden { Visibility::Hidden } else { Visibility::Visible }
}

/// Steam sends a vague date as the last day of its period, so the text must show only the period.
/// Returns `None` if Steam says neither that the game is to come nor when it came out.
fn parse_release(release: &Value) -> Option<Release> {
    let pacific = TimeZone::get("America/Los_Angeles").unwrap_or(TimeZone::fixed(tz::offset(-7)));
    let day = |key: &str| {
        let seconds = parse_number(&release[key]).filter(|seconds| *seconds > 0)?;
        Some(pacific.to_datetime(Timestamp::from_second(seconds).ok()?).date())
    };
    let earlier = ["original_release_date", "original_steam_release_date"].map(day);
    let first = earlier.into_iter().flatten().min();
    let is_upcoming = release["is_coming_soon"] == true;
    let date = day("steam_release_date").or(if is_upcoming { None } else { first });
    let display = if is_upcoming { release["coming_soon_display"].as_str() } else { None };
    let (date, text) = match (date, display) {
        (_, Some("text_tba")) => (None, "To be announced".to_owned()),
        (None, _) | (_, Some("text_comingsoon")) if is_upcoming => (
            None,
            truncate_for_display(
                release["custom_release_date_message"].as_str().unwrap_or("Coming soon"),
            ),
        ),
        (None, _) => return None,
        (Some(day), Some("date_year")) => (date, day.year().to_string()),
        (Some(day), Some("date_quarter")) => {
            (date, format!("Q{} {}", (day.month() + 2) / 3, day.year()))
        }
        (Some(day), Some("date_month")) => (date, day.strftime("%b %Y").to_string()),
        (Some(day), _) => (date, day.to_string()),
    };
    Some(Release { date, text, is_upcoming, first_year: first.map(|day| day.year()) })
}
