//! Finds games and their pictures in Steam's store. None of these requests needs a key.

use crate::http::{HttpClient, HttpError};
use serde_json::{Value, json};

/// The base of the client for [`search`]. It allows about 200 requests in five minutes.
pub const STORE_URL: &str = "https://store.steampowered.com";
/// The base of the client for [`store_items`].
pub const API_URL: &str = "https://api.steampowered.com";
/// What the paths from [`asset_path`] are relative to.
pub const ASSETS_URL: &str = "https://shared.akamai.steamstatic.com/store_item_assets/";

/// An app that the store's search found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchResult {
    /// Steam's id for the app.
    pub appid: u32,
    /// Its English title.
    pub title: String,
}

/// Up to ten apps that the store offers for `term` in a country, such as `US`.
pub fn search(
    store: &HttpClient,
    country: &str,
    term: &str,
) -> Result<Vec<SearchResult>, HttpError> {
    let query = [("term", term), ("cc", country), ("l", "english")];
    let response = store.get("/api/storesearch/", &query)?.json::<Value>()?;
    if !response.is_object() {
        return Err(HttpError::InvalidResponse);
    }
    let items = response["items"].as_array().into_iter().flatten();
    // Skip packages, whose ids are not app ids.
    let apps = items.filter(|item| item["type"].as_str().is_none_or(|kind| kind == "app"));
    let result = |item: &Value| {
        let title = item["name"].as_str()?.chars().take(500).collect();
        Some(SearchResult { appid: parse_appid(&item["id"])?, title })
    };
    Ok(apps.filter_map(result).take(10).collect())
}

/// The store's entry for each of up to 100 apps, in their order, with its `name`, `assets` and
/// `release`. An app that the answer leaves out gets null.
pub fn store_items(
    api: &HttpClient,
    country: &str,
    appids: &[u32],
) -> Result<Vec<Value>, HttpError> {
    let input = json!({
        "ids": appids.iter().map(|appid| json!({"appid": appid})).collect::<Vec<_>>(),
        "context": {"language": "english", "country_code": country},
        "data_request": {"include_assets": true, "include_release": true},
    });
    let query = [("input_json", &*input.to_string())];
    let response = api.get("/IStoreBrowseService/GetItems/v1/", &query)?.json::<Value>()?;
    // Even an unknown app has an entry.
    let items = response["response"]["store_items"].as_array().filter(|items| !items.is_empty());
    let items = items.ok_or(HttpError::InvalidResponse)?;
    let appid_of = |item: &Value| parse_appid(&item["id"]).or_else(|| parse_appid(&item["appid"]));
    let entry = |appid: &u32| items.iter().find(|item| appid_of(item) == Some(*appid));
    Ok(appids.iter().map(|appid| entry(appid).cloned().unwrap_or_default()).collect())
}

/// The path of the first of these pictures that a store item has, such as `library_capsule` for
/// the upright cover or `header` for the wide one.
pub fn asset_path(item: &Value, names: &[&str]) -> Option<String> {
    let assets = &item["assets"];
    let file = names.iter().find_map(|name| assets[name].as_str())?;
    checked_asset_path(&assets["asset_url_format"].as_str()?.replace("${FILENAME}", file))
}

/// Accepts only a plain path, which cannot lead away from [`ASSETS_URL`].
pub fn checked_asset_path(path: &str) -> Option<String> {
    let is_plain = path.chars().all(|c| c.is_ascii_alphanumeric() || "/._-?=".contains(c));
    (is_plain && path.len() < 300 && !path.contains("..")).then(|| path.to_owned())
}

/// Steam writes an id either as a number or as a string.
fn parse_appid(value: &Value) -> Option<u32> {
    let appid = match value {
        Value::String(text) => text.parse().ok()?,
        number => number.as_u64()?.try_into().ok()?,
    };
    (appid > 0).then_some(appid)
}
