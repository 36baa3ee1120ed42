//! The wishlist's SQLite database, shared safely between threads and between processes.
//!
//! [`Database`] owns the connection. Readers take an immutable [`Snapshot`], and writers get a
//! [`Transaction`] from [`Database::write`]. `quotes`, `alerts`, `pages`, `followed`,
//! `source_names` and `settings_queries` add the queries for their tables to those types.
//! `schema` has the tables, and `backups` restores games.

mod alerts;
mod backups;
mod connection;
mod followed;
mod pages;
mod quotes;
mod rows;
mod schema;
mod settings;
mod settings_queries;
mod snapshot;
mod source_names;
#[cfg(test)]
mod tests;
mod transaction;

pub use backups::Backup;
pub use connection::Database;
pub use quotes::PricePoint;
pub use settings::{FollowedWishlist, Settings};
pub use snapshot::Snapshot;
pub use transaction::{Side, Transaction, check_capacity};
