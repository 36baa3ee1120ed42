//! What the benchmark needs. No part of the API.

use std::path::Path;

use crate::import::{Document, Options, Reading, commit};
use crate::progress::Progress;
use crate::store::Store;

pub use crate::parts::{OwnedGames, PriceChecks, WishlistStore};
pub use crate::ui::WishlistTab;

/// Imports `file` into the wishlist in `folder`, as the command line does. Returns how many were added.
pub fn import(folder: &Path, file: &Path) -> tab_sdk::Result<usize> {
    let (store, progress) = (Store::open(folder, || ())?, Progress::default());
    let reading = Reading::of(&Document::read(file)?, Options::default(), &progress)?;
    Ok(commit(&store, &reading, &progress)?.summary().added)
}
