//! The contracts through which the bundled tabs work with each other and with third-party plugins.
//!
//! - [`CardSource`] adds cards to the Home tab.
//! - [`GameSource`] adds games to the Games tab, and [`GameLibrary`] lists all of them.
//! - [`PriceSource`] gives the Wishlist tab a store's prices.
//! - [`title_key`] normalizes a game's title, so that titles from different stores can be compared.
//!
//! Any struct here may gain fields in a later release, so build one with `..Default::default()`.

mod cards;
mod library;
mod prices;
mod source;
mod title;

pub use cards::*;
pub use library::*;
pub use prices::*;
pub use source::*;
pub use title::title_key;
