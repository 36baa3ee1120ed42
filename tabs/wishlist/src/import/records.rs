//! Splits delimited text, such as CSV, into rows of cells.

use csv::StringRecord;

use super::document::{MAX_ROW_BYTES, RowPosition, SAMPLE_ROWS, too_long};

/// The rows of a table.
pub struct Records {
    body: String,
    first_line: usize,
    pub separator: u8,
}

impl Records {
    /// Skips the first `skipped` lines.
    pub fn new(text: &str, skipped: usize, separator: u8) -> Result<Self, String> {
        let first_line = skipped + 1;
        let body = text.splitn(first_line, '\n').nth(skipped).unwrap_or("");
        Ok(Self { body: normalize_quotes(body, first_line, separator)?, first_line, separator })
    }

    pub fn samples(&self) -> Vec<Vec<String>> {
        let records = reader(&self.body, self.separator).into_records().map_while(Result::ok);
        // No header has this many columns.
        let cells = |record: StringRecord| record.iter().take(1000).map(String::from).collect();
        records.take(SAMPLE_ROWS).map(cells).collect()
    }

    /// Visits the rows that are not empty, each with its line's number.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(usize, &StringRecord) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut records = reader(&self.body, self.separator);
        let mut record = StringRecord::new();
        while records.read_record(&mut record).map_err(|error| format!("{error}."))? {
            if record.iter().any(|cell| !cell.trim().is_empty()) {
                visit(self.first_line + line_of(&record, &self.body), &record)?;
            }
        }
        Ok(())
    }
}

/// The cells of one line.
pub fn cells_of(line: &str, separator: u8) -> Option<Vec<String>> {
    Records::new(line, 0, separator).ok()?.samples().pop()
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// Removes spaces at the start of a cell, because the `csv` crate ignores a quotation mark after
/// them. Fails if a quotation mark is never closed. `first` is the first line's number.
fn normalize_quotes(text: &str, first: usize, separator: u8) -> Result<String, String> {
    let unclosed =
        |line| format!("a quotation mark on line {line} is never closed. Close or remove it.");
    let mut tidy = String::with_capacity(text.len());
    let mut line = first;
    let mut opened_on = None;
    let mut at_start = true;
    let mut row_start = 0;
    let mut chars = text.chars().chain(['\n']).peekable();
    while let Some(c) = chars.next() {
        match (c, opened_on) {
            (' ', None) if at_start => continue,
            ('"', None) if at_start => opened_on = Some(line),
            ('"', Some(_)) if chars.next_if_eq(&'"').is_some() => tidy.push('"'),
            ('"', Some(opened)) => {
                let ends_cell =
                    |next: &char| next.is_whitespace() || *next == char::from(separator);
                // This mark opens a cell in a later row, so the earlier mark was never closed.
                if opened < line && !chars.peek().is_none_or(ends_cell) {
                    return Err(unclosed(opened));
                }
                opened_on = None;
            }
            _ => {}
        }
        if c == '\n' && opened_on.is_none() {
            if tidy.len() - row_start > MAX_ROW_BYTES {
                return Err(too_long(RowPosition::Line(line)));
            }
            row_start = tidy.len();
        }
        line += usize::from(c == '\n');
        at_start = opened_on.is_none() && (c == '\n' || c == char::from(separator));
        tidy.push(c);
    }
    match opened_on {
        Some(line) => Err(unclosed(line)),
        None => Ok(tidy),
    }
}

/// The record's line, counted from 0. The position that `csv` reports is that of any blank lines
/// before the record.
fn line_of(record: &StringRecord, body: &str) -> usize {
    record.position().map_or(0, |position| {
        let rest = &body.as_bytes()[position.byte() as usize..];
        position.line() as usize - 1 + rest.iter().take_while(|it| **it == b'\n').count()
    })
}
