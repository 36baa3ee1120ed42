//! Reads other programs' wishlists.
//!
//! A file passes through three stages: [`Document::read`] finds its format and its rows as text,
//! [`Reading::of`] turns that text into values, and [`Plan`] compares those with the wishlist.

pub mod amount;
mod columns;
mod date;
mod decode;
mod document;
mod json;
mod list;
mod plan;
mod reading;
mod table;
#[cfg(test)]
mod tests;

pub use amount::DecimalMark;
pub use date::DateOrder;
pub use document::Document;
pub use plan::{Outcome, Plan, Summary, commit};
pub use reading::{Options, Question, Reading};
