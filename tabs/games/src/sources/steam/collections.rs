//! Reads a Steam account's collections, which include its favourites and its hidden games.

use super::text_vdf::{self, app_id};
use crate::sources::json::{entries, field, items, text};
use crate::sources::scanner::Scanner;
use serde_json::Value;
use std::collections::{BTreeSet, HashMap, HashSet};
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

/// Returns each app's categories, and whether the account has collections. If it has none, the
/// older tags apply.
///
/// Shortcuts are not synced, so Steam keeps their memberships in the `local` collections of
/// `localconfig.vdf`. The names are only in the cloud's file.
pub fn read(
    account: &Path,
    local: &Value,
    scanner: &mut Scanner,
) -> (HashMap<u32, AppCategories>, bool) {
    let cloud = read_cloud(account, scanner);
    let has_collections = cloud.is_some();
    let mut categories = if has_collections { HashMap::new() } else { read_tags(account, scanner) };
    let cloud = cloud.unwrap_or_default();
    let ids: BTreeSet<_> = cloud.keys().chain(entries(local).map(|(id, _)| id)).collect();
    for id in ids {
        let synced = cloud.get(id);
        if synced.is_some_and(Value::is_null) && !matches!(&**id, FAVOURITES | HIDDEN) {
            continue;
        }
        let parts = || synced.into_iter().chain(local.get(id));
        let apps = |key| -> HashSet<_> {
            let listed = parts().flat_map(|part| items(field(part, key)));
            listed.filter_map(|app| app_id(app.to_string().trim_matches('"'))).collect()
        };
        let name = parts().find_map(|part| text(part, "name"));
        for &app in apps("added").difference(&apps("removed")) {
            let app_categories = categories.entry(app).or_default();
            match &**id {
                FAVOURITES => app_categories.favourite = true,
                HIDDEN => app_categories.hidden = true,
                _ => app_categories.collections.extend(name.map(String::from)),
            }
        }
    }
    (categories, has_collections)
}

/// The synced collections by id. A deleted one is null.
fn read_cloud(account: &Path, scanner: &mut Scanner) -> Option<HashMap<String, Value>> {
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
    let mut collections = HashMap::new();
    for pair in items(&scanner.read_json(&path).unwrap_or_default()) {
        let Some(id) = pair[0].as_str().and_then(|key| key.strip_prefix("user-collections."))
        else {
            continue;
        };
        let is_deleted = field(&pair[1], "is_deleted") == true;
        let value = if is_deleted { None } else { text(&pair[1], "value") };
        match serde_json::from_str(value.unwrap_or("null")) {
            Ok(collection) => drop(collections.insert(id.into(), collection)),
            Err(_) => {
                scanner.warn(&path, format_args!("the collection {id} is damaged and was skipped"));
            }
        }
    }
    Some(collections)
}

/// The tags that Steam kept before it had collections.
fn read_tags(account: &Path, scanner: &mut Scanner) -> HashMap<u32, AppCategories> {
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
