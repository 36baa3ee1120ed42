//! The first stage of an import: a file whose format is known and whose rows are still text.

use encoding_rs::Encoding;
use std::fmt;

use super::field::Field;
use crate::model::{CurrencySign, MAX_ITEMS};
use crate::text::format_number;

/// The maximum size of a row, line or JSON entry. Parsing one takes many times its size in memory.
pub const MAX_ROW_BYTES: usize = 1_000_000;
/// How many rows are examined to detect a file's format or a column's type.
pub const SAMPLE_ROWS: usize = 200;

/// A file split into rows of text, with what was detected about its format.
#[derive(Debug, Default)]
pub struct Document {
    /// The format's name, for the user.
    pub format: &'static str,
    pub origin: Origin,
    pub rows: Vec<Row>,
    /// The currency that the price column's heading names.
    pub currency: Option<CurrencySign>,
    /// Other dates in the file, which may show whether it puts the day or the month first.
    pub other_dates: Vec<String>,
    /// Messages for the user about the file as a whole.
    pub notices: Vec<String>,
    /// How the file's columns were read. Empty for a format whose layout is fixed.
    pub columns: Vec<Column>,
    /// The legacy code page of a file that is not Unicode.
    pub code_page: Option<&'static Encoding>,
    /// If set, the reason why the file cannot be imported until the user assigns the title column.
    pub refusal: Option<String>,
}

/// A column of the file, and the field that it is read as.
#[derive(Clone, Debug)]
pub struct Column {
    pub heading: String,
    pub field: Option<Field>,
    /// The column's first value.
    pub example: String,
}

/// Who wrote a file, which decides how strictly it is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// A person, who can correct a value that cannot be read.
    #[default]
    Person,
    /// A service whose dates are display text in any language. Unreadable dates are ignored.
    Service,
    /// Our own export, whose rows are all different games.
    Export,
}

/// The position of a row in its file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowPosition {
    Line(usize),
    Entry(usize),
}

impl fmt::Display for RowPosition {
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
    /// The row is not a wish, so skipping it loses nothing.
    Skipped(String),
    /// The row is a wish, but cannot be read.
    Invalid(String),
}

/// One row of a file, with the text of each field.
#[derive(Debug)]
pub struct Row {
    pub position: RowPosition,
    cells: [Box<str>; Field::STORED],
    /// Whether the target came from a [`Field::Price`] column.
    pub may_be_store_price: bool,
    /// Whether the notes are leftover text that the file does not label as notes.
    pub has_inferred_notes: bool,
    pub exclusion: Option<Exclusion>,
}

impl Row {
    pub fn new(position: RowPosition) -> Self {
        Self {
            position,
            cells: Default::default(),
            may_be_store_price: false,
            has_inferred_notes: false,
            exclusion: None,
        }
    }

    /// A line that is not a game. It is kept so that the preview can list it.
    pub fn skipped(line: usize, text: &str, reason: &str) -> Self {
        let mut row = Self::new(RowPosition::Line(line));
        row.set(Field::Title, text);
        row.skip(reason);
        row
    }

    pub fn get(&self, field: Field) -> &str {
        self.cells.get(field as usize).map_or("", |cell| cell)
    }

    pub fn set(&mut self, field: Field, text: &str) {
        match field {
            Field::WishlistFlag if marks_as_wished(text) => {}
            Field::WishlistFlag => self.skip("The file does not mark it as wished."),
            Field::Price => {
                self.may_be_store_price = true;
                self.set(Field::Target, text);
            }
            _ => self.cells[field as usize] = text.trim().into(),
        }
    }

    pub fn skip(&mut self, reason: &str) {
        self.exclusion = Some(Exclusion::Skipped(reason.to_owned()));
    }
}

/// Whether a cell is a set flag, or a status that means "wishlist".
pub fn marks_as_wished(cell: &str) -> bool {
    const SET: &str = "true yes y 1 1.0 x ✓ ✔ ✅ wahr ja vrai oui verdadero sí si sim";
    let cell = cell.trim().to_lowercase();
    SET.split(' ').any(|set| set == cell) || (cell.contains("wish") && !cell.starts_with("no"))
}

pub fn too_many_rows() -> String {
    let most = format_number(MAX_ITEMS);
    format!("it has more than {most} rows, the most that a wishlist holds. Remove some.")
}

pub fn too_long(position: RowPosition) -> String {
    format!("{position} is longer than 1 MB, which no game needs. Shorten or remove it.")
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

    /// Adds a notice, unless the document has it already.
    pub fn add_notice(&mut self, remark: impl Into<String>) {
        let remark = remark.into();
        if !self.notices.contains(&remark) {
            self.notices.push(remark);
        }
    }
}
