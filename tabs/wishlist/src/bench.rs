//! Entry points for the benchmark. They are not part of the public API.

use std::path::Path;

use crate::database::Database;
use crate::import::{Document, FormatOverrides, ImportSource, ParsedImport, ValueOptions, commit};
use crate::model::{Release, SteamApp};
use crate::progress::Progress;
use crate::services::test_config;

pub use crate::parts::{OwnedGames, PriceChecks, WishlistStore};
pub use crate::services::Steam;
pub use crate::ui::WishlistTab;

/// Imports `file` into the wishlist in `folder`, as the command line does. Returns the number of
/// games added.
pub fn import(folder: &Path, file: &Path) -> tab_sdk::Result<usize> {
    let database = Database::open(folder, || ())?;
    let progress = Progress::default();
    let document =
        Document::parse(&ImportSource::read(file, "the table")?, &FormatOverrides::default())?;
    let parsed = ParsedImport::new(&document, ValueOptions::default(), &progress)?;
    drop(document);
    let added = commit(&database, &parsed, &progress)?.summary().added;
    database.back_up(jiff::Timestamp::now())?;
    Ok(added)
}

/// A Steam client that sends every request to `address`, without rate limiting.
pub fn steam_at(address: &str) -> Steam {
    Steam::with_config(&test_config(address))
}

/// Gives every game in `folder` a cover and a release date, as a check with Steam would.
pub fn add_pages(folder: &Path) -> tab_sdk::Result<()> {
    let database = Database::open(folder, || ())?;
    let page = |appid| SteamApp {
        appid,
        cover: Some(format!("steam/apps/{appid}/header.jpg")),
        release: Some(Release {
            date: None,
            text: "2024-03-01".into(),
            is_upcoming: false,
            first_year: None,
        }),
        ..SteamApp::default()
    };
    database.write(|transaction| {
        let appids = transaction.before.items.iter().filter_map(|item| item.wish.steam_appid);
        transaction.record_pages(&appids.map(page).collect::<Vec<_>>(), jiff::Timestamp::now())?;
        transaction.change_settings(|settings| settings.covers = Some(true))
    })?;
    Ok(database.back_up(jiff::Timestamp::now())?)
}
