//! The JSON of Tabshell, Steam, Augmented Steam and IsThereAnyDeal.

use serde_json::{Map, Value};
use std::collections::BTreeSet;

use super::columns::{Columns, Field};
use super::document::{Document, Exclusion, Origin, Place, Row};
use crate::export::{JSON_FORMAT, JSON_VERSION};

const NO_WISHLIST: &str = "it is JSON, but not a wishlist. \
    Choose an export from Tabshell, Steam, Augmented Steam or IsThereAnyDeal.";

/// The text from its first bracket on, if it is JSON. A list may start with a title such as
/// `[PROTOTYPE]`, so a bracket alone does not decide.
pub fn find(text: &str) -> Option<&str> {
    let mut text = text.trim();
    while text.starts_with("//") || text.starts_with('#') {
        text = text.split_once('\n')?.1.trim_start();
    }
    let is_array = |rest: &str| {
        rest.trim_start().starts_with(['{', '"', '['])
            || serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
    };
    let is_json =
        text.starts_with('{') || text == "null" || text.strip_prefix('[').is_some_and(is_array);
    is_json.then_some(text)
}

pub fn parse(text: &str) -> Result<Document, String> {
    let root: Value = serde_json::from_str(text)
        .map_err(|error| format!("its JSON is damaged: {error}. Export the list again."))?;
    match &root {
        Value::Array(entries) => objects(entries),
        Value::Object(_) if root["format"] == JSON_FORMAT => own(&root),
        Value::Object(_) if root["response"].is_object() => steam(&root["response"]),
        Value::Object(_) if root["version"] != Value::Null && root["data"].is_array() => {
            waitlist(&root["data"])
        }
        Value::Object(games) if is_old_steam(games) => old_steam(games),
        Value::Object(reply) if reply.len() == 1 && reply.contains_key("success") => Err(
            "it is Steam's refusal to show a wishlist. Make the profile public and save it again."
                .to_owned(),
        ),
        _ => Err(NO_WISHLIST.to_owned()),
    }
}

/// A value as the text that a table's cell would hold.
fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(list) => list.iter().map(cell).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

/// Makes a row of each entry from its `keys`, which `finish` may then add to.
fn read_entries<'a>(
    mut document: Document,
    entries: impl IntoIterator<Item = &'a Value>,
    keys: &[(&str, Field)],
    mut finish: impl FnMut(&Value, &mut Row),
) -> Result<Document, String> {
    for (number, entry) in (1..).zip(entries) {
        let mut row = Row::new(Place::Entry(number));
        for (key, field) in keys {
            row.set(*field, &cell(&entry[key]));
            if entry[key].is_object() {
                let reason = format!("Its {key} is an object. Make it a text or a number.");
                row.exclusion = Some(Exclusion::Invalid(reason));
            }
        }
        finish(entry, &mut row);
        document.push(row)?;
    }
    Ok(document)
}

fn own(root: &Value) -> Result<Document, String> {
    let version: f64 = cell(&root["version"]).parse().map_err(|_| NO_WISHLIST)?;
    if version > JSON_VERSION as f64 {
        return Err(format!(
            "it was exported by a newer Tabshell (format {version}). Update Tabshell to import it."
        ));
    }
    let mut document = objects(root["items"].as_array().ok_or(NO_WISHLIST)?)?;
    (document.format, document.origin) = ("Tabshell JSON", Origin::Export);
    Ok(document)
}

