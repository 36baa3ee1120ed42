//! The wishlist in memory, and how it catches up with the database.

use jiff::Timestamp;
use rusqlite::types::Type;
use rusqlite::{Connection, Row};
use std::str::FromStr;
use std::sync::Arc;
use tab_contracts::title_key;

use super::Settings;
use super::quotes::{ALERTED, QUOTE_COLUMNS, read_quote};
use crate::model::{Item, ItemId, Page, Priority, Release, Wish};

/// The whole wishlist at one moment. Reading it never waits for a writer.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// Grows with every write, by any process.
    pub revision: i64,
    /// By ascending id.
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

    /// The item that is the same game as `wish`. Two games with different Steam ids may share a title.
    pub fn same_game(&self, wish: &Wish) -> Option<&Arc<Item>> {
        let key = title_key(&wish.title);
        let is_namesake = |item: &Item| !key.is_empty() && item.key == key;
        self.items
            .iter()
            .find(|item| item.wish.has_ids_of(wish).unwrap_or_else(|| is_namesake(item)))
    }

    /// Reads only the rows written since this snapshot, so an edit to a long list stays quick.
    /// `None` when there are none. Call it inside a transaction.
    pub(super) fn caught_up(&self, db: &Connection) -> rusqlite::Result<Option<Self>> {
        let revision = revision_of(db)?;
        if revision == self.revision {
            return Ok(None);
        }
        let (changed, touched) = self.changes(db)?;
        let untouched = |item: &&Arc<Item>| touched.binary_search(&item.id).is_err();
        let mut items: Vec<_> = self.items.iter().filter(untouched).cloned().collect();
        items.extend(changed.into_iter().map(Arc::new));
        // Two sorted runs, which the stable sort merges in linear time.
        items.sort_by_key(|item| item.id);
        Ok(Some(Self { revision, items, settings: Settings::read(db)? }))
    }

    /// The items that were added or changed, and their ids together with those of removed items.
    fn changes(&self, db: &Connection) -> rusqlite::Result<(Vec<Item>, Vec<ItemId>)> {
        let (mut changed, mut touched) = (Vec::new(), Vec::new());
        let mut select = db.prepare_cached(
            "SELECT id, position, alerted, removed_at IS NOT NULL,
                    title, steam_appid, priority, target, currency, link, notes, tags, added, gog_id,
                    checked_at, cover, release_date, release, upcoming
             FROM items LEFT JOIN pages ON appid = steam_appid WHERE revision > ?",
        )?;
        let mut rows = select.query([self.revision])?;
        while let Some(row) = rows.next()? {
            touched.push(row.get(0)?);
            if !row.get(3)? {
                changed.push(read_item(row)?);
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
                changed[index].quotes.push(read_quote(row)?);
            }
        }
        Ok((changed, touched))
    }
}

pub(super) fn revision_of(db: &Connection) -> rusqlite::Result<i64> {
    db.query_row("SELECT revision FROM state", [], |row| row.get(0))
}

fn read_item(row: &Row) -> rusqlite::Result<Item> {
    let (alerted, tags): (i64, String) = (row.get(2)?, row.get(11)?);
    let wish = Wish {
        title: row.get(4)?,
        steam_appid: row.get(5)?,
        gog_id: row.get(13)?,
        priority: Priority::from_level(row.get(6)?).unwrap_or_default(),
        target: parsed(row, 7)?,
        currency: parsed(row, 8)?,
        link: row.get(9)?,
        notes: row.get(10)?,
        tags: tags.split_terminator(',').map(String::from).collect(),
        added: parsed(row, 12)?.unwrap_or_default(),
    };
    Ok(Item {
        id: row.get(0)?,
        position: row.get(1)?,
        alerted: (1..).zip(ALERTED).find(|(code, _)| *code == alerted).map(|(_, deal)| deal),
        page: read_page(row)?,
        key: title_key(&wish.title),
        details_key: title_key(&format!("{tags} {}", wish.notes)),
        wish,
        quotes: Vec::new(),
    })
}

fn read_page(row: &Row) -> rusqlite::Result<Option<Box<Page>>> {
    let Some(checked) = row.get(14)? else {
        return Ok(None);
    };
    let release = match row.get(17)? {
        Some(text) => Some(Release { date: parsed(row, 16)?, text, is_upcoming: row.get(18)? }),
        None => None,
    };
    let checked = Timestamp::from_second(checked).unwrap_or_default();
    Ok(Some(Box::new(Page { cover: row.get(15)?, release, checked })))
}

/// Reads a column that holds a value as text.
pub(super) fn parsed<T>(row: &Row, column: usize) -> rusqlite::Result<Option<T>>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static>,
{
    let text = row.get_ref(column)?.as_str_or_null()?;
    text.map(str::parse).transpose().map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, Box::new(error))
    })
}
