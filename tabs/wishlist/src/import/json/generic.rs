//! Reads JSON of no known format: arrays of titles, of Steam app ids, or of objects whose keys are
//! treated like a table's headings.

use serde_json::{Map, Value};
use std::collections::BTreeSet;

use super::node::{Members, Node, cell_text};
use crate::import::columns::Columns;
use crate::import::document::{
    Document, Exclusion, Origin, Row, RowPosition, SAMPLE_ROWS, too_many_rows,
};
use crate::import::field::{ColumnMapping, Field};
use crate::import::headings::Heading;
use crate::model::{MAX_ITEMS, Wish};
use crate::text::quoted;

pub const NOT_A_WISHLIST: &str = "it is JSON, but not a wishlist. \
    Choose a store's or a price tracker's export, or a file with an array of games.";
/// How many levels of objects are searched for an array of games.
const MAX_DEPTH: usize = 6;
const MAX_KEYS: usize = 1_000;
const MAX_ARRAYS: usize = 1_000;
/// Keys of arrays whose entries have names but are not games.
const NON_GAME_KEYS: &str = "authors contributors maintainers users people members friends customers \
    employees dependencies packages package files links tags genres categories platforms stores \
    shops developers publishers icons shortcuts tasks configurations steps fields columns";
/// Words in an array's path that mark it as a game library, and not a wishlist.
const LIBRARY_WORDS: [&str; 7] =
    ["owned", "library", "played", "backlog", "ignored", "collection", "completed"];

/// Reads a top-level array, or the lines of a JSON Lines file.
pub fn read_array(entries: &[Node], mappings: &[ColumnMapping]) -> Result<Document, String> {
    let columns = columns_of(entries)?;
    let is_games =
        columns.identifies_game() && (columns.has_game_details() || columns.headings.len() == 1);
    let format = if columns.has_any("slug") && columns.has_any("mature") {
        "IsThereAnyDeal waitlist"
    } else {
        "JSON list"
    };
    let is_scalars = columns.headings.is_empty();
    let mut document = read(Document::new(format, Origin::Person), entries, columns, mappings)?;
    if is_scalars {
        document.refusal = None;
    } else if !is_games && mappings.is_empty() {
        document.refusal = Some(NOT_A_WISHLIST.to_owned());
    }
    Ok(document)
}

/// Finds the arrays of games in an object of unknown shape.
pub fn read_object(root: &Members, mappings: &[ColumnMapping]) -> Result<Document, String> {
    let mut arrays = Vec::new();
    find_arrays(root, "", 1, &mut arrays);
    let mut lists = Vec::new();
    let mut count = 0;
    for (path, node) in arrays {
        let entries = node.entries()?;
        if holds_games(&path, &entries, mappings) {
            count += entries.len();
            lists.push((path, entries));
        }
        if count > 4 * MAX_ITEMS {
            return Err(too_many_rows());
        }
    }
    let path_contains = |path: &str, word: &str| path.to_lowercase().contains(word);
    let has_wishes = lists.iter().any(|(path, _)| path_contains(path, "wish"));
    let (taken, left): (Vec<_>, Vec<_>) = lists.into_iter().partition(|(path, _)| {
        if has_wishes {
            path_contains(path, "wish")
        } else {
            !LIBRARY_WORDS.iter().any(|word| path_contains(path, word))
        }
    });
    if taken.is_empty() {
        return Err(NOT_A_WISHLIST.to_owned());
    }
    let entries: Vec<_> = taken.iter().flat_map(|(_, entries)| entries).copied().collect();
    let mut document = Document::new("JSON list", Origin::Person);
    for (lists, what) in [(&taken, "The games are read from"), (&left, "Not imported:")] {
        let paths: Vec<_> = lists.iter().take(10).map(|(path, _)| quoted(path)).collect();
        if !paths.is_empty() {
            document.add_notice(format!("{what} {}.", paths.join(", ")));
        }
    }
    let mut document = read(document, &entries, columns_of(&entries)?, mappings)?;
    document.refusal = None;
    Ok(document)
}

fn find_arrays<'a>(
    object: &Members<'a>,
    parent: &str,
    depth: usize,
    found: &mut Vec<(String, Node<'a>)>,
) {
    for (key, node) in &object.0 {
        let path = crate::text::truncate_for_display(key);
        let path = if depth == 1 { path } else { format!("{parent}.{path}") };
        if node.is_array() && found.len() < MAX_ARRAYS {
            found.push((path, *node));
        } else if node.is_object()
            && depth < MAX_DEPTH
            && let Ok(members) = node.members()
        {
            find_arrays(&members, &path, depth + 1, found);
        }
    }
}

