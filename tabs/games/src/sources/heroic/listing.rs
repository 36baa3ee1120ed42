//! A list of games in any of the shapes that Heroic and its helpers have written.

use crate::sources::json::word;
use crate::sources::report::Report;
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
    pub fn read(folder: &Path, names: &[&str], report: &mut Report) -> Self {
        let Some(path) = names.iter().map(|name| folder.join(name)).find(|path| path.exists())
        else {
            return Self::default();
        };
        let items = report
            .json(&path)
            .and_then(|file| items(file).map_err(|cause| report.damaged(&path, cause)).ok());
        let Some(items) = items else {
            return Self { path: Some(path), damaged: true, ..Default::default() };
        };
        let mut entries = BTreeMap::new();
        for (index, (key, item)) in items.into_iter().enumerate() {
            match id_of(&item).or(key) {
                Some(id) => drop(entries.insert(id, item)),
                None => report
                    .warn(&path, format_args!("entry {} has no id and was skipped", index + 1)),
            }
        }
        report.mark_read(&path);
        Self { path: Some(path), entries, damaged: false }
    }

    /// Whether it has the game. `None` if the file is missing or damaged.
    pub fn lists(&self, id: &str) -> Option<bool> {
        (self.path.is_some() && !self.damaged).then(|| self.entries.contains_key(id))
    }
}

/// Each with its key, if it has one.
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
        // Epic's installs are keyed by id; Heroic keeps its own notes under `__`.
        None => Ok(object
            .into_iter()
            .filter(|(key, item)| item.is_object() && !key.starts_with("__"))
            .map(|(key, item)| (Some(key), item))
            .collect()),
    }
}

/// An install that another store's client manages is a pair of its id and its platform.
pub fn id_of(entry: &Value) -> Option<String> {
    let named = ["app_name", "appName", "id"].into_iter().find_map(|key| word(entry, key));
    named.or_else(|| entry[0].as_str().map(String::from))
}
