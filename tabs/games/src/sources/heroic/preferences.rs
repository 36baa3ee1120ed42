//! The user's data in Heroic for all stores: play time, hidden games, favourites, categories,
//! titles and art.

use super::listing::id_of;
use crate::sources::json::{entries, field, items, text};
use crate::sources::scanner::Scanner;
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use std::path::Path;

/// The user's data in one installation of Heroic.
pub struct Preferences {
    pub hidden: HashSet<String>,
    pub favourites: HashSet<String>,
    /// Category names, keyed by `{id}_{runner}`.
    categories: HashMap<String, Vec<String>>,
    times: Value,
    overrides: Value,
}

impl Preferences {
    pub fn read(root: &Path, scanner: &mut Scanner) -> Self {
        let mut file =
            |name: &str| scanner.read_json(&root.join("store").join(name)).unwrap_or_default();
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

    /// The user's override for `key`, which is `title`, `art_square` or `art_cover`.
    pub fn user_override(&self, id: &str, key: &str) -> Option<&str> {
        text(by_id(field(&self.overrides, "overrides"), id), key)
    }
}

/// Looks up a game. An id with dots, such as Amazon's, may have been written as nested objects.
fn by_id<'a>(games: &'a Value, id: &str) -> &'a Value {
    games.get(id).unwrap_or_else(|| id.split('.').fold(games, |value, key| &value[key]))
}
