//! Reads other programs' wishlists.
//!
//! A [`ImportSource`] passes through three stages:
//! - [`Document::parse`] detects the format and splits the input into rows of text. The readers are
//!   `json`, `markdown`, `table`, `headerless` and `list`.
//! - [`ParsedImport::new`] parses that text into wishes.
//! - [`Plan`] compares the wishes with the wishlist, and [`commit`] saves the result.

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
mod input;
mod json;
mod line;
mod list;
mod markdown;
mod parsed;
mod plan;
mod records;
mod table;
#[cfg(test)]
mod tests;

pub use amount::DecimalMark;
pub use cells::Ambiguity;
pub use date::DateOrder;
pub use document::{Column, Document, Origin, Row, RowPosition};
pub use field::{ColumnMapping, Field};
pub use input::{FormatOverrides, ImportSource};
pub use parsed::{ParsedImport, ValueOptions};
pub use plan::{Outcome, OutcomeKind, Plan, Summary, apply, commit};
