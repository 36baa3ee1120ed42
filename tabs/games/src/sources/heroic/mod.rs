//! Heroic: each store's cached library, joined to its list of installs.

use super::report::{Report, file_name, first_file, played_at_iso};
use super::{links, not_games};
use crate::platform::{Machine, Root};
use serde_json::Value;
use sha2::{Digest as _, Sha256};
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

/// One of Heroic's stores. Files are listed newest format first.
struct Store {
    runner: &'static str,
    label: &'static str,
    owned: &'static [&'static str],
    installed: &'static [&'static str],
}

const STORES: [Store; 4] = [
    Store {
        runner: "legendary",
        label: "Epic (Heroic)",
        owned: &["store_cache/legendary_library.json", "lib-cache/library.json"],
        installed: &["legendaryConfig/legendary/installed.json", "../legendary/installed.json"],
    },
    Store {
        runner: "gog",
        label: "GOG (Heroic)",
        owned: &["store_cache/gog_library.json", "gog_store/library.json"],
        installed: &["gog_store/installed.json"],
    },
    Store {
        runner: "nile",
        label: "Amazon (Heroic)",
        owned: &["store_cache/nile_library.json"],
        installed: &["nile_config/nile/installed.json"],
    },
    Store {
        runner: "sideload",
        label: "Heroic",
        owned: &["sideload_apps/library.json"],
        installed: &[],
    },
];

pub fn fits(folder: &Path) -> bool {
    ["store_cache", "gog_store", "sideload_apps", "legendaryConfig"]
        .iter()
        .any(|name| folder.join(name).is_dir())
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    for root in report.find_roots(machine.heroic_roots(), extra, fits) {
        let settings = json(&root.path.join("store/config.json"), report).unwrap_or_default();
        let hidden = field(field(&settings, "games"), "hidden").as_array().into_iter().flatten();
        let install = Install {
            times: json(&root.path.join("store/timestamp.json"), report).unwrap_or_default(),
            hidden: hidden.filter_map(id_of).collect(),
            root,
        };
        for store in &STORES {
            install.read(store, report);
        }
    }
}

struct Install {
    root: Root,
    times: Value,
    hidden: HashSet<String>,
}

/// The entries of one file, by game id.
#[derive(Default)]
struct Listing {
    path: Option<PathBuf>,
    entries: BTreeMap<String, Value>,
    damaged: bool,
}

impl Install {
    fn read(&self, store: &Store, report: &mut Report) {
        let owned = self.listing(store.owned, report);
        let installed = self.listing(store.installed, report);
        let unlisted = installed.entries.keys().filter(|id| !owned.entries.contains_key(*id));
        for id in owned.entries.keys().chain(unlisted) {
            let (listed, install) = (owned.entries.get(id), installed.entries.get(id));
            let [entry, details] = [listed, install].map(|value| value.unwrap_or(&Value::Null));
            let cached = field(entry, "install");
            let folder = [(details, "install_path"), (details, "path"), (entry, "folder_name")]
                .into_iter()
                .find_map(|(value, key)| text(value, key));
            let folder = folder.map(PathBuf::from);
            let title = text(entry, "title").or(text(details, "title")).map(String::from);
            // Without the library's cache, the folder's name is the best title there is.
            let guess = || {
                folder
                    .as_deref()
                    .filter(|_| !owned.damaged)
                    .map(|path| file_name(path).into_owned())
            };
            let identity = links::heroic_identity(store.runner, id);
            let is_dlc =
                [entry, cached, details].iter().any(|value| field(value, "is_dlc") == true);
            let is_launcher = store.runner == "sideload"
                && title.as_ref().is_some_and(|title| not_games::is_tool_or_launcher(title, None));
            if is_dlc || is_launcher || id == "gog-redist" {
                report.not_a_game(identity);
                continue;
            }
            let origin = listed.and(owned.path.clone()).or(installed.path.clone());
            let Some(title) = title.or_else(guess) else {
                if let Some(path) = origin.filter(|_| !owned.damaged) {
                    report.warn(
                        &path,
                        format_args!("{id} has no title. Refresh the library in Heroic"),
                    );
                }
                continue;
            };
            // The cache's own flag is often stale, so it serves only when there is nothing better.
            let flag = field(entry, "is_installed").as_bool();
            let is_installed = match store.installed {
                [] => flag.unwrap_or(true),
                _ if installed.damaged => flag.unwrap_or(false),
                _ => install.is_some(),
            };
            let times = self.times_of(id);
            let url =
                format!("heroic://launch?appName={}&runner={}", links::escape(id), store.runner);
            report.add(SourceGame {
                id: links::id_in(&self.root, &identity),
                title,
                label: Some(store.label.into()),
                identity: Some(identity),
                installed: is_installed,
                hidden: self.hidden.contains(id),
                playtime_minutes: field(times, "totalPlayed")
                    .as_f64()
                    .map(|minutes| minutes as u64),
                last_played: text(times, "lastPlayed").and_then(played_at_iso),
                cover: text(entry, "art_square").and_then(|url| self.cover(url)),
                folder: folder.filter(|path| is_installed && path.is_absolute()),
                launch: Some(links::open_in(&self.root, url)),
                origin,
                ..Default::default()
            });
        }
    }

