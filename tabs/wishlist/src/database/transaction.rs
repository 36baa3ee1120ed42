//! The changes that one transaction can make to the list.

use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, params};
use std::collections::HashSet;
use std::sync::Arc;
use tab_contracts::title_key;

use super::Snapshot;
use crate::error::{Error, Result};
use crate::model::{Item, ItemId, MAX_ITEMS, SteamProfile, Wish};
use crate::text::format_number;

/// The gap between neighbouring positions, so that a move usually rewrites only one row.
const POSITION_GAP: i64 = 1 << 16;
/// How long a removed item and its price history stay in the file, for undo.
const REMOVED_RETENTION: SignedDuration = SignedDuration::from_hours(30 * 24);

/// An open transaction.
pub struct Transaction<'a> {
    pub(super) db: &'a Connection,
    /// The wishlist at the start of the transaction, including all writes by other processes.
    pub before: &'a Snapshot,
}

/// Which side of another item an item moves to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Before,
    After,
}

/// Fails if `games` is more than a wishlist can hold.
pub fn check_capacity(games: usize) -> Result<()> {
    if games <= MAX_ITEMS {
        return Ok(());
    }
    let most = format_number(MAX_ITEMS);
    Err(Error::Invalid(format!("A wishlist holds at most {most} games. Remove some first.")))
}

