//! What the benchmark needs. No part of the API.

use std::path::Path;

use crate::import::{Document, Layout, Options, Reading, Source, commit};
use crate::progress::Progress;
use crate::store::Store;

pub use crate::parts::{OwnedGames, PriceChecks, WishlistStore};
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
