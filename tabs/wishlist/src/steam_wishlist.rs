//! Imports a Steam profile's wishlist, syncs with it, and finds games' Steam ids by title.

use jiff::Timestamp;
use std::collections::HashMap;
use tab_contracts::title_key;

use crate::database::{Database, FollowedWishlist, check_capacity};
use crate::error::{Error, Result};
use crate::import::{
    self, Document, Field, Origin, ParsedImport, Plan, Row, RowPosition, ValueOptions,
};
use crate::model::{Item, SteamApp, SteamProfile, SteamWish, Wish};
use crate::progress::Progress;
use crate::services::{BATCH_SIZE, Steam};
use crate::text::format_count;
use tab_kit::http::with_retries;

/// How many titles are requested one by one, at 1.6 seconds each, when batch requests fail.
const FALLBACK_TITLES: usize = 25;

/// A profile's wishlist, as fetched from Steam.
pub struct SteamWishlist {
    account: u64,
    name: String,
    wishes: Vec<SteamWish>,
    pages: FetchedPages,
}

/// The store pages of a wishlist's games.
struct FetchedPages(Vec<SteamApp>);

/// Whether an imported Steam wishlist is synced from then on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportMode {
    Once,
    Follow,
}

/// The name to show for a profile.
pub fn profile_name(profile: &SteamProfile) -> String {
    match profile {
        SteamProfile::Id(id) => id.to_string(),
        SteamProfile::Name(name) => name.clone(),
        SteamProfile::SignedIn => "Steam".to_owned(),
    }
}

impl SteamWishlist {
    pub fn fetch(
        database: &Database,
        steam: &Steam,
        profile: &SteamProfile,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Asking Steam", 1);
        let account = with_retries(|| steam.account(profile))?;
        let wishes = with_retries(|| steam.wishlist(account))?;
        check_capacity(wishes.len())?;
        let appids: Vec<_> = wishes.iter().map(|wish| wish.appid).collect();
        let pages = FetchedPages::fetch(database, steam, &appids, progress)?;
        Ok(Self { account, name: profile_name(profile), wishes, pages })
    }

    /// The wishlist as input for the importer.
    pub fn document(&self) -> Document {
        let mut document = self.pages.document(&self.wishes);
        let untitled = document.rows.iter().filter(|row| row.get(Field::Title).is_empty()).count();
        if self.wishes.is_empty() {
            document.add_notice("That Steam wishlist is empty.");
        } else if untitled > 0 {
            document.add_notice(format!(
                "Steam gave no title for {}. Price checks ask for it again.",
                format_count(untitled, "game")
            ));
        }
        document
    }

    /// Saves the import, with the covers and release dates. `parsed` must come from
    /// [`Self::document`].
    pub fn commit(
        &self,
        database: &Database,
        parsed: &ParsedImport,
        mode: ImportMode,
        progress: &Progress,
    ) -> Result<Plan> {
        let now = Timestamp::now();
        database.write(|transaction| {
            if mode == ImportMode::Follow {
                transaction.start_following(self.account, &self.wishes)?;
            }
            transaction.change_settings(|settings| {
                settings.covers.get_or_insert(true);
                if mode == ImportMode::Follow {
                    let account = self.account;
                    let name = self.name.clone();
                    settings.followed = Some(FollowedWishlist { account, name, synced: now });
                }
            })?;
            let plan = import::apply(transaction, parsed, progress)?;
            // The import would overwrite the titles that this renames, so it comes first.
            transaction.record_pages(&self.pages.0, now)?;
            Ok(plan)
        })
    }
}

impl FetchedPages {
    /// Ignores failed requests, because later price checks fetch the missing titles.
    fn fetch(
        database: &Database,
        steam: &Steam,
        appids: &[u32],
        progress: &Progress,
    ) -> Result<Self> {
        let country = database.snapshot().settings.country_for_titles();
        let mut pages = Vec::new();
        progress.begin("Fetching titles", appids.len().div_ceil(BATCH_SIZE));
        for batch in appids.chunks(BATCH_SIZE) {
            progress.step()?;
            let Ok(apps) = with_retries(|| steam.pages(country, batch)) else { break };
            pages.extend(apps);
        }
        let left = &appids[pages.len()..];
        progress.begin("Fetching titles one by one", left.len().min(FALLBACK_TITLES));
        for appid in left.iter().take(FALLBACK_TITLES) {
            progress.step()?;
            let Ok(app) = with_retries(|| steam.basic_page(country, *appid)) else { break };
            pages.push(app);
        }
        Ok(Self(pages))
    }

    fn document<'a>(&self, wishes: impl IntoIterator<Item = &'a SteamWish>) -> Document {
        let titles: HashMap<_, _> =
            self.0.iter().filter_map(|app| Some((app.appid, app.title.as_ref()?))).collect();
        let mut document = Document::new("Steam wishlist", Origin::Service);
        for (number, wish) in (1..).zip(wishes) {
            let mut row = Row::new(RowPosition::Entry(number));
            row.set(Field::Title, titles.get(&wish.appid).map_or("", |title| title));
            row.set(Field::SteamAppId, &wish.appid.to_string());
            row.set(Field::Rank, &wish.rank.to_string());
            row.set(Field::Added, &wish.added.to_string());
            document.rows.push(row);
        }
        document
    }
}

/// Applies the changes to the followed Steam wishlist since the last sync.
///
/// A game that the user removed here is not added again. A game that has left the Steam wishlist is
/// removed, unless the user has added data to it, and gets its place back if it returns.
pub fn sync(database: &Database, steam: &Steam, account: u64, now: Timestamp) -> Result<()> {
    let wishes = with_retries(|| steam.wishlist(account))?;
    let progress = Progress::default();
    let snapshot = database.snapshot();
    let mut known = database.followed_appids()?;
    known.extend(snapshot.items.iter().filter_map(|item| item.wish.steam_appid));
    let new: Vec<_> = wishes.iter().map(|it| it.appid).filter(|it| !known.contains(it)).collect();
    let pages = FetchedPages::fetch(database, steam, &new, &progress)?;
    database.write(|transaction| {
        let followed = transaction.before.settings.followed.as_ref();
        let Some(followed) = followed.filter(|it| it.account == account) else {
            return Ok(());
        };
        let document = pages.document(transaction.apply_followed(&wishes, followed.synced, now)?);
        import::apply(
            transaction,
            &ParsedImport::new(&document, ValueOptions::default(), &progress)?,
            &progress,
        )?;
        transaction.record_pages(&pages.0, now)?;
        transaction.change_settings(|settings| {
            if let Some(followed) = &mut settings.followed {
                followed.synced = now;
            }
        })
    })
}

/// Searches Steam for the item's title. If exactly one page has that title, saves and returns its
/// id.
pub fn match_title(database: &Database, steam: &Steam, item: &Item) -> Result<Option<u32>> {
    let country = database.snapshot().settings.country_for_titles();
    let mut found = with_retries(|| steam.search(country, &item.wish.title))?;
    found.retain(|suggestion| title_key(&suggestion.title) == item.title_key);
    let [only] = found.as_slice() else {
        return Ok(None);
    };
    let saved = database.write(|transaction| {
        let wish = transaction.item(item.id)?.wish.clone();
        transaction
            .update(item.id, Wish { steam_appid: wish.steam_appid.or(Some(only.appid)), ..wish })
    });
    match saved {
        Err(Error::Duplicate(_) | Error::Gone) => Ok(None),
        saved => saved.map(|()| Some(only.appid)),
    }
}
