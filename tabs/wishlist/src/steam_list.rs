//! Brings in a Steam profile's wishlist, keeps in step with it, and finds games' Steam pages.

use jiff::Timestamp;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use tab_contracts::title_key;

use crate::error::{Error, Result};
use crate::import::{self, Document, Field, Options, Origin, Place, Plan, Reading, Row};
use crate::model::{Item, SteamApp, SteamProfile, Wish};
use crate::progress::Progress;
use crate::services::{BATCH_SIZE, Steam, SteamWish, patiently};
use crate::store::{Edit, Followed, Store, check_room};
use crate::text::counted;

/// How many titles are asked for one by one, at 1.6 seconds each, when batches fail.
const FALLBACK_TITLES: usize = 25;

/// A profile's wishlist as Steam gave it.
pub struct SteamList {
    account: u64,
    name: String,
    wishes: Vec<SteamWish>,
    pages: Pages,
}

#[derive(Default)]
struct Pages {
    from_batches: Vec<SteamApp>,
    from_fallback: Vec<SteamApp>,
}

pub fn name_of(profile: &SteamProfile) -> String {
    match profile {
        SteamProfile::Id(id) => id.to_string(),
        SteamProfile::Name(name) => name.clone(),
        SteamProfile::SignedIn => "Steam".to_owned(),
    }
}

impl SteamList {
    pub fn fetch(
        store: &Store,
        steam: &Steam,
        profile: &SteamProfile,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Asking Steam", 1);
        let account = patiently(|| steam.account(profile))?;
        let wishes = patiently(|| steam.wishlist(account))?;
        check_room(wishes.len())?;
        let appids: Vec<_> = wishes.iter().map(|wish| wish.appid).collect();
        let pages = Pages::fetch(store, steam, &appids, progress)?;
        Ok(Self { account, name: name_of(profile), wishes, pages })
    }

    pub fn document(&self) -> Document {
        let mut document = self.pages.document(&self.wishes);
        match document.rows.iter().filter(|row| row.get(Field::Title).is_empty()).count() {
            _ if self.wishes.is_empty() => document.remark("That Steam wishlist is empty."),
            0 => {}
            untitled => document.remark(format!(
                "Steam gave no title for {}. Price checks ask for it again.",
                counted(untitled, "game")
            )),
        }
        document
    }

    /// Imports a reading of [`Self::document`], with the covers and release dates.
    pub fn commit(
        &self,
        store: &Store,
        reading: &Reading,
        keep_in_step: bool,
        progress: &Progress,
    ) -> Result<Plan> {
        let now = Timestamp::now();
        store.write(|edit| {
            self.pages.record(edit, now)?;
            if keep_in_step {
                edit.replace_followed(self.wishes.iter().map(|wish| wish.appid))?;
            }
            edit.change_settings(|settings| {
                settings.covers.get_or_insert(true);
                if keep_in_step {
                    let (account, name) = (self.account, self.name.clone());
                    settings.followed = Some(Followed { account, name, synced: now });
                }
            })?;
            import::apply(edit, reading, progress)
        })
    }
}

impl Pages {
    /// A failure costs only titles, which price checks ask for again.
    fn fetch(store: &Store, steam: &Steam, appids: &[u32], progress: &Progress) -> Result<Self> {
        let (country, mut pages) =
            (store.snapshot().settings.country_for_titles(), Self::default());
        progress.begin("Fetching titles", appids.len().div_ceil(BATCH_SIZE));
        for batch in appids.chunks(BATCH_SIZE) {
            progress.step()?;
            let Ok(apps) = patiently(|| steam.pages(country, batch)) else { break };
            pages.from_batches.extend(apps);
        }
        let left = &appids[pages.from_batches.len()..];
        progress.begin("Fetching titles one by one", left.len().min(FALLBACK_TITLES));
        for appid in left.iter().take(FALLBACK_TITLES) {
            progress.step()?;
            let Ok(app) = patiently(|| steam.basic_page(country, *appid)) else { break };
            pages.from_fallback.push(app);
        }
        Ok(pages)
    }

    fn document<'a>(&self, wishes: impl IntoIterator<Item = &'a SteamWish>) -> Document {
        let apps = self.from_batches.iter().chain(&self.from_fallback);
        let titles: HashMap<_, _> =
            apps.filter_map(|app| Some((app.appid, app.title.as_ref()?))).collect();
        let mut document = Document::new("Steam wishlist", Origin::Service);
        for (number, wish) in (1..).zip(wishes) {
            let mut row = Row::new(Place::Entry(number));
            row.set(Field::Title, titles.get(&wish.appid).map_or("", |title| title));
            row.set(Field::SteamAppId, &wish.appid.to_string());
            row.set(Field::Rank, &wish.rank.to_string());
            row.set(Field::Added, &wish.added.to_string());
            document.rows.push(row);
        }
        document
    }

    fn record(&self, edit: &Edit, now: Timestamp) -> Result<()> {
        edit.record_pages(&self.from_batches, now)?;
        // These lack their release dates, so they stay due.
        edit.record_pages(&self.from_fallback, Timestamp::UNIX_EPOCH).map(drop)
    }
}

/// Applies what has changed on the followed wishlist since last time. So a game that was removed
/// here stays out, and one that has left Steam's list goes, unless the user has added to it.
pub fn sync(store: &Store, steam: &Steam, account: u64, now: Timestamp) -> Result<()> {
    let (wishes, progress) = (patiently(|| steam.wishlist(account))?, Progress::default());
    let snapshot = store.snapshot();
    let mut known = store.followed_appids()?;
    known.extend(snapshot.items.iter().filter_map(|item| item.wish.steam_appid));
    let new: Vec<_> = wishes.iter().map(|it| it.appid).filter(|it| !known.contains(it)).collect();
    let pages = Pages::fetch(store, steam, &new, &progress)?;
    store.write(|edit| {
        if edit.before.settings.followed.as_ref().is_none_or(|it| it.account != account) {
            return Ok(());
        }
        let current: HashSet<_> = wishes.iter().map(|wish| wish.appid).collect();
        let earlier = edit.replace_followed(current.iter().copied())?;
        let has_left = |item: &&Arc<Item>| {
            let appid = item.wish.steam_appid;
            appid.is_some_and(|it| earlier.contains(&it) && !current.contains(&it))
                && item.wish.is_bare()
        };
        edit.remove(&edit.before.items.iter().filter(has_left).cloned().collect::<Vec<_>>(), now)?;
        pages.record(edit, now)?;
        let document = pages.document(wishes.iter().filter(|wish| !earlier.contains(&wish.appid)));
        import::apply(edit, &Reading::of(&document, Options::default(), &progress)?, &progress)?;
        edit.change_settings(|settings| {
            if let Some(followed) = &mut settings.followed {
                followed.synced = now;
            }
        })
    })
}

/// Gives a wish the id of the one Steam page with exactly its title. Returns that id, if any.
pub fn match_title(store: &Store, steam: &Steam, item: &Item) -> Result<Option<u32>> {
    let country = store.snapshot().settings.country_for_titles();
    let mut found = patiently(|| steam.search(country, &item.wish.title))?;
    found.retain(|suggestion| title_key(&suggestion.title) == item.key);
    let [only] = found.as_slice() else {
        return Ok(None);
    };
    let saved = store.write(|edit| {
        let wish = edit.item(item.id)?.wish.clone();
        edit.update(item.id, Wish { steam_appid: wish.steam_appid.or(Some(only.appid)), ..wish })
    });
    match saved {
        Err(Error::Duplicate(_) | Error::Gone) => Ok(None),
        saved => saved.map(|()| Some(only.appid)),
    }
}
