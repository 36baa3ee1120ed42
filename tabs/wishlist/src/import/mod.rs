//! Reads other programs' wishlists.
//!
//! A [`Source`] passes through three stages: [`Document::parse`] finds its format and its rows as
//! text, [`Reading::of`] turns that text into values, and [`Plan`] compares those with the wishlist.

pub mod amount;
mod cells;
mod columns;
mod date;
mod decode;
mod detect;
mod document;
mod field;
mod guess;
mod headerless;
mod headings;
mod json;
mod line;
mod list;
mod markdown;
mod plan;
mod reading;
mod records;
mod source;
mod table;
#[cfg(test)]
mod tests;

pub use amount::DecimalMark;
pub use cells::Question;
pub use date::DateOrder;
pub use document::{Column, Document, Origin, Place, Row};
pub use field::{Assignment, Field};
pub use plan::{Outcome, Plan, Summary, apply, commit};
pub use reading::{Options, Reading};
pub use source::{Layout, Source};
