//! What the user has done in Heroic, whichever store a game is from: time, lists, titles and art.

use super::listing::id_of;
use crate::sources::json::{entries, field, items, text};
use crate::sources::report::Report;
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use std::path::Path;

pub struct Preferences {
    pub hidden: HashSet<String>,
    pub favourites: HashSet<String>,
    /// By `id_runner`.
    categories: HashMap<String, Vec<String>>,
    times: Value,
    overrides: Value,
}

impl Preferences {
    pub fn read(root: &Path, report: &mut Report) -> Self {
        let mut file = |name: &str| report.json(&root.join("store").join(name)).unwrap_or_default();
        let settings = file("config.json");
        let ids = |path| items(field(&settings, path)).filter_map(id_of).collect();
        let mut categories = HashMap::<_, Vec<_>>::new();
        for (name, members) in entries(field(&settings, "games/customCategories")) {
            for member in items(members).filter_map(Value::as_str) {
                categories.entry(member.into()).or_default().push(name.clone());
            }
        }
        Self {
            hidden: ids("games/hidden"),
            favourites: ids("games/favourites"),
            categories,
            times: file("timestamp.json"),
            overrides: file("game-overrides.json"),
        }
    }

    pub fn categories(&self, id: &str, runner: &str) -> Vec<String> {
        self.categories.get(&format!("{id}_{runner}")).cloned().unwrap_or_default()
    }

    pub fn times(&self, id: &str) -> &Value {
        by_id(&self.times, id)
    }

    /// The user's own `title`, `art_square` or `art_cover`.
    pub fn own(&self, id: &str, key: &str) -> Option<&str> {
        text(by_id(field(&self.overrides, "overrides"), id), key)
    }
}

/// An id with dots, as Amazon's have, may have been written as nested objects.
fn by_id<'a>(games: &'a Value, id: &str) -> &'a Value {
    games.get(id).unwrap_or_else(|| id.split('.').fold(games, |value, key| &value[key]))
}
