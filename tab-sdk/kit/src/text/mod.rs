//! Searches text the way people type it, and escapes text that someone else wrote.
//!
//! ```
//! use tab_kit::text::{Query, search_key};
//! assert!(Query::new("olow").matches("Ołów"));
//!
//! let keys = [search_key("Portal", ["Valve"]), search_key("Final Fantasy VII", ["Square"])];
//! assert_eq!(Query::new("ff7").best(keys.iter().enumerate()), [1]);
//! ```

mod escape;
mod folding;
mod numerals;
mod query;
mod term;
#[cfg(test)]
mod tests;

pub use escape::{escape_invisible, escape_line, escape_output, is_control, one_line};
pub use folding::{fold, normalize};
pub use query::{Query, search_key};
pub use term::Match;
