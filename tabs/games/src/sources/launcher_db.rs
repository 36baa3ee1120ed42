//! Reads another program's SQLite database without creating any files beside it.

use super::links::escape;
use rusqlite::types::Value;
use rusqlite::{Connection, OpenFlags};
use std::collections::HashMap;
use std::io::Read as _;
use std::path::Path;

/// A read-only connection to a launcher's database.
pub struct LauncherDb(Connection);

/// A row whose columns may be absent, or of a type that an older version used.
pub struct Row(HashMap<&'static str, Value>);

impl LauncherDb {
    pub fn open(path: &Path) -> rusqlite::Result<Self> {
        let name = path.to_string_lossy();
        let exists = |suffix| Path::new(&format!("{name}{suffix}")).exists();
        // Even a read-only connection creates the `-wal` and `-shm` files, unless these options
        // prevent it.
        let options = match (uses_write_ahead_log(path), exists("-wal"), exists("-shm")) {
            (true, false, _) => "immutable=1",
            (true, true, true) => "readonly_shm=1",
            _ => "mode=ro",
        };
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Connection::open_with_flags(format!("file:{}?{options}", escape(&name)), flags).map(Self)
    }

    /// Reads all rows, with those of the `wanted` columns that `table` has. A missing table is an
    /// error.
    pub fn rows(&self, table: &'static str, wanted: &[&'static str]) -> rusqlite::Result<Vec<Row>> {
        let all = self.0.prepare(&format!("SELECT * FROM {table}"))?;
        let columns: Vec<_> =
            wanted.iter().copied().filter(|name| all.column_index(name).is_ok()).collect();
        self.query(&format!("SELECT {} FROM {table}", columns.join(", ")), &columns)
    }

    /// Runs a query, and calls its result's columns by the names in `columns`.
    pub fn query(&self, sql: &str, columns: &[&'static str]) -> rusqlite::Result<Vec<Row>> {
        let mut query = self.0.prepare(sql)?;
        let rows = query.query_map([], |row| {
            let value = |index| match row.get_ref_unwrap(index) {
                rusqlite::types::ValueRef::Text(text) => {
                    Value::Text(String::from_utf8_lossy(text).into())
                }
                _ => row.get(index).unwrap_or(Value::Null),
            };
            Ok(Row(columns.iter().enumerate().map(|(index, name)| (*name, value(index))).collect()))
        })?;
        rows.collect()
    }
}

fn uses_write_ahead_log(path: &Path) -> bool {
    let mut header = [0; 19];
    let read = std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut header));
    read.is_ok() && header[18] == 2
}

impl Row {
    /// `None` for NULL and for empty text.
    pub fn text(&self, column: &str) -> Option<String> {
        match self.0.get(column)? {
            Value::Text(text) if !text.trim().is_empty() => Some(text.clone()),
            Value::Integer(number) => Some(number.to_string()),
            _ => None,
        }
    }

    pub fn number(&self, column: &str) -> Option<f64> {
        match self.0.get(column)? {
            Value::Integer(number) => Some(*number as f64),
            Value::Real(number) => Some(*number),
            Value::Text(text) => text.split_whitespace().next()?.parse().ok(),
            _ => None,
        }
    }

    pub fn flag(&self, column: &str) -> bool {
        self.number(column).is_some_and(|number| number != 0.0)
    }

    pub fn has(&self, column: &str) -> bool {
        self.0.contains_key(column)
    }
}
