//! Reads CSV and TSV tables that have a header, including Grouvee's export.

use csv::StringRecord;

use super::captions::{self, BareCaption};
use super::columns::Columns;
use super::document::{Document, Exclusion, Origin, Row, RowPosition, SAMPLE_ROWS};
use super::field::{ColumnMapping, Field};
use super::guess;
use super::records::{Records, cells_of};
use super::sections::Doubt;
use crate::export::{CSV_GOG_HEADING, CSV_HEADER};
use crate::text::quoted;

pub const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How many lines are searched for the header.
const HEADER_LINES: usize = 30;
/// Longer lines are not searched for a header, which would be slow and pointless.
const HEADER_BYTES: usize = 20_000;

/// A table's header line, and the separator and columns that it gives.
pub struct Header {
    /// Counted from 0.
    pub line: usize,
    pub separator: u8,
    pub columns: Columns,
}

/// Returns `None` if the text has no header with a column that identifies games.
pub fn parse(text: &str, mappings: &[ColumnMapping]) -> Option<Result<Document, String>> {
    // An mapping by number fits any line, so it cannot help to find the header.
    let mut by_heading = mappings.to_vec();
    by_heading.retain(|it| it.field.is_some() && it.column.parse::<usize>().is_err());
    Some(read_below_header(text, find_header(text, &by_heading)?, mappings))
}

/// Adds the lines above the table's line. They are its caption, unless nothing in them says so.
pub fn push_lines_above(
    document: &mut Document,
    text: &str,
    line: usize,
    reason: &str,
) -> Result<(), String> {
    let above =
        (1..).zip(text.lines()).take(line).skip(usize::from(declared_separator(text).is_some()));
    let written: Vec<_> = above.filter(|(_, text)| text.contains(char::is_alphanumeric)).collect();
    let is_caption = |text: &str| {
        captions::describes_file(text) || is_comment(text) || text.contains([':', '=', '#'])
    };
    let are_captions = written.iter().any(|(_, text)| is_caption(text));
    for (number, text) in written {
        let text = text.trim_end_matches(SEPARATORS.map(char::from));
        if !are_captions {
            document.push(Row::doubtful(number, text, Doubt::OutsideList))?;
            continue;
        }
        if BareCaption::of(text).is_some() {
            document.sections.enter_caption(text);
        }
        document.push(Row::skipped(number, text, reason))?;
    }
    Ok(())
}

pub fn is_comment(line: &str) -> bool {
    line.starts_with("# ") || line.starts_with("//")
}

pub fn declared_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.replace('"', "").to_ascii_lowercase().as_bytes() {
        [b's', b'e', b'p', b'=', separator, ..] if separator.is_ascii() => Some(*separator),
        _ => None,
    }
}

/// Finds the line and the separator that give the most known headings. The first wins a tie.
fn find_header(text: &str, mappings: &[ColumnMapping]) -> Option<Header> {
    let separators = declared_separator(text).map_or(SEPARATORS.to_vec(), |it| vec![it]);
    let lines = text.lines().take(HEADER_LINES).enumerate();
    lines
        .filter(|(_, text)| text.len() <= HEADER_BYTES && !text.starts_with(['-', '*']))
        .flat_map(|(line, text)| separators.iter().map(move |it| (line, text, *it)))
        .filter_map(|(line, text, separator)| {
            let headings = cells_of(text, separator).filter(|cells| cells.len() > 1)?;
            let columns =
                Columns::from_headings(headings.iter().map(String::as_str)).with_mappings(mappings);
            columns.identifies_game().then_some(Header { line, separator, columns })
        })
        .filter(|header| is_table_header(text, header))
        .min_by_key(|header| std::cmp::Reverse(header.columns.known_count()))
}

/// Checks the lines around a candidate header, because in a plain list a line such as `Game, Set,
/// Match` is a title.
fn is_table_header(text: &str, header: &Header) -> bool {
    let filled = |line: &&str| !line.trim().is_empty();
    let above = text.lines().take(header.line).filter(filled).count();
    let below = text.lines().skip(header.line + 1).filter(filled).take(SAMPLE_ROWS);
    let cells = |line| cells_of(line, header.separator).unwrap_or_default();
    let below: Vec<_> = below.map(cells).collect();
    let widths: Vec<_> = below.iter().map(Vec::len).collect();
    let width = header.columns.headings.len();
    let line = text.lines().nth(header.line).unwrap_or_default();
    if guess::is_data_row(&cells(line), &below) {
        return false;
    }
    let reads_as_title = header.separator == b',' && line.matches(", ").count() + 1 == width;
    let is_all_known = header.columns.known_count() == width;
    match (reads_as_title, header.columns.has_game_details()) {
        (false, true) => true,
        (false, false) => widths.first().map_or(above == 0, |next| *next != 1),
        (true, true) if above == 0 && is_all_known => true,
        (true, true) => widths.iter().filter(|it| **it > 1).count() * 2 > widths.len(),
        (true, false) => {
            above == 0 && widths.iter().filter(|it| **it == width).count() * 4 > widths.len() * 3
        }
    }
}

