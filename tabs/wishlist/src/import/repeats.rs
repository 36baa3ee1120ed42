//! Avoids parsing a cell twice. Dates and prices repeat often, and are slow to parse.

use std::collections::{HashMap, HashSet};

use super::cells::ValueError;

/// How many different cells are remembered.
const CAPACITY: usize = 4_096;

/// Leaves out cells that came before.
pub fn without_repeats<'a>(cells: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    let mut seen = HashSet::new();
    cells.filter(
        move |cell| if seen.len() < CAPACITY { seen.insert(*cell) } else { !seen.contains(cell) },
    )
}

/// The values that one column's cells have been parsed to.
pub struct ValueCache<T>(HashMap<String, T>);

impl<T: Copy> ValueCache<T> {
    pub fn new() -> Self {
        Self(HashMap::new())
    }

    pub fn get_or_parse(
        &mut self,
        cell: &str,
        parse: impl FnOnce() -> Result<T, ValueError>,
    ) -> Result<T, ValueError> {
        if let Some(value) = self.0.get(cell) {
            return Ok(*value);
        }
        let value = parse()?;
        if self.0.len() < CAPACITY {
            self.0.insert(cell.to_owned(), value);
        }
        Ok(value)
    }
}
