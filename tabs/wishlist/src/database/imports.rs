//! Records what each import changed, and undoes the latest.
//!
//! The games that an import adds have consecutive ids, so only that range is stored. The wish as it
//! was imported is copied when such a game is first changed. A game that an import updates is
//! stored as it was before and after.

use jiff::{SignedDuration, Timestamp};
use rusqlite::types::Type;
use rusqlite::{Connection, OptionalExtension as _, Row, params};
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::{Database, Settings, Transaction};
use crate::error::{Error, Result};
use crate::model::{Identity, Item, ItemId, Wish};
use crate::text::{format_number, quoted};

/// How long an import can be undone.
const RETENTION: SignedDuration = SignedDuration::from_hours(30 * 24);
/// How many imports can be undone, one after the other.
const MAX_IMPORTS: i64 = 10;

/// An import that can be undone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PastImport {
    id: i64,
    pub name: String,
    pub time: Timestamp,
    /// The ids of the games that it added.
    added: std::ops::RangeInclusive<ItemId>,
    /// The Steam account that it began to follow.
    followed: Option<String>,
}

/// What undoing an import did.
#[derive(Debug, Default)]
pub struct UndoneImport {
    pub name: String,
    /// The games that the import had added.
    pub removed: Vec<Arc<Item>>,
    /// How many games got their earlier values back.
    pub restored: usize,
    /// The games that the import had added, and that stay because they were changed afterwards.
    pub kept: Vec<Arc<Item>>,
    pub stopped_following: bool,
}

impl fmt::Display for UndoneImport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = quoted(&self.name);
        let [removed, restored] = [self.removed.len(), self.restored].map(format_number);
        write!(f, "Undid the import of {name}: {removed} removed, {restored} restored.")?;
        if !self.kept.is_empty() {
            write!(f, " Kept {} that you have edited since.", format_number(self.kept.len()))?;
        }
        if self.stopped_following {
            write!(f, " The Steam wishlist is no longer followed.")?;
        }
        Ok(())
    }
}

/// A row of `import_changes`. `before` is missing for a game that the import added, and `after` for
/// one that it merged into another.
struct Change {
    before: Option<Wish>,
    after: Option<Wish>,
}

impl Database {
    /// The import that [`Transaction::undo_import`] would undo.
    pub fn last_import(&self, now: Timestamp) -> Result<Option<PastImport>> {
        read_last_import(self.db.lock().connection(), now)
    }
}

fn read_last_import(db: &Connection, now: Timestamp) -> Result<Option<PastImport>> {
    let found = db.query_row(
        "SELECT id, name, imported_at, first_item, last_item, followed FROM imports
         WHERE imported_at >= ? ORDER BY id DESC",
        [now.as_second() - RETENTION.as_secs()],
        |row| {
            Ok(PastImport {
                id: row.get(0)?,
                name: row.get(1)?,
                time: Timestamp::from_second(row.get(2)?).unwrap_or_default(),
                added: row.get(3)?..=row.get(4)?,
                followed: row.get(5)?,
            })
        },
    );
    Ok(found.optional()?)
}

fn followed_account(settings: &Settings) -> Option<String> {
    Some(settings.followed.as_ref()?.account.to_string())
}

