//! What the benchmark needs. No part of the API.

use std::path::Path;

use crate::import::{Document, Layout, Options, Reading, Source, commit};
use crate::model::{Release, SteamApp};
use crate::progress::Progress;
use crate::services::Access;
use crate::store::Store;

pub use crate::parts::{OwnedGames, PriceChecks, WishlistStore};
pub use crate::services::Steam;
pub use crate::ui::WishlistTab;

/// Imports `file` into the wishlist in `folder`, as the command line does. Returns how many were added.
pub fn import(folder: &Path, file: &Path) -> tab_sdk::Result<usize> {
    let (store, progress) = (Store::open(folder, || ())?, Progress::default());
    let document = Document::parse(&Source::read(file, "the table")?, &Layout::default())?;
    let reading = Reading::of(&document, Options::default(), &progress)?;
    drop(document);
    let added = commit(&store, &reading, &progress)?.summary().added;
    store.back_up(jiff::Timestamp::now())?;
    Ok(added)
}

pub fn steam_at(address: &str) -> Steam {
    Steam::with(&Access::unpaced(address))
}

/// Gives every game in `folder` a cover and a release date, as Steam's answers would.
pub fn add_pages(folder: &Path) -> tab_sdk::Result<()> {
    let store = Store::open(folder, || ())?;
    let page = |appid| SteamApp {
        appid,
        title: None,
        cover: Some(format!("steam/apps/{appid}/header.jpg")),
        release: Some(Release { date: None, text: "2024-03-01".into(), is_upcoming: false }),
    };
    store.write(|edit| {
        let appids = edit.before.items.iter().filter_map(|item| item.wish.steam_appid);
        edit.record_pages(&appids.map(page).collect::<Vec<_>>(), jiff::Timestamp::now())?;
        edit.change_settings(|settings| settings.covers = Some(true))
    })?;
    Ok(store.back_up(jiff::Timestamp::now())?)
}
