//! Reads tables that have no header, or a header with unrecognised headings.

use super::captions::BareCaption;
use super::columns::{Columns, Samples};
use super::document::{Document, Origin, SAMPLE_ROWS};
use super::field::{ColumnMapping, Field};
use super::records::{Records, cells_of};
use super::table::{
    Header, SEPARATORS, declared_separator, is_comment, push_lines_above, read_below_header,
    read_rows,
};
use super::{guess, line};

/// Returns `None` if the lines are not split into cells.
pub fn parse(text: &str, mappings: &[ColumnMapping]) -> Option<Result<Document, String>> {
    let start = first_row(text);
    let is_caption =
        |line: &str| !line.contains(SEPARATORS.map(char::from)) && BareCaption::of(line).is_some();
    let is_row = |line: &&str| !line.trim().is_empty() && !is_comment(line) && !is_caption(line);
    let sample: Vec<_> = text.lines().skip(start).filter(is_row).take(SAMPLE_ROWS).collect();
    let split_by =
        |separator| sample.iter().filter(|it| it.contains(char::from(separator))).count();
    // The comma loses a tie, because it is also a decimal mark.
    let separator =
        declared_separator(text).or(SEPARATORS.into_iter().max_by_key(|it| split_by(*it)))?;
    let samples: Vec<_> = sample.iter().filter_map(|it| cells_of(it, separator)).collect();
    let is_most = |count: usize| count * 2 > sample.len();
    if !is_most(split_by(separator)) {
        return None;
    }
    if guess::starts_with_header(&samples) {
        let line = start + text.lines().skip(start).position(|line| is_row(&line))?;
        let columns = Columns::from_headings(samples[0].iter().map(String::as_str));
        if is_split(sample[0]) || columns.known_count() > usize::from(columns.has(Field::Title)) {
            return Some(read_below_header(text, Header { line, separator, columns }, mappings));
        }
    }
    let split = sample.iter().filter(|line| is_split(line)).count();
    if !is_most(split) && (split == 0 || !sample.iter().all(|line| guess::has_cells(line))) {
        return None;
    }
    let columns = guess::columns(&samples, width(&samples, separator)).with_mappings(mappings);
    let mut document = Document::new("Table without a header", Origin::Person);
    document.add_notice(guess::notice(&columns));
    columns.describe(&samples, &mut document);
    let records = push_lines_above(&mut document, text, start, "It is above the table.")
        .and_then(|()| Records::new(text, start, separator));
    Some(records.and_then(|it| read_rows(&it, &columns, document)))
}

/// Whether a line is split into cells. A title followed by a price or a link is a list's line, even
/// if it has commas.
fn is_split(line: &str) -> bool {
    let parts = line::LineParts::parse(line);
    let is_tabbed = line.trim().contains('\t');
    line::app_ids(line).is_none()
        && (is_tabbed || (!parts.was_quoted && guess::has_cells(&parts.title)))
}

/// The table's first line, counted from 0. It comes after any `sep=` line, and after any caption,
/// which is single cells followed by an empty row.
fn first_row(text: &str) -> usize {
    let cells = |line: &str| {
        let cells = line.split(|c| SEPARATORS.map(char::from).contains(&c));
        cells.filter(|cell| cell.contains(char::is_alphanumeric)).count()
    };
    let declared = usize::from(declared_separator(text).is_some());
    let top: Vec<_> =
        text.lines().skip(declared).take(5).map(cells).take_while(|it| *it < 2).collect();
    declared + top.iter().rposition(|cells| *cells == 0).map_or(0, |index| index + 1)
}

/// The number of columns. An extra comma may be part of a title, so with commas the most common
/// width is used.
fn width(samples: &Samples, separator: u8) -> usize {
    let widths = || samples.iter().map(Vec::len);
    let usual = widths().max_by_key(|width| {
        (widths().filter(|other| other == width).count(), std::cmp::Reverse(*width))
    });
    if separator == b',' { usual } else { widths().max() }.unwrap_or(0)
}