impl Transaction<'_> {
    /// Records an import: the changes that this transaction has made so far, and the games that
    /// `append` adds. An import that changes nothing leaves no record.
    pub fn record_import(
        &self,
        name: &str,
        now: Timestamp,
        append: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let (changed, touched) = self.before.changes(self.db)?;
        let changed: HashMap<_, _> = changed.iter().map(|item| (item.id, &item.wish)).collect();
        let earlier = touched.iter().filter_map(|id| self.before.get(*id));
        let updated: Vec<_> = earlier.filter(|it| changed.get(&it.id) != Some(&&it.wish)).collect();
        let highest_id = || -> Result<ItemId> {
            Ok(self.db.query_row("SELECT coalesce(max(id), 0) FROM items", [], |row| row.get(0))?)
        };
        let first_item = highest_id()? + 1;
        append()?;
        let last_item = highest_id()?;
        let mut followed = followed_account(&Settings::read(self.db)?);
        followed
            .take_if(|account| Some(&*account) == followed_account(&self.before.settings).as_ref());
        if last_item < first_item && updated.is_empty() && followed.is_none() {
            return Ok(());
        }
        self.db.execute(
            "INSERT INTO imports (name, imported_at, first_item, last_item, followed) VALUES (?, ?, ?, ?, ?)",
            params![name, now.as_second(), first_item, last_item, followed],
        )?;
        let import = self.db.last_insert_rowid();
        let mut insert = self.db.prepare("INSERT INTO import_changes VALUES (?, ?, ?, ?)")?;
        for item in updated {
            let after = changed.get(&item.id).copied().map(to_json).transpose()?;
            insert.execute(params![import, item.id, to_json(&item.wish)?, after])?;
        }
        self.db.execute(
            "DELETE FROM imports WHERE imported_at < ?
             OR id NOT IN (SELECT id FROM imports ORDER BY id DESC LIMIT ?)",
            [now.as_second() - RETENTION.as_secs(), MAX_IMPORTS],
        )?;
        Ok(())
    }

    /// Keeps the wish that an import added, before it is overwritten for the first time.
    pub(super) fn keep_imported_wish(&self, id: ItemId, wish: &Wish) -> Result<()> {
        let mut insert = self.db.prepare_cached(
            "INSERT OR IGNORE INTO import_changes
             SELECT id, ?1, NULL, ?2 FROM imports WHERE ?1 BETWEEN first_item AND last_item",
        )?;
        insert.execute(params![id, to_json(wish)?])?;
        Ok(())
    }

    /// Undoes `import`, which must still be the latest. Whatever was changed after it stays.
    pub fn undo_import(&self, import: &PastImport, now: Timestamp) -> Result<UndoneImport> {
        if read_last_import(self.db, now)?.as_ref() != Some(import) {
            let message = "That import is no longer the latest one, so nothing was undone.";
            return Err(Error::Invalid(message.to_owned()));
        }
        let changes = self.read_changes(import)?;
        self.db.execute("DELETE FROM imports WHERE id = ?", [import.id])?;
        let mut undone = UndoneImport { name: import.name.clone(), ..UndoneImport::default() };
        for item in self.before.items.iter().filter(|item| import.added.contains(&item.id)) {
            let imported = changes.get(&item.id).and_then(|change| change.after.as_ref());
            let is_edited = imported.is_some_and(|imported| is_edited(item, imported));
            if is_edited { &mut undone.kept } else { &mut undone.removed }.push(item.clone());
        }
        self.remove(&undone.removed, now)?;
        undone.restored = self.restore_merged(&changes)? + self.revert_updates(&changes)?;
        undone.stopped_following =
            import.followed.is_some() && import.followed == followed_account(&self.before.settings);
        if undone.stopped_following {
            self.change_settings(|settings| settings.followed = None)?;
        }
        Ok(undone)
    }

    fn read_changes(&self, import: &PastImport) -> Result<HashMap<ItemId, Change>> {
        let mut select = self
            .db
            .prepare("SELECT item, old_wish, new_wish FROM import_changes WHERE import = ?")?;
        let rows = select.query_map([import.id], |row| {
            Ok((row.get(0)?, Change { before: read_wish(row, 1)?, after: read_wish(row, 2)? }))
        })?;
        Ok(rows.collect::<Result<_, _>>()?)
    }

    /// Returns how many games were changed back.
    fn revert_updates(&self, changes: &HashMap<ItemId, Change>) -> Result<usize> {
        let mut count = 0;
        for item in &self.before.items {
            if let Some(Change { before: Some(before), after: Some(after) }) = changes.get(&item.id)
                && let Ok(wish) = reverted(&item.wish, before, after).normalized()
                && wish != item.wish
            {
                self.replace(item.id, &wish)?;
                count += 1;
            }
        }
        Ok(count)
    }

    /// Brings back the games that had only an id, and that the import merged into a game of the
    /// same title. Returns how many there were.
    fn restore_merged(&self, changes: &HashMap<ItemId, Change>) -> Result<usize> {
        let ids =
            |wish: &Wish| wish.steam_appid.map(Identity::Steam).or(wish.gog_id.map(Identity::Gog));
        let updated = self.before.items.iter().filter(|item| changes.contains_key(&item.id));
        let by_store_id: HashMap<_, _> =
            updated.filter_map(|item| Some((ids(&item.wish)?, item.id))).collect();
        let mut count = 0;
        for (id, change) in changes {
            if let Change { before: Some(wish), after: None } = change
                && let Some(merged_into) = ids(wish).and_then(|it| by_store_id.get(&it))
            {
                self.set(*id, "removed_at", None)?;
                self.db.execute("UPDATE history SET item = ? WHERE item = ?", [id, merged_into])?;
                count += 1;
            }
        }
        Ok(count)
    }
}

/// Whether a game has changed since it was imported, other than by a title that a store supplied.
fn is_edited(item: &Item, imported: &Wish) -> bool {
    let has_store_title = imported.title.is_empty();
    let title = if has_store_title { &item.wish.title } else { &imported.title };
    item.wish != Wish { title: title.clone(), ..imported.clone() }
}

/// Gives each field its value from `before`, unless it has changed since `after`.
fn reverted(current: &Wish, before: &Wish, after: &Wish) -> Wish {
    fn pick<T: PartialEq>(wishes: [&Wish; 3], field: impl Fn(&Wish) -> T) -> T {
        let [current, before, after] = wishes.map(field);
        if current == after { before } else { current }
    }
    let wishes = [current, before, after];
    let (target, currency) = pick(wishes, |it| (it.target, it.currency));
    let is_imported = |tag: &&String| after.tags.contains(tag) && !before.tags.contains(tag);
    Wish {
        title: pick(wishes, |it| it.title.clone()),
        steam_appid: pick(wishes, |it| it.steam_appid),
        gog_id: pick(wishes, |it| it.gog_id),
        priority: pick(wishes, |it| it.priority),
        target,
        currency,
        link: pick(wishes, |it| it.link.clone()),
        notes: pick(wishes, |it| it.notes.clone()),
        tags: current.tags.iter().filter(|tag| !is_imported(tag)).cloned().collect(),
        added: pick(wishes, |it| it.added),
    }
}

fn to_json(wish: &Wish) -> rusqlite::Result<String> {
    serde_json::to_string(wish)
        .map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))
}

fn read_wish(row: &Row, column: usize) -> rusqlite::Result<Option<Wish>> {
    let json = row.get_ref(column)?.as_str_or_null()?;
    json.map(serde_json::from_str).transpose().map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.into())
    })
}