    fn listing(&self, names: &[&str], report: &mut Report) -> Listing {
        let Some(path) =
            names.iter().map(|name| self.root.path.join(name)).find(|path| path.exists())
        else {
            return Listing::default();
        };
        let mut listing = Listing { path: Some(path.clone()), ..Default::default() };
        let items: Vec<(Option<String>, Value)> = match json(&path, report) {
            Some(Value::Array(items)) => items.into_iter().map(|item| (None, item)).collect(),
            Some(Value::Object(mut object)) => {
                let is_list =
                    |key: &str| ["library", "games", "installed"].contains(&&*key.to_lowercase());
                match object.iter_mut().find(|(key, _)| is_list(key)) {
                    Some((_, Value::Array(items))) => {
                        items.drain(..).map(|item| (None, item)).collect()
                    }
                    Some((key, _)) => {
                        report.damaged(&path, format_args!("\"{key}\" is not a list"));
                        return Listing { damaged: true, ..listing };
                    }
                    // Epic's installs are keyed by id; Heroic keeps its own notes under `__`.
                    None => object
                        .into_iter()
                        .filter(|(key, item)| item.is_object() && !key.starts_with("__"))
                        .map(|(key, item)| (Some(key), item))
                        .collect(),
                }
            }
            other => {
                if other.is_some() {
                    report.damaged(&path, "it holds no list of games");
                }
                return Listing { damaged: true, ..listing };
            }
        };
        for (index, (key, item)) in items.into_iter().enumerate() {
            match id_of(&item).or(key) {
                Some(id) => drop(listing.entries.insert(id, item)),
                None => report
                    .warn(&path, format_args!("entry {} has no id and was skipped", index + 1)),
            }
        }
        report.mark_read(&path);
        listing
    }

    /// An id with dots, as Amazon's have, may have been written as nested objects.
    fn times_of(&self, id: &str) -> &Value {
        self.times
            .get(id)
            .unwrap_or_else(|| id.split('.').fold(&self.times, |value, key| &value[key]))
    }

    fn cover(&self, url: &str) -> Option<PathBuf> {
        let cached = [format!("{url}?h=400&resize=1&w=300"), url.to_owned()].map(|url| {
            let name: String =
                Sha256::digest(url).iter().map(|byte| format!("{byte:02x}")).collect();
            self.root.path.join("images-cache").join(name)
        });
        first_file(cached.into_iter().chain(url.strip_prefix("file://").map(PathBuf::from)))
    }
}

fn json(path: &Path, report: &mut Report) -> Option<Value> {
    serde_json::from_str(&report.text(path)?).map_err(|error| report.damaged(path, error)).ok()
}

fn field<'a>(value: &'a Value, key: &str) -> &'a Value {
    let mut fields = value.as_object().into_iter().flatten();
    fields.find(|(name, _)| name.eq_ignore_ascii_case(key)).map_or(&Value::Null, |(_, value)| value)
}

fn text<'a>(value: &'a Value, key: &str) -> Option<&'a str> {
    field(value, key).as_str().filter(|text| !text.trim().is_empty())
}

fn id_of(entry: &Value) -> Option<String> {
    ["app_name", "appName", "id"].into_iter().find_map(|key| match field(entry, key) {
        Value::Number(number) => Some(number.to_string()),
        _ => text(entry, key).map(String::from),
    })
}
