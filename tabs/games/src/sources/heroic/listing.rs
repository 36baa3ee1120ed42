//! Reads a list of games in any of the JSON layouts that Heroic and its store clients have used.

use crate::sources::json::text_or_number;
use crate::sources::scanner::Scanner;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The entries of one file, by game id.
#[derive(Default)]
pub struct Listing {
    /// `None` if there is no such file.
    pub path: Option<PathBuf>,
    pub entries: BTreeMap<String, Value>,
    pub damaged: bool,
}

impl Listing {
    /// Reads the first of the files in `folder` that exists.
    pub fn read(folder: &Path, names: &[&str], scanner: &mut Scanner) -> Self {
        let Some(path) =
            names.iter().map(|name| folder.join(name)).find(|path| scanner.exists(path))
        else {
            return Self::default();
        };
        let items = scanner
            .read_json(&path)
            .and_then(|file| items(file).map_err(|cause| scanner.warn_damaged(&path, cause)).ok());
        let Some(items) = items else {
            return Self { path: Some(path), damaged: true, ..Default::default() };
        };
        let mut entries = BTreeMap::new();
        for (index, (key, item)) in items.into_iter().enumerate() {
            match id_of(&item).or(key) {
                Some(id) => drop(entries.insert(id, item)),
                None => scanner
                    .warn(&path, format_args!("entry {} has no id and was skipped", index + 1)),
            }
        }
        scanner.mark_read(&path);
        Self { path: Some(path), entries, damaged: false }
    }

    /// Whether the file lists the game. Returns `None` if the file is missing or damaged.
    pub fn lists(&self, id: &str) -> Option<bool> {
        if self.path.is_none() || self.damaged {
            return None;
        }
        Some(self.entries.contains_key(id))
    }
}

/// The entries of a file, each with its key if the file is a map.
fn items(file: Value) -> Result<Vec<(Option<String>, Value)>, String> {
    let mut object = match file {
        Value::Array(items) => return Ok(items.into_iter().map(|item| (None, item)).collect()),
        Value::Object(object) => object,
        _ => return Err("it holds no list of games".into()),
    };
    let is_list = |key: &str| ["library", "games", "installed"].contains(&&*key.to_lowercase());
    match object.iter_mut().find(|(key, _)| is_list(key)) {
        Some((_, list @ Value::Array(_))) => items(list.take()),
        Some((key, _)) => Err(format!("\"{key}\" is not a list")),
        // Epic's installs are keyed by id. Keys that start with `__` are Heroic's own metadata.
        None => Ok(object
            .into_iter()
            .filter(|(key, item)| item.is_object() && !key.starts_with("__"))
            .map(|(key, item)| (Some(key), item))
            .collect()),
    }
}

/// The game id of an entry. An install that another store's client manages is stored as an array of
/// its id and its platform.
pub fn id_of(entry: &Value) -> Option<String> {
    let named =
        ["app_name", "appName", "id"].into_iter().find_map(|key| text_or_number(entry, key));
    named.or_else(|| entry[0].as_str().map(String::from))
}