fn holds_games(path: &str, entries: &[Node], mappings: &[ColumnMapping]) -> bool {
    let key = Heading::new(path.rsplit('.').next().unwrap_or(path));
    let is_wishlist = path.to_lowercase().contains("wish");
    let Ok(columns) = columns_of(&entries[..entries.len().min(SAMPLE_ROWS)]) else {
        // Accept the array, so that reading it reports the error.
        return !key.is_one_of(NON_GAME_KEYS);
    };
    if columns.headings.is_empty() {
        return is_wishlist || (key.is_one_of("games titles apps appids") && !entries.is_empty());
    }
    let columns = columns.with_mappings(mappings);
    let is_named_so = is_wishlist || key.is_one_of("games");
    (is_named_so && columns.identifies_game())
        || (columns.refusal().is_none() && !key.is_one_of(NON_GAME_KEYS))
}

/// Merges a nested object, such as `game`, into the entry.
fn flattened(mut entry: Map<String, Value>) -> Map<String, Value> {
    for key in ["game", "product", "app", "item", "node"] {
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

pub fn columns_of(entries: &[Node]) -> Result<Columns, String> {
    let mut keys = BTreeSet::new();
    for (number, entry) in (1..).zip(entries) {
        if let Value::Object(entry) = entry.value(number)? {
            keys.extend(flattened(entry).into_iter().map(|(key, _)| key));
        }
        if keys.len() > MAX_KEYS {
            return Err(format!(
                "its entries have more than {MAX_KEYS} different keys, unlike games."
            ));
        }
    }
    Ok(Columns::from_headings(keys.iter().map(String::as_str)))
}

pub fn read(
    mut document: Document,
    entries: &[Node],
    columns: Columns,
    mappings: &[ColumnMapping],
) -> Result<Document, String> {
    let keys: Vec<_> = columns.headings.iter().map(|heading| heading.text.clone()).collect();
    let in_order = |entry: Map<String, Value>| -> Vec<Value> {
        let entry = flattened(entry);
        let mut trimmed: Map<_, _> =
            entry.into_iter().map(|(key, it)| (key.trim().into(), it)).collect();
        keys.iter().map(|key| trimmed.remove(key).unwrap_or_default()).collect()
    };
    let mut samples = Vec::new();
    for (number, entry) in (1..).zip(entries).take(SAMPLE_ROWS) {
        if let Value::Object(entry) = entry.value(number)? {
            samples.push(in_order(entry).iter().map(cell_text).collect());
        }
    }
    let columns = columns.detect_wishlist_flag(&samples).with_mappings(mappings);
    columns.describe(&samples, &mut document);
    document.refusal = columns.refusal();
    for (number, entry) in (1..).zip(entries) {
        let mut row = Row::new(RowPosition::Entry(number));
        match entry.value(number)? {
            Value::Object(entry) => fill_row(&mut row, &columns, &in_order(entry)),
            Value::Number(appid) => row.set(Field::SteamAppId, &appid.to_string()),
            Value::String(title) => row.set(Field::Title, &title),
            _ => row.skip("It is not a title, a Steam app id or an object."),
        }
        document.push(row)?;
    }
    if keys.is_empty() {
        crate::import::list::find_app_ids(&mut document);
    }
    Ok(document)
}

fn fill_row(row: &mut Row, columns: &Columns, values: &[Value]) {
    for ((heading, field), value) in columns.headings.iter().zip(&columns.fields).zip(values) {
        match field {
            None => {}
            Some(Field::Price | Field::WishlistFlag) if value.is_object() => {}
            Some(_) if value.is_object() => {
                let reason =
                    format!("Its {} is an object. Make it a text or a number.", heading.text);
                row.exclusion = Some(Exclusion::Invalid(reason));
            }
            Some(field) => row.set(*field, &cell_text(value)),
        }
    }
    // `wishlist list --json` prints a placeholder for a missing title, which is not a real title.
    let untitled = Wish {
        steam_appid: row.get(Field::SteamAppId).parse().ok(),
        gog_id: row.get(Field::GogId).parse().ok(),
        ..Wish::default()
    };
    if row.get(Field::Title) == untitled.name() {
        row.set(Field::Title, "");
    }
}
