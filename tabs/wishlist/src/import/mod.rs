//! Reads other programs' wishlists.
//!
//! A [`ImportSource`] passes through three stages:
//! - [`Document::parse`] detects the format and splits the input into rows of text. The readers are
//!   `json`, `markdown`, `table`, `headerless` and `list`. They put each row in one of the
//!   file's `sections`, whose `label` may show that its games are played or owned.
//! - [`ParsedImport::new`] parses that text into wishes.
//! - [`Plan`] compares the wishes with the wishlist, and [`commit`] saves the result.

pub mod amount;
mod app_ids;
mod calendar;
mod captions;
mod cells;
mod column_values;
mod columns;
mod date;
mod decode;
mod detail;
mod detect;
mod document;
mod field;
mod guess;
mod headerless;
mod headings;
mod input;
mod json;
mod label;
mod line;
mod list;
mod markdown;
mod marks;
mod parsed;
mod plan;
mod prose;
mod records;
mod repeats;
mod row_builder;
mod save;
mod sections;
mod table;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use amount::DecimalMark;
pub use cells::Ambiguity;
pub use date::DateOrder;
pub use document::{Column, Document, Origin, Row, RowPosition};
pub use field::{ColumnMapping, Field};
pub use input::{FormatOverrides, ImportSource};
pub use parsed::{Entry, ParsedImport, ValueOptions};
pub use plan::{Outcome, OutcomeKind, Plan, Summary};
pub use save::{apply, apply_undoably, commit};
pub use sections::{Doubt, SectionId};
