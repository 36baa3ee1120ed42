//! Searches text the way people type it, and escapes text that someone else wrote.
//!
//! ```
//! use tab_kit::text::{Query, SearchKey};
//! assert!(Query::new("olow").matches("Ołów"));
//!
//! let keys = ["Portal", "Final Fantasy VII"].map(SearchKey::of_title);
//! assert_eq!(Query::new("ff7").best(keys.iter().enumerate()), [1]);
//! ```

mod escape;
mod folding;
mod key;
mod numerals;
mod query;
mod spelling;
mod term;
#[cfg(test)]
mod tests;

pub use escape::{escape_invisible, escape_line, escape_output, is_control, one_line};
pub use folding::{fold, normalize};
pub use key::SearchKey;
pub use query::Query;
pub use term::Match;
