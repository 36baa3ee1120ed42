//! Titles, covers and release dates, and the search for a game's page.

use jiff::Timestamp;
use jiff::tz::{self, TimeZone};
use serde_json::{Value, json};

use super::Steam;
use super::prices::entry_for;
use crate::model::{Release, SteamApp};
use crate::services::http::Failure;
use crate::services::{entries, number};
use crate::text::shortened;

/// What comes before a cover's path on Steam's image hosts.
const ASSETS: &str = "/store_item_assets/";

/// A game that the store's search found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    pub appid: u32,
    pub title: String,
}

impl Steam {
    /// One answer for each of up to [`super::BATCH_SIZE`] apps, from one request.
    pub(crate) fn pages(&self, country: &str, appids: &[u32]) -> Result<Vec<SteamApp>, Failure> {
        let input = json!({
            "ids": appids.iter().map(|appid| json!({"appid": appid})).collect::<Vec<_>>(),
            "context": {"language": "english", "country_code": country},
            "data_request": {"include_assets": true, "include_release": true},
        });
        let query = [("input_json", &*input.to_string())];
        let reply = self.api.get("/IStoreBrowseService/GetItems/v1/", &query)?.json()?;
        // Even an unknown app has an entry.
        let items @ [_, ..] = entries(&reply["response"]["store_items"]) else {
            return Err(Failure::Unreadable);
        };
        let page = |appid: &u32| {
            let id = |item: &Value| number(&item["id"]).or_else(|| number(&item["appid"]));
            let item = items.iter().find(|item| id(item) == Some(*appid));
            let listed = item.filter(|item| item["name"].as_str().is_some_and(|it| !it.is_empty()));
            SteamApp {
                appid: *appid,
                title: listed.and_then(|item| Some(item["name"].as_str()?.to_owned())),
                cover: listed.and_then(|item| cover(&item["assets"])),
                release: listed.map(|item| release(&item["release"])),
            }
        };
        Ok(appids.iter().map(page).collect())
    }

    /// The title and cover of one app, from the older service that [`Self::pages`] falls back on.
    pub(crate) fn basic_page(&self, country: &str, appid: u32) -> Result<SteamApp, Failure> {
        let reply = self.app_details(country, &[appid], "basic")?;
        let data = entry_for(&reply, appid, &[appid]).map_or(&Value::Null, |entry| &entry["data"]);
        let image = data["header_image"].as_str();
        let path = image.and_then(|address| address.get(address.find("steam/apps/")?..));
        Ok(SteamApp {
            appid,
            title: data["name"].as_str().map(String::from),
            cover: path.and_then(checked_path),
            release: None,
        })
    }

    pub(crate) fn search(&self, country: &str, term: &str) -> Result<Vec<Suggestion>, Failure> {
        let query = [("term", term), ("cc", country), ("l", "english")];
        let reply = self.search.get("/api/storesearch/", &query)?.json()?;
        if !reply.is_object() {
            return Err(Failure::Unreadable);
        }
        // A package's id is not an app's.
        let apps = entries(&reply["items"])
            .iter()
            .filter(|it| it["type"].as_str().is_none_or(|it| it == "app"));
        let suggestion = |item: &Value| {
            let appid = number(&item["id"]).filter(|appid| *appid > 0)?;
            Some(Suggestion { appid, title: item["name"].as_str()?.chars().take(500).collect() })
        };
        Ok(apps.filter_map(suggestion).take(10).collect())
    }

    /// The image file at a [`SteamApp::cover`].
    pub(crate) fn cover(&self, path: &str) -> Result<Vec<u8>, Failure> {
        Ok(self.images.get(&format!("{ASSETS}{path}"), &[])?.body)
    }
}

fn cover(assets: &Value) -> Option<String> {
    let file =
        ["header", "main_capsule", "small_capsule"].iter().find_map(|it| assets[it].as_str());
    checked_path(&assets["asset_url_format"].as_str()?.replace("${FILENAME}", file?))
}

fn checked_path(path: &str) -> Option<String> {
    let is_plain = path.chars().all(|c| c.is_ascii_alphanumeric() || "/._-?=".contains(c));
    (is_plain && path.len() < 300 && !path.contains("..")).then(|| path.to_owned())
}

/// A vague date is sent as the last day of its period, which must not be shown as a promise.
fn release(release: &Value) -> Release {
    let pacific = TimeZone::get("America/Los_Angeles").unwrap_or(TimeZone::fixed(tz::offset(-7)));
    let time = number(&release["steam_release_date"]).filter(|seconds| *seconds > 0);
    let time = time.and_then(|seconds| Timestamp::from_second(seconds).ok());
    let date = time.map(|time| pacific.to_datetime(time).date());
    let is_upcoming = release["is_coming_soon"] == true;
    let display = release["coming_soon_display"].as_str().filter(|_| is_upcoming);
    let (date, text) = match (date, display) {
        (_, Some("text_tba")) => (None, "To be announced".to_owned()),
        (None, _) | (_, Some("text_comingsoon")) if is_upcoming => (
            None,
            shortened(release["custom_release_date_message"].as_str().unwrap_or("Coming soon")),
        ),
        (None, _) => (None, String::new()),
        (Some(day), Some("date_year")) => (date, day.year().to_string()),
        (Some(day), Some("date_quarter")) => {
            (date, format!("Q{} {}", (day.month() + 2) / 3, day.year()))
        }
        (Some(day), Some("date_month")) => (date, day.strftime("%b %Y").to_string()),
        (Some(day), _) => (date, day.to_string()),
    };
    Release { date, text, is_upcoming }
}
