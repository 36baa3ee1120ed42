//! Splits separated text into cells.

use csv::StringRecord;

use super::document::{MAX_ROW_BYTES, Place, SAMPLE_ROWS, too_long};

/// The rows of a table.
pub struct Records {
    body: String,
    first_line: usize,
    pub separator: u8,
}

impl Records {
    /// Leaves out the first `skipped` lines.
    pub fn new(text: &str, skipped: usize, separator: u8) -> Result<Self, String> {
        let first_line = skipped + 1;
        let body = text.splitn(first_line, '\n').nth(skipped).unwrap_or("");
        Ok(Self { body: tidy_quotes(body, first_line, separator)?, first_line, separator })
    }

    pub fn samples(&self) -> Vec<Vec<String>> {
        let records = reader(&self.body, self.separator).into_records().map_while(Result::ok);
        // Cells far to the right are beyond any header.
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
        while (records.read_record(&mut record)).map_err(|error| format!("{error}."))? {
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

/// Drops spaces at the start of a cell, after which the `csv` crate would not see a quotation
/// mark. Fails at a mark that is never closed and would swallow the rest. The first line is `first`.
fn tidy_quotes(text: &str, first: usize, separator: u8) -> Result<String, String> {
    let unclosed =
        |line| format!("a quotation mark on line {line} is never closed. Close or remove it.");
    let mut tidy = String::with_capacity(text.len());
    let (mut line, mut opened_on, mut at_start) = (first, None, true);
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
                // This mark opens a later row's cell, so the earlier one was left open.
                if opened < line && !chars.peek().is_none_or(ends_cell) {
                    return Err(unclosed(opened));
                }
                opened_on = None;
            }
            _ => {}
        }
        if c == '\n' && opened_on.is_none() {
            if tidy.len() - row_start > MAX_ROW_BYTES {
                return Err(too_long(Place::Line(line)));
            }
            row_start = tidy.len();
        }
        line += usize::from(c == '\n');
        at_start = opened_on.is_none() && (c == '\n' || c == char::from(separator));
        tidy.push(c);
    }
    opened_on.map_or(Ok(tidy), |line| Err(unclosed(line)))
}

/// Counted from 0. A record's own position is that of the blank lines before it.
fn line_of(record: &StringRecord, body: &str) -> usize {
    record.position().map_or(0, |position| {
        let rest = &body.as_bytes()[position.byte() as usize..];
        position.line() as usize - 1 + rest.iter().take_while(|it| **it == b'\n').count()
    })
}
