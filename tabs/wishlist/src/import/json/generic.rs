//! Reads JSON of no known format: lists of titles, of Steam app ids, or of objects whose keys are
//! treated like a table's headings.

use serde_json::{Map, Value};

use super::lists::{List, Search};
use super::node::{Members, Node, cell_text};
use crate::import::app_ids::find_app_ids;
use crate::import::columns::Columns;
use crate::import::document::{Document, Exclusion, Origin, Row, RowPosition, SAMPLE_ROWS};
use crate::import::field::{ColumnMapping, Field};
use crate::import::sections::Sections;
use crate::import::vocabulary::Topic;
use crate::model::Wish;
use crate::text::quoted;

pub const NOT_A_WISHLIST: &str = "it is JSON, but not a wishlist. \
    Choose a store's or a price tracker's export, or a file with an array of games.";

/// Reads a top-level array, or the lines of a JSON Lines file.
pub fn read_array(entries: &[Node], mappings: &[ColumnMapping]) -> Result<Document, String> {
    let groups = Search::new(mappings).in_root_array(entries)?;
    if !groups.is_empty() {
        return read_lists(&groups, mappings);
    }
    let list = List::of(entries.to_vec());
    let format =
        if list.columns(SAMPLE_ROWS).is_ok_and(|it| it.has_any("slug") && it.has_any("mature")) {
            "IsThereAnyDeal waitlist"
        } else {
            "JSON list"
        };
    let mut document = Document::new(format, Origin::Person);
    let columns = read(&mut document, &list, mappings)?;

    let is_games =
        columns.identifies_game() && (columns.has_game_details() || columns.headings.len() == 1);
    if columns.headings.is_empty() {
        find_app_ids(&mut document);
    } else if !is_games && mappings.is_empty() {
        document.refusal = Some(NOT_A_WISHLIST.to_owned());
    } else {
        document.refusal = columns.refusal();
    }
    Ok(document)
}

/// Reads the lists of games in an object of unknown shape.
pub fn read_object(root: &Members, mappings: &[ColumnMapping]) -> Result<Document, String> {
    read_lists(&Search::new(mappings).in_root_object(root)?, mappings)
}

fn read_lists(lists: &[List], mappings: &[ColumnMapping]) -> Result<Document, String> {
    if lists.iter().all(|list| list.topic.is_some_and(Topic::is_past_wishing)) {
        return Err(NOT_A_WISHLIST.to_owned());
    }
    let mut document = Document::new("JSON list", Origin::Person);
    let named = lists.iter().filter(|list| !list.path.is_empty());
    let paths: Vec<_> = named.take(10).map(|list| quoted(&list.path)).collect();
    if !paths.is_empty() {
        document.add_notice(format!("The games are read from {}.", paths.join(", ")));
    }
    let mut are_scalars = true;
    for list in lists {
        if !list.path.is_empty() {
            document.sections.enter_key(&list.path, list.topic);
        }
        are_scalars &= read(&mut document, list, mappings)?.headings.is_empty();
    }
    if are_scalars {
        find_app_ids(&mut document);
    }
    Ok(document)
}

/// Adds a list's entries to `document`, and returns how their keys were read.
pub fn read(
    document: &mut Document,
    list: &List,
    mappings: &[ColumnMapping],
) -> Result<Columns, String> {
    let columns = list.columns(usize::MAX)?;
    let keys: Vec<_> = columns.headings.iter().map(|heading| heading.text.clone()).collect();
    let in_order = |entry: Map<String, Value>| -> Vec<Value> {
        let mut trimmed: Map<_, _> =
            entry.into_iter().map(|(key, it)| (key.trim().into(), it)).collect();
        keys.iter().map(|key| trimmed.remove(key).unwrap_or_default()).collect()
    };
    let mut samples = Vec::new();
    for entry in list.entries().take(SAMPLE_ROWS) {
        if let Value::Object(entry) = entry? {
            samples.push(in_order(entry).iter().map(cell_text).collect());
        }
    }
    let columns = columns.refined_by(&samples).with_mappings(mappings);
    columns.describe(&samples, document);
    for entry in list.entries() {
        let position = RowPosition::Entry(document.rows.len() + 1);
        let mut row = Row::new(position);
        match entry? {
            Value::Object(entry) => {
                row = object_row(position, &columns, &in_order(entry), &mut document.sections)
            }
            Value::Number(appid) => row.set(Field::SteamAppId, &appid.to_string()),
            Value::String(title) => row.set(Field::Title, &title),
            _ => row.skip("It is not a title, a Steam app id or an object."),
        }
        document.push(row)?;
    }
    Ok(columns)
}

fn object_row(
    position: RowPosition,
    columns: &Columns,
    values: &[Value],
    sections: &mut Sections,
) -> Row {
    let mut cells = Vec::with_capacity(values.len());
    let mut error = None;
    for ((heading, field), value) in columns.headings.iter().zip(&columns.fields).zip(values) {
        cells.push(match field {
            None => String::new(),
            Some(_) if !value.is_object() => cell_text(value),
            Some(Field::WishlistFlag) => "true".to_owned(),
            Some(Field::Price | Field::Status | Field::OwnedFlag) => String::new(),
            Some(_) => {
                error =
                    Some(format!("Its {} is an object. Make it a text or a number.", heading.text));
                String::new()
            }
        });
    }
    let mut row = columns.row(position, cells.iter().map(String::as_str), sections);
    row.exclusion = row.exclusion.or(error.map(Exclusion::Invalid));
    // `wishlist list --json` prints a placeholder for a missing title, which is not a real title.
    let untitled = Wish {
        steam_appid: row.get(Field::SteamAppId).parse().ok(),
        gog_id: row.get(Field::GogId).parse().ok(),
        ..Wish::default()
    };
    if row.get(Field::Title) == untitled.name() {
        row.set(Field::Title, "");
    }
    row
}
