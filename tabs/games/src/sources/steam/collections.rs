//! An account's collections, among them its favourites and its hidden games.

use super::text_vdf::{self, app_id};
use crate::sources::json::{field, items, text};
use crate::sources::report::Report;
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use std::path::Path;

const FAVOURITES: &str = "favorite";
const HIDDEN: &str = "hidden";

/// Where the user has put one app.
#[derive(Clone, Default)]
pub struct Filing {
    pub collections: Vec<String>,
    pub favourite: bool,
    pub hidden: bool,
}

impl Filing {
    /// Takes a tag from before there were collections, when the star was one too.
    pub fn add_tag(&mut self, tag: &str) {
        match tag {
            FAVOURITES => self.favourite = true,
            _ => self.collections.push(tag.into()),
        }
    }
}

/// `None` if the account has no file of collections, so that the older tags count.
pub fn read(account: &Path, report: &mut Report) -> Option<HashMap<u32, Filing>> {
    let folder = account.join("config/cloudstorage");
    let namespaces = report.json(&folder.join("cloud-storage-namespaces.json")).unwrap_or_default();
    let version = |pair: &Value| pair[1].as_u64().or_else(|| pair[1].as_str()?.parse().ok());
    let used = items(&namespaces).filter(|pair| version(pair) > Some(0));
    let latest = used.max_by_key(|pair| version(pair)).and_then(|pair| pair[0].as_u64());
    let mut paths = latest
        .into_iter()
        .chain([1])
        .map(|number| folder.join(format!("cloud-storage-namespace-{number}.json")));
    let path = paths.find(|path| report.exists(path))?;
    let mut filings = HashMap::<u32, Filing>::new();
    for pair in items(&report.json(&path).unwrap_or_default()) {
        let id = pair[0].as_str().and_then(|key| key.strip_prefix("user-collections."));
        let entry = Some(&pair[1]).filter(|entry| field(entry, "is_deleted") != true);
        let (Some(id), Some(value)) = (id, entry.and_then(|entry| text(entry, "value"))) else {
            continue;
        };
        let Ok(collection) = serde_json::from_str(value) else {
            report.warn(&path, format_args!("the collection {id} is damaged and was skipped"));
            continue;
        };
        let apps = |key| -> HashSet<_> {
            items(field(&collection, key))
                .filter_map(|app| app_id(app.to_string().trim_matches('"')))
                .collect()
        };
        for &app in apps("added").difference(&apps("removed")) {
            let filing = filings.entry(app).or_default();
            match id {
                FAVOURITES => filing.favourite = true,
                HIDDEN => filing.hidden = true,
                _ => filing.collections.extend(text(&collection, "name").map(String::from)),
            }
        }
    }
    Some(filings)
}

/// The tags that Steam kept before it had collections.
pub fn read_tags(account: &Path, report: &mut Report) -> HashMap<u32, Filing> {
    let mut filings = HashMap::<u32, Filing>::new();
    text_vdf::read(&account.join("7/remote/sharedconfig.vdf"), report, |file| {
        for (appid, app) in file.apps() {
            let filing = filings.entry(appid).or_default();
            filing.hidden = app.number("hidden") == Some(1);
            let tags = app.get("tags").into_iter().flat_map(|tags| tags.children());
            for tag in tags.filter_map(|(_, tag)| tag.as_text()) {
                filing.add_tag(tag);
            }
        }
    });
    filings
}
