//! An SQLite database that several processes can use at once, such as a tab and a command.
//!
//! Each write is one transaction, and is on disk when it returns. A file that is newer, damaged or
//! emptied is reported and left as it is.
//!
//! ```
//! use tab_kit::database::{Database, DatabaseError, Schema};
//!
//! const SCHEMA: Schema = Schema::new("birds.sqlite", &["CREATE TABLE birds (name TEXT)"]);
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let folder = folder.path();
//! let mut database = Database::open(folder, SCHEMA)?;
//! database.write(|db| Ok::<_, DatabaseError>(db.execute("INSERT INTO birds VALUES (?)", ["Kite"])?))?;
//! # Ok::<_, DatabaseError>(())
//! ```

mod backup;
mod connection;
mod error;
mod files;
mod schema;
#[cfg(test)]
mod tests;
mod watcher;

pub use backup::Backup;
pub use connection::Database;
pub use error::DatabaseError;
pub use rusqlite;
pub use schema::Schema;
pub use watcher::Watcher;
