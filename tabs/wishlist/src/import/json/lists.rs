//! Finds the lists of games in JSON of no known format.

use serde_json::{Map, Value};
use std::collections::BTreeSet;

use super::node::{Members, Node, cell_text};
use crate::import::column_values::are_statuses;
use crate::import::columns::Columns;
use crate::import::document::{SAMPLE_ROWS, too_many_rows};
use crate::import::field::{ColumnMapping, Field};
use crate::import::headings::{self, Heading};
use crate::import::label::Label;
use crate::import::line;
use crate::import::vocabulary::Topic;
use crate::model::MAX_ITEMS;
use crate::text::truncate_for_display;

/// How many levels of objects are searched for a list of games.
const MAX_DEPTH: usize = 6;
const MAX_KEYS: usize = 1_000;
const MAX_ARRAYS: usize = 1_000;
/// Keys of lists whose entries have names but are not games.
const NON_GAME_KEYS: &str = "authors contributors maintainers users people members friends customers \
    employees dependencies devdependencies packages package files links tags genres categories \
    platforms stores shops developers publishers icons shortcuts tasks configurations steps fields \
    columns properties definitions";

/// The entries of an array, or the values of an object that has a key for each game.
#[derive(Default)]
pub struct List<'a> {
    /// The keys that lead to the list.
    pub path: String,
    pub topic: Option<Topic>,
    nodes: Vec<Node<'a>>,
    /// The entries' keys, if they are app ids or titles.
    keys: Vec<String>,
}

impl<'a> List<'a> {
    pub fn of(nodes: Vec<Node<'a>>) -> Self {
        Self { nodes, ..Self::default() }
    }

    /// The entries. An object includes its key, and the members of an inner object such as `game`.
    pub fn entries(&self) -> impl Iterator<Item = Result<Value, String>> {
        self.nodes.iter().enumerate().map(|(index, node)| {
            Ok(match (node.value(index + 1)?, self.keys.get(index)) {
                (value, Some(key)) => Value::Object(with_key(key, value)),
                (Value::Object(entry), None) => Value::Object(flattened(entry)),
                (value, None) => value,
            })
        })
    }

    /// The keys of the first `count` entries, as columns.
    pub fn columns(&self, count: usize) -> Result<Columns, String> {
        let mut keys = BTreeSet::new();
        for entry in self.entries().take(count) {
            if let Value::Object(entry) = entry? {
                keys.extend(entry.into_iter().map(|(key, _)| key));
            }
            if keys.len() > MAX_KEYS {
                return Err(format!(
                    "its entries have more than {MAX_KEYS} different keys, unlike games."
                ));
            }
        }
        let mut columns = Columns::from_headings(keys.iter().map(String::as_str));
        columns.is_json = true;
        Ok(columns)
    }

    fn last_key(&self) -> Heading {
        Heading::new(self.path.rsplit('.').next().unwrap_or_default())
    }

    fn holds_games(&self, mappings: &[ColumnMapping]) -> bool {
        let key = self.last_key();
        let has_status = self.topic.is_some_and(Topic::is_status) && !key.is_one_of(NON_GAME_KEYS);
        let Ok(columns) = self.columns(SAMPLE_ROWS) else {
            // Accept the list, so that reading it reports the error.
            return !key.is_one_of(NON_GAME_KEYS);
        };
        if columns.headings.is_empty() {
            let is_named_so = has_status || key.is_one_of("games titles apps appids");
            return is_named_so && (!self.nodes.is_empty() || self.topic == Some(Topic::Wishlist));
        }
        let columns = columns.with_mappings(mappings);
        ((has_status || key.is_one_of("games")) && columns.identifies_game())
            || (columns.refusal().is_none() && !key.is_one_of(NON_GAME_KEYS))
    }
}

