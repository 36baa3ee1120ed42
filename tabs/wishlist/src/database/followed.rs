//! Tracks the games of the followed Steam wishlist, including those that have left it.
//!
//! Steam sometimes leaves games out of a reply. Such a game returns with its old date, whereas one
//! that the user has wished for again has a later date.

use jiff::Timestamp;
use rusqlite::params;
use std::collections::{HashMap, HashSet};

use super::{Database, Transaction};
use crate::error::{Error, Result};
use crate::model::{ItemId, SteamWish};

/// A reply that lacks over half of the games is doubted if it lacks more than this many.
const PLAUSIBLE_LOSS: usize = 5;

/// Whether the latest reply had a game. The numbers are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Presence {
    Listed = 0,
    /// A doubtful reply lacked it, so it stays until the next reply lacks it too.
    Missing = 1,
    Left = 2,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct FollowedApp {
    /// The Unix time at which it was added on Steam.
    added: Option<i64>,
    presence: Presence,
    /// The item that was removed because the game left.
    removed_item: Option<ItemId>,
}

impl Transaction<'_> {
    /// Starts following an account's wishlist, whose games have just been imported.
    pub fn start_following(&self, account: u64, wishes: &[SteamWish]) -> Result<()> {
        if self.before.settings.followed.as_ref().is_none_or(|it| it.account != account) {
            self.db.execute("DELETE FROM followed", [])?;
        }
        wishes.iter().try_for_each(|wish| self.save_followed(wish.appid, listed(wish, None)))
    }

    /// Removes the games that have left the followed wishlist, and puts back those that have
    /// returned. Returns the wishes that are new.
    pub fn apply_followed<'w>(
        &self,
        wishes: &'w [SteamWish],
        last_sync: Timestamp,
        now: Timestamp,
    ) -> Result<Vec<&'w SteamWish>> {
        let mut known = self.followed_apps()?;
        let items = self.before.items.iter();
        let items: HashMap<_, _> =
            items.filter_map(|it| Some((it.wish.steam_appid?, it))).collect();
        let mut in_reply = HashSet::new();
        let mut new = Vec::new();
        for wish in wishes.iter().filter(|wish| in_reply.insert(wish.appid)) {
            let earlier = known.remove(&wish.appid);
            let is_new = match earlier {
                None => true,
                Some(app) if app.presence == Presence::Listed => false,
                Some(_) if items.contains_key(&wish.appid) => false,
                Some(FollowedApp { removed_item: Some(id), .. }) => !self.put_back(id)?,
                Some(app) => app.added.is_some_and(|added| wish.added > added),
            };
            if is_new {
                new.push(wish);
            }
            let app = listed(wish, earlier);
            if earlier != Some(app) {
                self.save_followed(wish.appid, app)?;
            }
        }

        known.retain(|_, app| app.presence != Presence::Left);
        let is_doubtful = wishes.is_empty() || known.len() > in_reply.len().max(PLAUSIBLE_LOSS);
        let mut removed = Vec::new();
        for (appid, mut app) in known {
            // Older formats stored no date, but it cannot be after the game was last listed.
            app.added = app.added.or(Some(last_sync.as_second()));
            if is_doubtful && app.presence == Presence::Listed {
                app.presence = Presence::Missing;
            } else {
                app.presence = Presence::Left;
                if let Some(item) = items.get(&appid).filter(|it| it.wish.has_no_user_data()) {
                    app.removed_item = Some(item.id);
                    removed.push((*item).clone());
                }
            }
            self.save_followed(appid, app)?;
        }
        self.remove(&removed, now)?;
        Ok(new)
    }

    /// Undoes an item's removal. Returns false if the item has been erased since.
    fn put_back(&self, id: ItemId) -> Result<bool> {
        match self.set(id, "removed_at", None) {
            Err(Error::Gone) => Ok(false),
            result => result.map(|()| true),
        }
    }

    fn followed_apps(&self) -> Result<HashMap<u32, FollowedApp>> {
        let sql = "SELECT appid, added_at, presence, removed_item FROM followed";
        let mut select = self.db.prepare(sql)?;
        let rows = select.query_map([], |row| {
            let presence = match row.get(2)? {
                0 => Presence::Listed,
                1 => Presence::Missing,
                _ => Presence::Left,
            };
            Ok((
                row.get(0)?,
                FollowedApp { added: row.get(1)?, presence, removed_item: row.get(3)? },
            ))
        })?;
        Ok(rows.collect::<Result<_, _>>()?)
    }

    fn save_followed(&self, appid: u32, app: FollowedApp) -> Result<()> {
        let mut replace = self.db.prepare_cached("REPLACE INTO followed VALUES (?, ?, ?, ?)")?;
        replace.execute(params![appid, app.added, app.presence as u8, app.removed_item])?;
        Ok(())
    }
}

fn listed(wish: &SteamWish, earlier: Option<FollowedApp>) -> FollowedApp {
    let added = if wish.added > 0 { Some(wish.added) } else { earlier.and_then(|it| it.added) };
    FollowedApp { added, presence: Presence::Listed, removed_item: None }
}

impl Database {
    /// The app ids that the followed wishlist had at the last sync.
    pub fn followed_appids(&self) -> Result<HashSet<u32>> {
        let db = self.db.lock();
        let mut select =
            db.connection().prepare("SELECT appid FROM followed WHERE presence = ?")?;
        let appids = select.query_map([Presence::Listed as u8], |row| row.get(0))?;
        Ok(appids.collect::<Result<_, _>>()?)
    }
}
