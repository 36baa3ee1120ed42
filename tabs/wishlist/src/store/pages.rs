//! What the stores say of a game besides its price, and the twins that a title brings to light.

use jiff::Timestamp;
use rusqlite::params;
use std::collections::HashMap;

use super::Edit;
use crate::error::Result;
use crate::model::{Item, ItemId, SteamApp, Wish};

impl Edit<'_> {
    /// Stores Steam's answers. What one leaves out stays. Returns the items that have come out.
    pub fn record_pages(&self, apps: &[SteamApp], checked: Timestamp) -> Result<Vec<ItemId>> {
        let mut upsert = self.db.prepare_cached(
            "INSERT INTO pages VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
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
            Some((id, Wish { title, ..item.wish.clone() }.cleaned().ok()?))
        };
        self.replace_untitled(titles.into_iter().filter_map(titled).collect(), now)
    }

    /// Overwrites items that had no title. One whose title is on the list already joins that wish.
    pub fn replace_untitled(&self, titled: Vec<(ItemId, Wish)>, now: Timestamp) -> Result<()> {
        if titled.is_empty() {
            return Ok(());
        }
        let mut namesakes = HashMap::<_, Vec<&Item>>::new();
        for item in self.before.items.iter().filter(|item| !item.key.is_empty()) {
            namesakes.entry(item.key.as_str()).or_default().push(item);
        }
        for (id, titled) in titled {
            let key = tab_contracts::title_key(&titled.title);
            let twin = namesakes.get_mut(key.as_str()).and_then(|namesakes| {
                let may_be = |it: &&Item| it.wish.has_ids_of(&titled) != Some(false);
                Some(namesakes.remove(namesakes.iter().position(may_be)?))
            });
            match twin.map(|twin| (twin, twin.wish.joined(&titled).cleaned())) {
                Some((twin, Ok(joined))) => {
                    self.replace(twin.id, &joined)?;
                    self.hand_over_prices(self.item(id)?, twin)?;
                    self.set(id, "removed_at", Some(now.as_second()))?;
                }
                _ => self.replace(id, &titled)?,
            }
        }
        Ok(())
    }
}