fn flattened(mut entry: Map<String, Value>) -> Map<String, Value> {
    for key in ["game", "product", "app", "item", "node", "data"] {
        if entry.get(key).is_some_and(Value::is_object)
            && let Some(Value::Object(inner)) = entry.remove(key)
        {
            for (key, value) in inner {
                entry.entry(key).or_insert(value);
            }
        }
    }
    entry
}

/// Makes one entry of a key, which is an app id or a title, and its value.
fn with_key(key: &str, value: Value) -> Map<String, Value> {
    let is_id = key.parse::<u32>().is_ok() || key.starts_with("app/");
    let mut entry = match value {
        Value::Object(entry) => flattened(entry),
        Value::Bool(_) => Map::from_iter([("in_wishlist".to_owned(), value)]),
        value => {
            let text = cell_text(&value);
            let name = if is_id && value.is_string() && !line::is_status(&text) {
                "title"
            } else if are_statuses(&[&text]) {
                "status"
            } else if line::is_link(&text) {
                "link"
            } else if line::is_price(&text) || value.is_f64() {
                "price"
            } else if is_id {
                "value"
            } else {
                "appid"
            };
            Map::from_iter([(name.to_owned(), value)])
        }
    };
    let columns = Columns::from_headings(entry.keys().map(String::as_str));
    let (field, name) = if is_id { (Field::SteamAppId, "appid") } else { (Field::Title, "title") };
    if !columns.has(field) {
        entry.insert(name.to_owned(), key.into());
    }
    entry
}

/// Searches a document for its lists of games.
pub struct Search<'a, 'm> {
    mappings: &'m [ColumnMapping],
    arrays_seen: usize,
    entries_found: usize,
    lists: Vec<List<'a>>,
}

/// Where in the document a value is.
#[derive(Clone, Default)]
struct Place {
    path: String,
    topic: Option<Topic>,
    depth: usize,
}

impl Place {
    fn below(&self, key: &str) -> Self {
        let name = truncate_for_display(key);
        let words = headings::words(&name);
        let own = Label::parse(&words).map(|label| label.topic);
        let own = own.filter(|topic| topic.is_status() || *topic == Topic::OtherThings);
        // A key such as `rgWishes` may have the word inside another.
        let named = words.contains("wish").then_some(Topic::Wishlist);
        let path = if self.path.is_empty() { name } else { format!("{}.{name}", self.path) };
        Self { path, topic: own.or(named).or(self.topic), depth: self.depth + 1 }
    }

    fn list<'a>(&self, nodes: Vec<Node<'a>>, keys: Vec<String>) -> List<'a> {
        List { path: self.path.clone(), topic: self.topic, nodes, keys }
    }
}

impl<'a, 'm> Search<'a, 'm> {
    pub fn new(mappings: &'m [ColumnMapping]) -> Self {
        Self { mappings, arrays_seen: 0, entries_found: 0, lists: Vec::new() }
    }

