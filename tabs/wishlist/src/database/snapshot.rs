//! The in-memory copy of the wishlist, and its incremental update from the database.

use jiff::Timestamp;
use rusqlite::{Connection, Row};
use std::sync::Arc;
use tab_contracts::title_key;

use super::Settings;
use super::rows::{QUOTE_COLUMNS, parse_column, read_quote, read_seen_offers};
use crate::model::{Item, ItemId, Priority, Release, StorePage, Wish};

/// The whole wishlist at one moment. Reading it never waits for a writer.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// Increases with every write, by any process.
    pub revision: i64,
    /// Sorted by id.
    pub items: Vec<Arc<Item>>,
    pub settings: Settings,
}

impl Snapshot {
    pub fn get(&self, id: ItemId) -> Option<&Arc<Item>> {
        let index = self.items.binary_search_by_key(&id, |item| item.id);
        Some(&self.items[index.ok()?])
    }

    /// The items in the user's own order.
    pub fn in_order(&self) -> Vec<&Item> {
        let mut items: Vec<&Item> = self.items.iter().map(Arc::as_ref).collect();
        items.sort_by_key(|item| item.position);
        items
    }

    /// Finds the item that is the same game as `wish`. Games with different Steam ids are
    /// different, even if they share a title.
    pub fn find_same_game(&self, wish: &Wish) -> Option<&Arc<Item>> {
        let key = title_key(&wish.title);
        let has_same_title = |item: &Item| !key.is_empty() && item.title_key == key;
        self.items
            .iter()
            .find(|item| item.wish.same_game_by_id(wish).unwrap_or_else(|| has_same_title(item)))
    }

    /// Returns a newer snapshot, or `None` if nothing has been written since this one.
    ///
    /// Only changed rows are read, so editing a long list stays fast. Call this inside a
    /// transaction.
    pub(super) fn updated(&self, db: &Connection) -> rusqlite::Result<Option<Self>> {
        let revision = read_revision(db)?;
        if revision == self.revision {
            return Ok(None);
        }
        let (changed, touched) = self.changes(db)?;
        let untouched = |item: &&Arc<Item>| touched.binary_search(&item.id).is_err();
        let mut items: Vec<_> = self.items.iter().filter(untouched).cloned().collect();
        items.extend(changed);
        // The items form two sorted runs, which the stable sort merges in linear time.
        items.sort_by_key(|item| item.id);
        Ok(Some(Self { revision, items, settings: Settings::read(db)? }))
    }

    /// Returns the added or changed items, and the ids of all added, changed or removed items.
    pub(super) fn changes(
        &self,
        db: &Connection,
    ) -> rusqlite::Result<(Vec<Arc<Item>>, Vec<ItemId>)> {
        let mut changed = Vec::new();
        let mut touched = Vec::new();
        let mut select = db.prepare_cached(
            "SELECT id, position, first_year, removed_at IS NOT NULL,
                    title, steam_appid, priority, target, currency, link, notes, tags, added, gog_id,
                    checked_at, cover, release_date, release, upcoming
             FROM items LEFT JOIN pages ON appid = steam_appid WHERE revision > ?",
        )?;
        let mut rows = select.query([self.revision])?;
        while let Some(row) = rows.next()? {
            touched.push(row.get(0)?);
            if !row.get(3)? {
                changed.push(Arc::new(read_item(row)?));
            }
        }
        changed.sort_unstable_by_key(|item| item.id);
        touched.sort_unstable();

        let mut select = db.prepare_cached(&format!(
            "SELECT {QUOTE_COLUMNS} FROM items JOIN quotes ON item = id WHERE revision > ? ORDER BY source"
        ))?;
        let mut rows = select.query([self.revision])?;
        while let Some(row) = rows.next()? {
            if let Ok(index) = changed.binary_search_by_key(&row.get(0)?, |item| item.id) {
                Arc::make_mut(&mut changed[index]).quotes.push(read_quote(row)?);
            }
        }
        read_seen_offers(db, self.revision, &mut changed)?;
        Ok((changed, touched))
    }
}

pub(super) fn read_revision(db: &Connection) -> rusqlite::Result<i64> {
    db.query_row("SELECT revision FROM state", [], |row| row.get(0))
}

fn read_item(row: &Row) -> rusqlite::Result<Item> {
    let tags: String = row.get(11)?;
    let wish = Wish {
        title: row.get(4)?,
        steam_appid: row.get(5)?,
        gog_id: row.get(13)?,
        priority: Priority::from_level(row.get(6)?).unwrap_or_default(),
        target: parse_column(row, 7)?,
        currency: parse_column(row, 8)?,
        link: row.get(9)?,
        notes: row.get(10)?,
        tags: tags.split_terminator(',').map(String::from).collect(),
        added: parse_column(row, 12)?.unwrap_or_default(),
    };
    Ok(Item {
        id: row.get(0)?,
        position: row.get(1)?,
        seen_offers: Vec::new(),
        page: read_page(row)?,
        title_key: title_key(&wish.title),
        search_key: tab_kit::text::SearchKey::new(&wish.name(), [&tags, &wish.notes]),
        wish,
        quotes: Vec::new(),
    })
}

fn read_page(row: &Row) -> rusqlite::Result<Option<Box<StorePage>>> {
    let Some(checked) = row.get(14)? else {
        return Ok(None);
    };
    let release = match row.get(17)? {
        Some(text) => Some(Release {
            date: parse_column(row, 16)?,
            text,
            is_upcoming: row.get(18)?,
            first_year: row.get(2)?,
        }),
        None => None,
    };
    let checked = Timestamp::from_second(checked).unwrap_or_default();
    Ok(Some(Box::new(StorePage { cover: row.get(15)?, release, checked })))
}
