//! A table or grid of any length. Only the visible rows are drawn.
//!
//! A table is a [`Header`] above a [`List`]. The header fits the columns and changes the [`Sort`].
//! The list scrolls, and changes the [`Selection`] by pointer and by key. You keep, filter and sort
//! the rows, and paint each [`Cell`].
//!
//! ```
//! use tab_kit::table::{Column, Header, List, Selection};
//! # use tab_sdk::prelude::*;
//! # fn ui(ui: &mut egui::Ui, names: &[String], selection: &mut Selection) {
//! let header = Header::show(ui, &[Column::flexible((), "Name", 100.0)], None);
//! let list = List::new(ui.make_persistent_id("birds"), "Birds", names.len());
//! list.show(ui, selection, |ui, row| {
//!     for ((), mut cell) in header.cells(ui, row.rect) {
//!         cell.text(&names[row.index], Colors::of(ui).text);
//!     }
//!     names[row.index].clone()
//! });
//! # }
//! ```

mod cell;
mod column;
mod geometry;
mod header;
mod highlight;
mod keys;
mod list;
mod selection;
#[cfg(test)]
mod tests;

pub use cell::Cell;
pub use column::Column;
pub use header::{Header, Sort};
pub use list::{List, ListResponse, Row};
pub use selection::Selection;