pub fn read_below_header(
    text: &str,
    header: Header,
    mappings: &[ColumnMapping],
) -> Result<Document, String> {
    let records = Records::new(text, header.line + 1, header.separator)?;
    let samples = records.samples();
    let columns = header.columns.refined_by(&samples).with_mappings(mappings);
    let headings: Vec<_> = columns.headings.iter().map(|it| it.text.as_str()).collect();
    let mut document = match headings.strip_suffix(&[CSV_GOG_HEADING]).unwrap_or(&headings) {
        own if own == CSV_HEADER => Document::new("Tabshell CSV", Origin::Export),
        _ if columns.has_any("shelves") => Document::new("Grouvee export", Origin::Service),
        _ if columns.has_any("backloggdurl") => Document::new("Backloggd export", Origin::Service),
        _ if header.separator == b'\t' => Document::new("TSV table", Origin::Person),
        _ => Document::new("CSV table", Origin::Person),
    };
    columns.describe(&samples, &mut document);
    if document.origin == Origin::Service {
        // A service's export always has unused columns, so the notices would be noise.
        document.notices.clear();
    }
    push_lines_above(&mut document, text, header.line, "It is above the header.")?;
    read_rows(&records, &columns, document)
}

pub fn read_rows(
    records: &Records,
    columns: &Columns,
    mut document: Document,
) -> Result<Document, String> {
    document.refusal = columns.refusal();
    if document.refusal.is_some() {
        return Ok(document);
    }
    let shelves = columns.position("shelves");
    let mut previous_line = 0;
    records.for_each(|line, record| {
        let follows_gap = std::mem::replace(&mut previous_line, line) + 1 < line;
        if document.origin == Origin::Person
            && let Some(caption) = caption_in(record, follows_gap && !document.rows.is_empty())
        {
            document.sections.enter_caption(caption);
            return document.push(Row::skipped(line, caption, captions::HEADING));
        }
        let mut row = columns.row(RowPosition::Line(line), record, &mut document.sections);
        check_row(&mut row, record, columns, records.separator);
        if let Some(column) = shelves {
            apply_grouvee_shelves(&mut row, record.get(column).unwrap_or(""));
        }
        if document.origin == Origin::Person {
            row.skip_if_total();
        }
        document.push(row)
    })?;
    Ok(document)
}

/// The text of a row that only names the section below it.
fn caption_in(record: &StringRecord, follows_gap: bool) -> Option<&str> {
    let mut filled = record.iter().map(str::trim).filter(|cell| !cell.is_empty());
    let text = filled.next()?;
    if filled.next().is_some() {
        return None;
    }
    let is_caption = match BareCaption::of(text) {
        Some(BareCaption::Certain) => true,
        Some(BareCaption::Possible) => follows_gap || captions::is_marked_heading(text),
        None => text.ends_with(':'),
    };
    is_caption.then_some(text)
}

fn check_row(row: &mut Row, record: &StringRecord, columns: &Columns, separator: u8) {
    let mut beyond = record.iter().skip(columns.headings.len());
    if columns.is_headerless && is_comment(&record[0]) {
        row.set(Field::Title, &record[0]);
        row.skip("It is a comment.");
    } else if let Some(extra) = beyond.find(|cell| !cell.trim().is_empty()) {
        row.exclusion = Some(Exclusion::Invalid(format!(
            "{} is beyond the last column. Put quotation marks around values that contain {:?}.",
            quoted(extra),
            char::from(separator)
        )));
    } else if record.iter().map(str::trim).eq(columns.headings.iter().map(|it| &it.text)) {
        row.skip("It repeats the header.");
    }
}

fn apply_grouvee_shelves(row: &mut Row, shelves: &str) {
    match serde_json::from_str::<serde_json::Value>(shelves) {
        Ok(shelves) => match shelves.get("Wish List") {
            None => row.skip("It is not on the Wish List shelf."),
            Some(shelf) => {
                if let Some(added) = shelf["date_added"].as_str() {
                    row.set(Field::Added, added);
                }
            }
        },
        Err(_) if shelves.trim().is_empty() => row.skip("It is on no shelf."),
        Err(_) => {
            row.exclusion = Some(Exclusion::Invalid(format!(
                "The shelves {} cannot be read. Export from Grouvee again.",
                quoted(shelves)
            )));
        }
    }
}
