//! Reads the JSON formats of Tabshell, Steam, GOG, Deku Deals, Augmented Steam and IsThereAnyDeal.

use serde_json::Value;

use super::generic::{self, NOT_A_WISHLIST};
use super::lists::List;
use super::node::{Members, Node, cell_text};
use crate::export::{JSON_FORMAT, JSON_VERSION};
use crate::import::cells::parse_flag;
use crate::import::document::{Document, Origin, Row, RowPosition, SAMPLE_ROWS};
use crate::import::field::Field;
use crate::import::line::is_price;
use crate::text::format_count;

/// Returns `None` if the object is not in a known format.
pub fn read(root: &Members) -> Result<Option<Document>, String> {
    let array = |key| root.get(key).filter(|node| node.is_array());
    let object = |key| root.get(key).filter(|node| node.is_object());
    let has = |key| root.get(key).is_some();
    if root.value("format") == JSON_FORMAT {
        return tabshell_export(root).map(Some);
    }
    if let Some(response) = object("response") {
        return steam_wishlist(&response.members()?);
    }
    if let Some(appids) = array("rgWishlist") {
        return steam_user_data(&appids.entries()?).map(Some);
    }
    if let Some(flags) = root.get("wishlist").filter(|it| it.is_object() || has("checksum")) {
        return gog_ids(&flags.members()?);
    }
    if has("totalPages")
        && let Some(products) = array("products")
    {
        return gog_page(root, &products.entries()?).map(Some);
    }
    if has("default_desired_price")
        && let Some(items) = array("items").or(array("list"))
    {
        return deku_deals(&items.entries()?).map(Some);
    }
    if has("version")
        && let Some(data) = array("data")
    {
        return waitlist(&data.entries()?);
    }
    if root.0.len() == 1 && has("success") {
        return Err("it is Steam's refusal to show a wishlist. \
            Set “Game details” to Public in the profile's privacy settings, and save it again."
            .to_owned());
    }
    old_steam_wishlist(root)
}

/// Creates a row for each entry from its `keys`, then lets `finish` adjust the row.
fn read_entries(
    format: &'static str,
    entries: &[Node],
    keys: &[(&str, Field)],
    mut finish: impl FnMut(&Value, &mut Row),
) -> Result<Document, String> {
    let mut document = Document::new(format, Origin::Service);
    for (number, entry) in (1..).zip(entries) {
        let entry = entry.value(number)?;
        let mut row = Row::new(RowPosition::Entry(number));
        for (key, field) in keys {
            row.set(*field, &cell_text(&entry[key]));
        }
        finish(&entry, &mut row);
        document.push(row)?;
    }
    Ok(document)
}

fn any_has(entries: &[Node], key: &str) -> bool {
    let mut sample = entries.iter().take(SAMPLE_ROWS).filter_map(|it| it.value(0).ok());
    sample.any(|entry| entry.get(key).is_some())
}

fn tabshell_export(root: &Members) -> Result<Document, String> {
    let version: f64 = cell_text(&root.value("version")).parse().map_err(|_| NOT_A_WISHLIST)?;
    if version > JSON_VERSION as f64 {
        return Err(format!(
            "it was exported by a newer Tabshell (format {version}). Update Tabshell to import it."
        ));
    }
    let items = root.get("items").filter(|it| it.is_array()).ok_or(NOT_A_WISHLIST)?.entries()?;
    let mut document = Document::new("Tabshell JSON", Origin::Export);
    generic::read(&mut document, &List::of(items), &[])?;
    Ok(Document { columns: Vec::new(), ..document })
}

fn steam_wishlist(response: &Members) -> Result<Option<Document>, String> {
    let entries = match response.get("items") {
        Some(items) => items.entries()?,
        None if response.0.is_empty() => Vec::new(),
        None => return Ok(None),
    };
    if !entries.is_empty() && !any_has(&entries, "appid") {
        return Ok(None);
    }
    let keys =
        [("appid", Field::SteamAppId), ("priority", Field::Rank), ("date_added", Field::Added)];
    let mut document = read_entries("Steam wishlist", &entries, &keys, |_, _| ())?;
    if entries.is_empty() {
        document
            .add_notice("Steam listed no games: the wishlist is empty or the profile is private.");
    }
    Ok(Some(document))
}

/// Reads the wishlist in Steam's user data. The file's owned, followed and ignored games are not
/// imported.
fn steam_user_data(appids: &[Node]) -> Result<Document, String> {
    let mut document = read_entries("Steam user data", appids, &[], |appid, row| {
        row.set(Field::SteamAppId, &cell_text(appid));
    })?;
    if appids.is_empty() {
        document.add_notice("Steam listed no games. Save the page while you are signed in.");
    }
    Ok(document)
}

