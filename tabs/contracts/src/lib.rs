//! What the bundled tabs offer to each other and to third parties.
//!
//! Every struct here may gain fields, so build one with `..Default::default()`.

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
