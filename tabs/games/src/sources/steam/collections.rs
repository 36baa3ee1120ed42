//! Reads a Steam account's collections, which include its favourites and its hidden games.

use super::text_vdf::{self, app_id};
use crate::sources::json::{field, items, text};
use crate::sources::scanner::Scanner;
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use std::path::Path;

const FAVOURITES: &str = "favorite";
const HIDDEN: &str = "hidden";

/// How the user has categorised one app.
#[derive(Clone, Default)]
pub struct AppCategories {
    pub collections: Vec<String>,
    pub favourite: bool,
    pub hidden: bool,
}

impl AppCategories {
    /// Adds a tag from before Steam had collections. A favourite was then marked with a tag too.
    pub fn add_tag(&mut self, tag: &str) {
        match tag {
            FAVOURITES => self.favourite = true,
            _ => self.collections.push(tag.into()),
        }
    }
}

/// Returns `None` if the account has no collections file, in which case the older tags apply.
pub fn read(account: &Path, scanner: &mut Scanner) -> Option<HashMap<u32, AppCategories>> {
    let folder = account.join("config/cloudstorage");
    let namespaces =
        scanner.read_json(&folder.join("cloud-storage-namespaces.json")).unwrap_or_default();
    let version = |pair: &Value| pair[1].as_u64().or_else(|| pair[1].as_str()?.parse().ok());
    let used = items(&namespaces).filter(|pair| version(pair) > Some(0));
    let latest = used.max_by_key(|pair| version(pair)).and_then(|pair| pair[0].as_u64());
    let mut paths = latest
        .into_iter()
        .chain([1])
        .map(|number| folder.join(format!("cloud-storage-namespace-{number}.json")));
    let path = paths.find(|path| scanner.exists(path))?;
    let mut categories = HashMap::<u32, AppCategories>::new();
    for pair in items(&scanner.read_json(&path).unwrap_or_default()) {
        let id = pair[0].as_str().and_then(|key| key.strip_prefix("user-collections."));
        let entry = Some(&pair[1]).filter(|entry| field(entry, "is_deleted") != true);
        let (Some(id), Some(value)) = (id, entry.and_then(|entry| text(entry, "value"))) else {
            continue;
        };
        let Ok(collection) = serde_json::from_str(value) else {
            scanner.warn(&path, format_args!("the collection {id} is damaged and was skipped"));
            continue;
        };
        let apps = |key| -> HashSet<_> {
            items(field(&collection, key))
                .filter_map(|app| app_id(app.to_string().trim_matches('"')))
                .collect()
        };
        for &app in apps("added").difference(&apps("removed")) {
            let app_categories = categories.entry(app).or_default();
            match id {
                FAVOURITES => app_categories.favourite = true,
                HIDDEN => app_categories.hidden = true,
                _ => app_categories.collections.extend(text(&collection, "name").map(String::from)),
            }
        }
    }
    Some(categories)
}

/// The tags that Steam kept before it had collections.
pub fn read_tags(account: &Path, scanner: &mut Scanner) -> HashMap<u32, AppCategories> {
    let mut categories = HashMap::<u32, AppCategories>::new();
    text_vdf::read(&account.join("7/remote/sharedconfig.vdf"), scanner, |file| {
        for (appid, app) in file.apps() {
            let app_categories = categories.entry(appid).or_default();
            app_categories.hidden = app.number("hidden") == Some(1);
            let tags = app.get("tags").into_iter().flat_map(|tags| tags.children());
            for tag in tags.filter_map(|(_, tag)| tag.as_text()) {
                app_categories.add_tag(tag);
            }
        }
    });
    categories
}