/// Reads Steam's old format. Its prices and tags are the store's and not the user's, so they are
/// ignored.
fn old_steam_wishlist(games: &Members) -> Result<Option<Document>, String> {
    let by_id = games.0.iter().filter(|(appid, _)| appid.parse::<u32>().is_ok());
    let sample: Vec<_> = by_id.map(|(_, game)| *game).take(SAMPLE_ROWS).collect();
    let has_any = |keys: &[&str]| keys.iter().any(|key| any_has(&sample, key));
    if !has_any(&["subs", "added", "priority", "type"]) || has_any(&["title", "status"]) {
        return Ok(None);
    }
    let keys = [("name", Field::Title), ("priority", Field::Rank), ("added", Field::Added)];
    let (appids, entries): (Vec<_>, Vec<_>) = games.0.iter().map(|(id, it)| (id, *it)).unzip();
    let mut appids = appids.into_iter();
    let with_id = |_: &Value, row: &mut Row| {
        row.set(Field::SteamAppId, appids.next().map_or("", String::as_str));
    };
    read_entries("Steam wishlist (old format)", &entries, &keys, with_id).map(Some)
}

fn gog_ids(flags: &Members) -> Result<Option<Document>, String> {
    let is_flag = |(id, flag): &(String, Node)| {
        id.parse::<u64>().is_ok()
            && flag.value(0).is_ok_and(|it| parse_flag(&cell_text(&it)).is_some())
    };
    if !flags.0.iter().all(is_flag) {
        return Ok(None);
    }
    let (ids, entries): (Vec<_>, Vec<_>) = flags.0.iter().map(|(id, it)| (id, *it)).unzip();
    let mut ids = ids.into_iter();
    let mut document = read_entries("GOG wishlist", &entries, &[], |flag, row| {
        row.set(Field::GogId, ids.next().map_or("", String::as_str));
        row.set(Field::WishlistFlag, &cell_text(flag));
    })?;
    document.add_notice("The file has only GOG's ids. Price checks with GOG fill in the titles.");
    Ok(Some(document))
}

fn gog_page(root: &Members, products: &[Node]) -> Result<Document, String> {
    let keys = [("id", Field::GogId), ("title", Field::Title), ("url", Field::Link)];
    let mut document = read_entries("GOG wishlist", products, &keys, |_, row| {
        if row.get(Field::Link).starts_with('/') {
            row.set(Field::Link, &format!("https://www.gog.com{}", row.get(Field::Link)));
        }
    })?;
    if let Some(pages @ 2..) = root.value("totalPages").as_u64() {
        document
            .add_notice(format!("This is one of {pages} pages. Save and import the others too."));
    }
    Ok(document)
}

/// Only clear amounts become targets: a desired price may be a rule such as `drop`, and a bare
/// whole number may be cents.
fn deku_deals(items: &[Node]) -> Result<Document, String> {
    let keys = [("name", Field::Title), ("link", Field::Link), ("added_at", Field::Added)];
    let mut left_out = 0;
    let mut document = read_entries("Deku Deals wishlist", items, &keys, |entry, row| {
        let desired = cell_text(&entry["desired_price"]);
        if is_price(&desired) || entry["desired_price"].is_f64() {
            row.set(Field::Target, &desired);
        } else if !desired.is_empty() {
            left_out += 1;
        }
    })?;
    if left_out > 0 {
        let games = format_count(left_out, "game");
        document.add_notice(format!(
            "The desired price of {games} is no clear amount, and is left out."
        ));
    }
    Ok(document)
}

/// Reads Augmented Steam and IsThereAnyDeal exports, which share their outer structure. `price` is
/// the price on the day of the export, and only `price_limit` is a target.
fn waitlist(entries: &[Node]) -> Result<Option<Document>, String> {
    let any_has = |key| any_has(entries, key);
    let format = if any_has("url") && any_has("gameid") {
        "Augmented Steam export"
    } else if entries.is_empty()
        || ["plain", "gameid", "price_limit", "cat"].into_iter().any(any_has)
    {
        "IsThereAnyDeal waitlist"
    } else {
        return Ok(None);
    };
    let keys = [
        ("title", Field::Title),
        ("url", Field::Link),
        ("note", Field::Notes),
        ("price_limit", Field::Target),
        ("added", Field::Added),
    ];
    let mut other_dates = Vec::new();
    let document = read_entries(format, entries, &keys, |entry, row| {
        let id = cell_text(&entry["gameid"][1]);
        if entry["gameid"][0] == "steam" && id.starts_with("app/") {
            row.set(Field::SteamAppId, &id);
        } else if row.get(Field::Title).is_empty() {
            row.set(Field::Title, &cell_text(&entry["plain"]));
        }
        if let Some(added) = entry.get("added_date") {
            row.set(Field::Added, &cell_text(added));
        }
        row.set(Field::Tags, &cell_text(&entry["cat"]["title"]));
        other_dates.push(cell_text(&entry["release_date"]));
    })?;
    Ok(Some(Document { other_dates, ..document }))
}
