//! Keeps prices, store pages and a followed wishlist up to date, and says what is news.

mod alerts;
mod checker;
mod lane;
mod pages;
mod quotes;
mod round;
mod schedule;
#[cfg(test)]
mod tests;
mod watcher;

pub use alerts::{Alert, Reason};
pub use checker::Checker;
pub use round::{Source, Status};
pub use watcher::{PriceWatcher, Wake};