/// An array of titles, or of objects whose keys are read like a table's headings.
fn objects(entries: &[Value]) -> Result<Document, String> {
    if entries.iter().all(Value::is_string) {
        let document = Document::new("JSON list", Origin::Person);
        return read_entries(document, entries, &[], |title, row| {
            row.set(Field::Title, &cell(title));
        });
    }
    let objects = entries.iter().filter_map(Value::as_object);
    let keys: BTreeSet<_> = objects.flat_map(Map::keys).map(String::as_str).collect();
    let keys: Vec<_> = keys.into_iter().collect();
    let columns = Columns::of(&keys);
    if !columns.name_a_game() || !(columns.describe_a_game() || keys.len() == 1) {
        return Err(NO_WISHLIST.to_owned());
    }
    columns.check_is_wishlist()?;
    let format = match columns.position("slug") {
        Some(_) => "IsThereAnyDeal waitlist",
        None => "JSON list",
    };
    let fields = keys.iter().zip(&columns.fields);
    let keys: Vec<_> = fields.filter_map(|(key, it)| Some((*key, (*it)?))).collect();
    let document = Document::new(format, Origin::Person);
    read_entries(document, entries, &keys, |_, row| {
        // `wishlist list --json` gives a game without a title this stand-in.
        if row.get(Field::Title).strip_prefix("Steam app ") == Some(row.get(Field::SteamAppId)) {
            row.set(Field::Title, "");
        }
    })
}

fn steam(response: &Value) -> Result<Document, String> {
    let mut document = Document::new("Steam wishlist", Origin::Service);
    let entries = match &response["items"] {
        Value::Array(entries) if entries.is_empty() => entries,
        Value::Array(entries) if entries.iter().any(|it| it.get("appid").is_some()) => entries,
        _ if response.as_object().is_some_and(Map::is_empty) => {
            let remark = "Steam listed no games: the wishlist is empty or the profile is private.";
            document.remarks.push(remark.to_owned());
            return Ok(document);
        }
        _ => return Err(NO_WISHLIST.to_owned()),
    };
    let keys =
        [("appid", Field::SteamAppId), ("priority", Field::Rank), ("date_added", Field::Added)];
    read_entries(document, entries, &keys, |_, _| ())
}

fn is_old_steam(games: &Map<String, Value>) -> bool {
    let is_game = |(appid, game): (&String, &Value)| {
        let keys = ["subs", "added", "priority", "type"];
        appid.parse::<u32>().is_ok() && keys.iter().any(|key| game.get(key).is_some())
    };
    games.iter().any(is_game)
}

/// Its prices and tags are the store's, not the user's, so they stay out.
fn old_steam(games: &Map<String, Value>) -> Result<Document, String> {
    let keys = [("name", Field::Title), ("priority", Field::Rank), ("added", Field::Added)];
    let document = Document::new("Steam wishlist (old format)", Origin::Service);
    let mut appids = games.keys();
    read_entries(document, games.values(), &keys, |_, row| {
        row.set(Field::SteamAppId, appids.next().map_or("", String::as_str));
    })
}

/// Augmented Steam and IsThereAnyDeal share an envelope. `price` is the price on the day of the
/// export; only `price_limit` is a target.
fn waitlist(data: &Value) -> Result<Document, String> {
    let entries = data.as_array().ok_or(NO_WISHLIST)?;
    let any_has = |key| entries.iter().any(|entry| entry.get(key).is_some());
    let format = if any_has("url") && any_has("gameid") {
        "Augmented Steam export"
    } else if entries.is_empty() || ["title", "plain", "gameid"].into_iter().any(any_has) {
        "IsThereAnyDeal waitlist"
    } else {
        return Err(NO_WISHLIST.to_owned());
    };
    let mut document = Document::new(format, Origin::Service);
    document.other_dates = entries.iter().map(|it| cell(&it["release_date"])).collect();
    let keys = [
        ("title", Field::Title),
        ("url", Field::Link),
        ("note", Field::Notes),
        ("price_limit", Field::Target),
        ("added", Field::Added),
    ];
    read_entries(document, entries, &keys, |entry, row| {
        let id = cell(&entry["gameid"][1]);
        if entry["gameid"][0] == "steam" && id.starts_with("app/") {
            row.set(Field::SteamAppId, &id);
        } else if row.get(Field::Title).is_empty() {
            row.set(Field::Title, &cell(&entry["plain"]));
        }
        if let Some(added) = entry.get("added_date") {
            row.set(Field::Added, &cell(added));
        }
        row.set(Field::Tags, &cell(&entry["cat"]["title"]));
    })
}
