//! A file whose format is known and whose rows are still text.

use encoding_rs::Encoding;
use std::fmt;

use super::field::Field;
use crate::model::{Currency, MAX_ITEMS};
use crate::text::grouped;

/// The longest row, line or JSON entry. Parsing one takes many times its size in memory.
pub const MAX_ROW_BYTES: usize = 1_000_000;
/// How many rows are looked at to decide what a file or a column is.
pub const SAMPLE_ROWS: usize = 200;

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
    /// How its columns were read. Empty for a format whose layout is fixed.
    pub columns: Vec<Column>,
    pub code_page: Option<&'static Encoding>,
    /// Why it cannot be imported until the user says which column has the titles.
    pub refusal: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub heading: String,
    pub field: Option<Field>,
    /// Its first value.
    pub example: String,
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
    cells: [Box<str>; Field::STORED],
    /// Whether its target came from a [`Field::Price`].
    pub has_plain_price: bool,
    /// Whether its notes are loose text, which nothing in the file calls notes.
    pub has_loose_notes: bool,
    pub exclusion: Option<Exclusion>,
}

impl Row {
    pub fn new(place: Place) -> Self {
        Self {
            place,
            cells: Default::default(),
            has_plain_price: false,
            has_loose_notes: false,
            exclusion: None,
        }
    }

    /// A line that is no game, kept so that the user is told of it.
    pub fn skipped(line: usize, text: &str, reason: &str) -> Self {
        let mut row = Self::new(Place::Line(line));
        row.set(Field::Title, text);
        row.skip(reason);
        row
    }

    pub fn get(&self, field: Field) -> &str {
        self.cells.get(field as usize).map_or("", |cell| cell)
    }

    pub fn set(&mut self, field: Field, text: &str) {
        match field {
            Field::Wished if says_wished(text) => {}
            Field::Wished => self.skip("The file does not mark it as wished."),
            Field::Price => {
                self.has_plain_price = true;
                self.set(Field::Target, text);
            }
            _ => self.cells[field as usize] = text.trim().into(),
        }
    }

    pub fn skip(&mut self, reason: &str) {
        self.exclusion = Some(Exclusion::Skipped(reason.to_owned()));
    }
}

/// Whether a flag is set, or a status is the wishlist.
pub fn says_wished(cell: &str) -> bool {
    const SET: &str = "true yes y 1 1.0 x ✓ ✔ ✅ wahr ja vrai oui verdadero sí si sim";
    let cell = cell.trim().to_lowercase();
    SET.split(' ').any(|set| set == cell) || (cell.contains("wish") && !cell.starts_with("no"))
}

pub fn too_many_rows() -> String {
    let most = grouped(MAX_ITEMS);
    format!("it has more than {most} rows, the most that a wishlist holds. Remove some.")
}

pub fn too_long(place: Place) -> String {
    format!("{place} is longer than 1 MB, which no game needs. Shorten or remove it.")
}

impl Document {
    pub fn new(format: &'static str, origin: Origin) -> Self {
        Self { format, origin, ..Self::default() }
    }

    pub fn push(&mut self, row: Row) -> Result<(), String> {
        if self.rows.len() == MAX_ITEMS {
            return Err(too_many_rows());
        }
        self.rows.push(row);
        Ok(())
    }

    /// Adds a remark, unless it has been made.
    pub fn remark(&mut self, remark: impl Into<String>) {
        let remark = remark.into();
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }
}