    pub fn in_root_object(mut self, root: &Members<'a>) -> Result<Vec<List<'a>>, String> {
        self.in_object(root, &Place::default())?;
        Ok(self.lists)
    }

    /// Finds the lists in an array such as `[{"name": "Played", "games": […]}]`.
    pub fn in_root_array(mut self, entries: &[Node<'a>]) -> Result<Vec<List<'a>>, String> {
        self.in_groups(entries, &Place::default())?;
        Ok(self.lists)
    }

    fn in_object(&mut self, object: &Members<'a>, place: &Place) -> Result<(), String> {
        let found_before = self.lists.len();
        let is_number = |key: &str| key.trim_start_matches("app/").parse::<u32>().is_ok();
        let has_games = object.0.iter().all(|(key, node)| is_number(key) && !node.is_array());
        for (key, node) in if has_games { &[][..] } else { &object.0 } {
            if node.is_array() && self.arrays_seen < MAX_ARRAYS {
                self.arrays_seen += 1;
                let entries = node.entries()?;
                let place = place.below(key);
                if !self.in_groups(&entries, &place)? {
                    self.consider(place.list(entries, Vec::new()))?;
                }
            } else if node.is_object()
                && place.depth + 1 < MAX_DEPTH
                && let Ok(members) = node.members()
            {
                self.in_object(&members, &place.below(key))?;
            }
        }
        if self.lists.len() == found_before
            && let Some(list) = keyed_list(object, place)
        {
            self.consider(list)?;
        }
        Ok(())
    }

    /// Returns whether the entries are named groups of games.
    fn in_groups(&mut self, entries: &[Node<'a>], place: &Place) -> Result<bool, String> {
        let found_before = self.lists.len();
        for entry in entries.iter().take(MAX_ARRAYS) {
            let members = entry.members()?;
            let games = ["games", "items"].iter().find_map(|key| members.get(key));
            let Some(games) = games.filter(|games| games.is_array()) else { break };
            let names = ["name", "title", "status", "category"].map(|key| members.value(key));
            let name = names.iter().find_map(Value::as_str).unwrap_or("list");
            let list = place.below(name).below("games").list(games.entries()?, Vec::new());
            self.consider(list)?;
        }
        Ok(self.lists.len() > found_before)
    }

    fn consider(&mut self, list: List<'a>) -> Result<(), String> {
        if list.holds_games(self.mappings) {
            self.entries_found += list.nodes.len();
            self.lists.push(list);
        }
        if self.entries_found > MAX_ITEMS { Err(too_many_rows()) } else { Ok(()) }
    }
}

/// The list of an object that has a key for each game: its app id, its title or some other id.
fn keyed_list<'a>(object: &Members<'a>, place: &Place) -> Option<List<'a>> {
    let sample = &object.0[..object.0.len().min(SAMPLE_ROWS)];
    if sample.is_empty() || sample.iter().any(|(_, node)| node.is_array()) {
        return None;
    }
    let values = List::of(sample.iter().map(|(_, node)| *node).collect());
    let are_objects = values.nodes.iter().all(|node| node.is_object());
    let ids: Option<Vec<u32>> =
        sample.iter().map(|(key, _)| key.trim_start_matches("app/").parse().ok()).collect();
    // Steam's ids are mostly multiples of ten, unlike a database's row numbers.
    let are_app_ids = ids.as_ref().is_some_and(|ids| {
        ids.iter().filter(|id| **id > 0 && *id % 10 == 0).count() * 2 > ids.len()
    });
    let uses_keys = if are_app_ids {
        true
    } else if are_objects {
        let columns = values.columns(SAMPLE_ROWS).ok()?;
        let is_named = place.topic.is_some() || place.path.to_lowercase().ends_with("games");
        let has_titles = columns.has(Field::Title);
        let has_details =
            columns.has_game_details() || columns.has(Field::Price) || columns.has(Field::Target);
        let is_list = ids.is_some() || is_named || (has_details && sample.len() > 1);
        if !is_list || (!has_titles && !has_details) {
            return None;
        }
        !has_titles && ids.is_none()
    } else {
        let texts: Vec<_> =
            values.entries().map(|it| Some(cell_text(&it.ok()?))).collect::<Option<_>>()?;
        let texts: Vec<_> = texts.iter().map(String::as_str).collect();
        let describe_games = line::are_app_ids(texts.iter().copied())
            || (texts.len() > 1 && are_statuses(&texts))
            || (place.topic.is_some()
                && texts.iter().all(|it| line::is_price(it) || line::is_link(it)));
        let keys = Columns::from_headings(sample.iter().map(|(key, _)| key.as_str()));
        if !describe_games || keys.known_count() > 0 {
            return None;
        }
        true
    };
    let keys =
        if uses_keys { object.0.iter().map(|(key, _)| key.clone()).collect() } else { Vec::new() };
    Some(place.list(object.0.iter().map(|(_, node)| *node).collect(), keys))
}
