//! Stores Steam page details and titles, and merges the duplicates that a new title reveals.

use jiff::Timestamp;
use rusqlite::params;
use std::collections::HashMap;

use super::Transaction;
use crate::error::Result;
use crate::model::{Item, ItemId, SteamApp, Wish};

impl Transaction<'_> {
    /// Stores page details, keeping the old value of any missing field. Returns the items that have
    /// just been released.
    pub fn record_pages(&self, apps: &[SteamApp], checked: Timestamp) -> Result<Vec<ItemId>> {
        let mut upsert = self.db.prepare_cached(
            "INSERT INTO pages (appid, checked_at, cover, release_date, release, upcoming)
             VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
                 checked_at = excluded.checked_at,
                 cover = coalesce(excluded.cover, cover),
                 release_date = iif(excluded.release IS NULL, release_date, excluded.release_date),
                 release = coalesce(excluded.release, release),
                 upcoming = coalesce(excluded.upcoming, upcoming)",
        )?;
        for app in apps {
            let release = app.release.as_ref();
            upsert.execute(params![
                app.appid,
                checked.as_second(),
                app.cover,
                release.and_then(|it| it.date).map(|date| date.to_string()),
                release.map(|it| &it.text),
                release.map(|it| it.is_upcoming),
            ])?;
        }
        let apps: HashMap<_, _> = apps.iter().map(|app| (app.appid, app)).collect();
        let mut released = Vec::new();
        for item in &self.before.items {
            if let Some(app) = item.wish.steam_appid.and_then(|appid| apps.get(&appid)) {
                self.touch(item.id)?;
                if item.is_upcoming() && app.release.as_ref().is_some_and(|it| !it.is_upcoming) {
                    released.push(item.id);
                }
            }
        }
        Ok(released)
    }

    /// Gives titles to items that have only an id.
    pub fn fill_titles(&self, titles: Vec<(ItemId, String)>, now: Timestamp) -> Result<()> {
        let titled = |(id, title)| {
            let item = self.before.get(id).filter(|item| item.wish.title.is_empty())?;
            Some((id, Wish { title, ..item.wish.clone() }.normalized().ok()?))
        };
        self.replace_untitled(titles.into_iter().filter_map(titled).collect(), now)
    }

    /// Overwrites items that had no title. If the new title is already on the list, the two items
    /// are merged.
    pub fn replace_untitled(&self, titled: Vec<(ItemId, Wish)>, now: Timestamp) -> Result<()> {
        if titled.is_empty() {
            return Ok(());
        }
        let mut same_title = HashMap::<_, Vec<&Item>>::new();
        for item in self.before.items.iter().filter(|item| !item.title_key.is_empty()) {
            same_title.entry(item.title_key.as_str()).or_default().push(item);
        }
        for (id, titled) in titled {
            let key = tab_contracts::title_key(&titled.title);
            let duplicate = same_title.get_mut(key.as_str()).and_then(|same_title| {
                let may_be_same_game = |it: &&Item| it.wish.same_game_by_id(&titled) != Some(false);
                Some(same_title.remove(same_title.iter().position(may_be_same_game)?))
            });
            match duplicate
                .map(|duplicate| (duplicate, duplicate.wish.merged_with(&titled).normalized()))
            {
                Some((duplicate, Ok(joined))) => {
                    self.replace(duplicate.id, &joined)?;
                    self.transfer_prices(self.item(id)?, duplicate)?;
                    self.set(id, "removed_at", Some(now.as_second()))?;
                }
                _ => self.replace(id, &titled)?,
            }
        }
        Ok(())
    }
}
