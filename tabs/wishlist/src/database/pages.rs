//! Stores Steam page details and titles, and merges the duplicates that a new title reveals.

use jiff::Timestamp;
use rusqlite::params;
use std::collections::HashMap;

use super::Transaction;
use crate::error::Result;
use crate::model::{Availability, Item, ItemId, Release, SteamApp, Visibility, Wish};

impl Transaction<'_> {
    /// Stores page details, keeping the old value of any missing field, and renames the items that
    /// had Steam's old title. Returns the items that have just been released.
    pub fn record_pages(&self, apps: &[SteamApp], now: Timestamp) -> Result<Vec<ItemId>> {
        let mut items: HashMap<_, Option<&Item>> = apps.iter().map(|it| (it.appid, None)).collect();
        for item in &self.before.items {
            if let Some(slot) = item.wish.steam_appid.and_then(|appid| items.get_mut(&appid)) {
                *slot = Some(item);
                self.touch(item.id)?;
            }
        }
        let mut released = Vec::new();
        for app in apps {
            let item = items[&app.appid];
            let was_upcoming = item.is_some_and(Item::is_upcoming);
            let is_out = app.release.as_ref().is_some_and(|it| !it.is_upcoming);
            // A game that cannot be seen from the user's country has not come out there.
            let is_locked = was_upcoming && is_out && app.visibility == Visibility::Hidden;
            let release = if is_locked { None } else { app.release.as_ref() };
            self.save_page(app, release, now)?;
            let is_renamed = self.save_title(app)?;
            let Some(item) = item else { continue };
            if is_renamed || (release.is_some() && item.release_years(now).is_empty()) {
                // These answers are not asked for again, and came of a search that knew less.
                self.delete_title_matches(item, |quote| {
                    quote.store_id.is_some() || quote.availability == Availability::NotSold
                })?;
            }
            if was_upcoming && is_out && !is_locked && self.claim_release(app.appid)? {
                released.push(item.id);
            }
        }
        Ok(released)
    }

    fn save_page(&self, app: &SteamApp, release: Option<&Release>, now: Timestamp) -> Result<()> {
        let mut upsert = self.db.prepare_cached(
            "INSERT INTO pages (appid, checked_at, cover, release_date, release, upcoming, first_year)
             VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
                 checked_at = iif(excluded.checked_at, excluded.checked_at, checked_at),
                 cover = coalesce(excluded.cover, cover),
                 release_date = iif(excluded.release IS NULL, release_date, excluded.release_date),
                 first_year = iif(excluded.release IS NULL, first_year, excluded.first_year),
                 release = coalesce(excluded.release, release),
                 upcoming = coalesce(excluded.upcoming, upcoming)",
        )?;
        upsert.execute(params![
            app.appid,
            // The page stays due until Steam has answered in full.
            if app.visibility == Visibility::Unanswered { 0 } else { now.as_second() },
            app.cover,
            release.and_then(|it| it.date).map(|date| date.to_string()),
            release.map(|it| &it.text),
            release.map(|it| it.is_upcoming),
            release.and_then(|it| it.first_year),
        ])?;
        Ok(())
    }

    /// Stores Steam's title. A wish that had the previous one follows it, and one that the user has
    /// named differently does not. Returns whether a wish was renamed.
    fn save_title(&self, app: &SteamApp) -> Result<bool> {
        let Some(title) = app.title.clone() else { return Ok(false) };
        let Ok(Wish { title, .. }) = (Wish { title, ..Wish::default() }).normalized() else {
            return Ok(false);
        };
        let mut select = self.db.prepare_cached("SELECT steam_title FROM pages WHERE appid = ?")?;
        let old: Option<String> = select.query_row([app.appid], |row| row.get(0))?;
        if title.is_empty() || old.as_ref() == Some(&title) {
            return Ok(false);
        }
        let mut update =
            self.db.prepare_cached("UPDATE pages SET steam_title = ? WHERE appid = ?")?;
        update.execute(params![title, app.appid])?;
        let Some(old) = old else { return Ok(false) };
        let renamed = self.db.execute(
            "UPDATE items SET title = ?, revision = ? WHERE steam_appid = ? AND title = ?",
            params![title, self.revision(), app.appid, old],
        )?;
        Ok(renamed > 0)
    }

    /// Marks the stored release as announced. Returns false if it was already, as when Steam's
    /// replies go back and forth.
    fn claim_release(&self, appid: u32) -> Result<bool> {
        let changed = self.db.execute(
            "UPDATE pages SET announced_date = release_date
             WHERE appid = ? AND announced_date IS NOT release_date",
            [appid],
        )?;
        Ok(changed > 0)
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
