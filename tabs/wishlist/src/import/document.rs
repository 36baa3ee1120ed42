//! A file whose format is known and whose rows are still text.

use std::fmt;
use std::path::Path;

use super::columns::Field;
use super::{decode, json, list, table};
use crate::error::{Error, Result};
use crate::model::{Currency, MAX_ITEMS};
use crate::text::grouped;

#[derive(Debug, Default)]
pub struct Document {
    /// The format's name, for the user.
    pub format: &'static str,
    pub origin: Origin,
    pub rows: Vec<Row>,
    /// The currency that the price column's heading names.
    pub currency: Option<Currency>,
    /// Other dates in the file, which may show whether it puts the day or the month first.
    pub other_dates: Vec<String>,
    /// What the user should know about the file as a whole.
    pub remarks: Vec<String>,
}

/// Who wrote a file, which decides how strictly it is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// A person, who can correct a value that cannot be read.
    #[default]
    Person,
    /// A service whose dates are display text in any language. One that cannot be read is left out.
    Service,
    /// Our own export, whose rows are all different games.
    Export,
}

/// Where in its file a row is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Line(usize),
    Entry(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Entry(number) => write!(f, "entry {number}"),
        }
    }
}

/// Why a row is not imported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exclusion {
    /// It is not a wish, so leaving it out loses nothing.
    Skipped(String),
    /// It is a wish that cannot be read.
    Invalid(String),
}

#[derive(Debug)]
pub struct Row {
    pub place: Place,
    cells: [Box<str>; Field::COUNT],
    pub exclusion: Option<Exclusion>,
}

impl Row {
    pub fn new(place: Place) -> Self {
        Self { place, cells: Default::default(), exclusion: None }
    }

    pub fn get(&self, field: Field) -> &str {
        &self.cells[field as usize]
    }

    pub fn set(&mut self, field: Field, text: &str) {
        self.cells[field as usize] = text.trim().into();
    }

    pub fn skip(&mut self, reason: &str) {
        self.exclusion = Some(Exclusion::Skipped(reason.to_owned()));
    }
}

impl Document {
    /// Reads a file, recognising its format by its content.
    pub fn read(path: &Path) -> Result<Self> {
        decode::read_bytes(path)
            .and_then(|bytes| decode::decode(&bytes))
            .and_then(|text| Self::parse(&text))
            .map_err(|reason| Error::Import { path: path.to_owned(), reason })
    }

    fn parse(text: &str) -> Result<Self, String> {
        if text.trim().is_empty() {
            Err("it is empty. Export the list again.".to_owned())
        } else if let Some(json) = json::find(text) {
            json::parse(json)
        } else {
            table::parse(text).unwrap_or_else(|| list::parse(text))
        }
    }

    pub fn new(format: &'static str, origin: Origin) -> Self {
        Self { format, origin, ..Self::default() }
    }

    pub fn push(&mut self, row: Row) -> Result<(), String> {
        if self.rows.len() == MAX_ITEMS {
            return Err(format!(
                "it has more than {} rows, the most that a wishlist holds. Remove some.",
                grouped(MAX_ITEMS)
            ));
        }
        self.rows.push(row);
        Ok(())
    }
}