impl Transaction<'_> {
    /// The revision that is stored in every row that this transaction writes.
    pub(super) fn revision(&self) -> i64 {
        self.before.revision + 1
    }

    pub fn item(&self, id: ItemId) -> Result<&Item> {
        Ok(self.before.get(id).ok_or(Error::Gone)?)
    }

    /// Adds a game at the end of the list, unless it is there already.
    pub fn add(&self, wish: Wish) -> Result<ItemId> {
        let wish = wish.normalized().map_err(Error::Invalid)?;
        if SteamProfile::parse(&wish.title).is_some() {
            let advice = "That is a Steam profile, not a game. Import it to get its wishlist.";
            return Err(Error::Invalid(advice.to_owned()));
        }
        if let Some(same) = self.before.find_same_game(&wish) {
            return Err(Error::Duplicate(same.wish.name().into()));
        }
        self.append(std::iter::once(&wish), || Ok(()))?;
        Ok(self.db.last_insert_rowid())
    }

    /// Adds the games in `other` that are not on this list. Returns how many were added.
    pub fn add_missing(&self, other: &Snapshot) -> Result<usize> {
        let present: HashSet<_> = self.before.items.iter().map(|it| it.identity()).collect();
        let mut missing = other.in_order();
        missing.retain(|item| !present.contains(&item.identity()));
        self.append(missing.iter().map(|item| &item.wish), || Ok(()))?;
        Ok(missing.len())
    }

    /// Adds normalized wishes at the end of the list, and calls `on_added` after each one.
    pub fn append<'w>(
        &self,
        wishes: impl Iterator<Item = &'w Wish>,
        mut on_added: impl FnMut() -> Result<()>,
    ) -> Result<()> {
        let positions = self.before.items.iter().map(|item| item.position);
        let mut position = positions.max().unwrap_or(0);
        let mut insert = self.db.prepare_cached(
            "INSERT INTO items (revision, position, title, steam_appid, priority, target, currency, link, notes, tags, added, gog_id)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)",
        )?;
        for (count, wish) in (self.before.items.len()..).zip(wishes) {
            check_capacity(count + 1)?;
            position += POSITION_GAP;
            self.write_wish(&mut insert, position, wish)?;
            on_added()?;
        }
        Ok(())
    }

    /// Saves the user's edit, unless that would make the item a duplicate of another.
    pub fn update(&self, id: ItemId, wish: Wish) -> Result<()> {
        let wish = wish.normalized().map_err(Error::Invalid)?;
        let old = &self.item(id)?.wish;
        if (&old.title, old.steam_appid) != (&wish.title, wish.steam_appid) {
            let mut others = self.before.clone();
            others.items.retain(|item| item.id != id);
            if let Some(same) = others.find_same_game(&wish) {
                return Err(Error::Duplicate(same.wish.name().into()));
            }
        }
        self.replace(id, &wish)
    }

    /// Overwrites an item with a normalized wish.
    pub fn replace(&self, id: ItemId, wish: &Wish) -> Result<()> {
        let old = &self.item(id)?.wish;
        let mut update = self.db.prepare_cached(
            "UPDATE items SET revision = ?1, title = ?3, steam_appid = ?4, priority = ?5, target = ?6,
                 currency = ?7, link = ?8, notes = ?9, tags = ?10, added = ?11, gog_id = ?12 WHERE id = ?2",
        )?;
        self.write_wish(&mut update, id, wish)?;
        let other_game = match old.steam_appid.or(old.gog_id) {
            Some(_) => old.same_game_by_id(wish) != Some(true),
            None => title_key(&old.title) != title_key(&wish.title),
        };
        if other_game {
            self.delete_prices(id)?;
        } else if old.steam_appid.is_none() && wish.steam_appid.is_some() {
            // The Steam page may show that the title meant another game of that name.
            self.delete_title_matches(self.item(id)?, |_| true)?;
        }
        Ok(())
    }

    fn write_wish(
        &self,
        sql: &mut rusqlite::Statement,
        position_or_id: i64,
        wish: &Wish,
    ) -> Result<()> {
        sql.execute(params![
            self.revision(),
            position_or_id,
            wish.title,
            wish.steam_appid,
            wish.priority as u8,
            wish.target.map(|target| target.to_string()),
            wish.currency.map(|currency| currency.code()),
            wish.link,
            wish.notes,
            wish.tags.join(","),
            wish.added.to_string(),
            wish.gog_id,
        ])?;
        Ok(())
    }

    /// Marks items as removed. [`Self::restore`] undoes this.
    pub fn remove(&self, items: &[Arc<Item>], now: Timestamp) -> Result<()> {
        let expired = now.as_second() - REMOVED_RETENTION.as_secs();
        self.db.execute("DELETE FROM items WHERE removed_at < ?", [expired])?;
        items.iter().try_for_each(|item| self.set(item.id, "removed_at", Some(now.as_second())))
    }

    /// Puts removed items back in their positions, with their price history. Skips games that have
    /// since been added again. Returns the ids of the restored items.
    pub fn restore(&self, items: &[Arc<Item>]) -> Result<Vec<ItemId>> {
        let present: HashSet<_> = self.before.items.iter().map(|it| it.identity()).collect();
        let absent = items.iter().filter(|it| !present.contains(&it.identity()));
        absent.map(|item| self.set(item.id, "removed_at", None).map(|()| item.id)).collect()
    }

    /// Moves an item next to another in the user's order.
    pub fn move_beside(&self, id: ItemId, side: Side, anchor: ItemId) -> Result<()> {
        let moved = self.item(id)?;
        let mut order = self.before.in_order();
        order.retain(|item| item.id != id);
        let Some(index) = order.iter().position(|item| item.id == anchor) else {
            return if id == anchor { Ok(()) } else { Err(Error::Gone) };
        };
        let index = index + usize::from(side == Side::After);
        let (low, high) = match (order[..index].last(), order.get(index)) {
            (Some(low), Some(high)) => (low.position, high.position),
            (Some(last), None) => (last.position, last.position + 2 * POSITION_GAP),
            (None, _) => (order[0].position - 2 * POSITION_GAP, order[0].position),
        };
        if high - low > 1 {
            return self.set(id, "position", Some(low.midpoint(high)));
        }
        // The neighbours have no gap between them, so renumber the whole list.
        order.insert(index, moved);
        (1..)
            .zip(order)
            .try_for_each(|(place, item)| self.set(item.id, "position", Some(place * POSITION_GAP)))
    }

    /// Marks an item as changed, so that snapshots reload it with its quotes and its page.
    pub(super) fn touch(&self, id: ItemId) -> Result<()> {
        let mut update = self.db.prepare_cached("UPDATE items SET revision = ? WHERE id = ?")?;
        update.execute([self.revision(), id])?;
        Ok(())
    }

    pub(super) fn set(&self, id: ItemId, column: &'static str, value: Option<i64>) -> Result<()> {
        let sql = format!("UPDATE items SET {column} = ?, revision = ? WHERE id = ?");
        let mut update = self.db.prepare_cached(&sql)?;
        match update.execute(params![value, self.revision(), id])? {
            0 => Err(Error::Gone),
            _ => Ok(()),
        }
    }
}
