//! A signed index of plugins. It is made of static files, so any web server or folder can host one.
//!
//! A [`Publisher`] writes an index. A client starts from its [`Link`], and calls [`refresh`] to get
//! the newest [`Index`] that passes every check, with the [`Trust`] to keep for the next time.
//! A [`Catalog`] searches the indexes that were fetched, and finds a plugin's dependencies.
//!
//! ```no_run
//! # fn main() -> tab_index::Result<()> {
//! use tab_index::{FolderFetcher, Link, refresh};
//!
//! let link: Link = "/srv/plugins#SHA256:ZkAslGjFiUHdGf/WUL8rQvkib4PTvQatUV0OUQSncCA".parse()?;
//! let folder = FolderFetcher("/srv/plugins".into());
//! if let Some(fetched) = refresh(&folder, &link.fingerprint, None)? {
//!     println!("{} has {} plugins", fetched.index.name, fetched.index.plugins.len());
//! }
//! # Ok(()) }
//! ```
//!
//! This crate neither opens packages nor runs plugins. `docs/formats.md` describes the files.

#![expect(missing_docs, reason = "the crate is internal, and only its types are documented")]

mod catalog;
mod client;
mod contracts;
mod dependencies;
mod error;
mod fetch;
mod hash;
pub mod http;
mod index;
mod json;
mod key_set;
mod layout;
mod link;
mod publish;
mod signing;
#[cfg(test)]
mod tests;
mod version;

pub use catalog::{Catalog, Listing, ListingId};
pub use client::{Fetched, Trust, fetch_attachment, fetch_package, refresh, verify_all};
pub use contracts::{Contracts, Need, Provision};
pub use dependencies::{Resolution, resolve};
pub use error::{Error, Result};
pub use fetch::{Fetcher, FolderFetcher, copy_limited};
pub use hash::{FileRef, Sha256};
pub use index::{
    Index, MAX_ICON_BYTES, MAX_README_BYTES, MAX_VALID_DAYS, Plugin, Release, SystemBuild,
    Unavailable, Withdrawal, this_system,
};
pub use key_set::{KeySet, Role};
pub use link::{Link, Location};
pub use publish::{DEFAULT_VALID_DAYS, Publisher, Submission};
pub use signing::{Fingerprint, Namespace, PublicKey, SigningKey, signature_path, signer_of};
pub use version::Version;
