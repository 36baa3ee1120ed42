//! CSV and TSV with a header, including Grouvee's export.

use csv::StringRecord;

use super::columns::{Columns, Field};
use super::document::{Document, Exclusion, Origin, Place, Row};
use crate::export::{CSV_HEADER, unguard_formula};
use crate::text::quoted;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down the header may be.
const HEADER_LINES: usize = 30;
/// No header is this long, and looking into such a line for one takes time.
const HEADER_BYTES: usize = 20_000;

struct Header {
    /// Counted from 0.
    line: usize,
    separator: u8,
    headings: Vec<String>,
    columns: Columns,
}

/// `None` when the text has no header that names games.
pub fn parse(text: &str) -> Option<Result<Document, String>> {
    let header = find_header(text)?;
    let checked = header.columns.check_is_wishlist();
    Some(checked.and_then(|()| read_rows(text, &header)))
}

/// The line and separator that give the most known headings; of equals, the first.
fn find_header(text: &str) -> Option<Header> {
    let first = text.lines().next()?.replace('"', "");
    let declared = match first.to_ascii_lowercase().as_bytes() {
        [b's', b'e', b'p', b'=', separator, ..] if separator.is_ascii() => vec![*separator],
        _ => SEPARATORS.to_vec(),
    };
    let lines = text.lines().take(HEADER_LINES).enumerate();
    lines
        .filter(|(_, text)| text.len() <= HEADER_BYTES)
        .flat_map(|(line, text)| declared.iter().map(move |it| (line, text, *it)))
        .filter_map(|(line, text, separator)| {
            let text = tidy_quotes(text, separator).ok()?;
            let record = reader(&text, separator).into_records().next()?.ok()?;
            let headings: Vec<_> = record.iter().map(str::trim).collect();
            let columns = Columns::of(&headings);
            (headings.len() > 1 && columns.name_a_game()).then(|| Header {
                line,
                separator,
                headings: headings.into_iter().map(String::from).collect(),
                columns,
            })
        })
        // In a list, a line such as `Game, Set and Match` is a title.
        .filter(|header| header.columns.describe_a_game() || next_line_is_split(text, header))
        .min_by_key(|header| std::cmp::Reverse(header.columns.known()))
}

fn next_line_is_split(text: &str, header: &Header) -> bool {
    let mut below = text.lines().skip(header.line + 1);
    let next = below.find(|line| !line.trim().is_empty());
    next.map_or(header.line == 0, |it| it.contains(char::from(header.separator)))
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// Drops spaces at the start of a cell, after which the `csv` crate would not see a quotation
/// mark. Fails with the line (from 0) of a mark that is never closed and would swallow the rest.
fn tidy_quotes(text: &str, separator: u8) -> Result<String, usize> {
    let mut tidy = String::with_capacity(text.len());
    let (mut line, mut opened_on, mut at_start) = (0, None, true);
    let mut chars = text.chars().peekable();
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
                    return Err(opened);
                }
                opened_on = None;
            }
            _ => {}
        }
        line += usize::from(c == '\n');
        at_start = opened_on.is_none() && (c == '\n' || c == char::from(separator));
        tidy.push(c);
    }
    opened_on.map_or(Ok(tidy), Err)
}

fn read_rows(text: &str, header: &Header) -> Result<Document, String> {
    let first_line = header.line + 2;
    let body = text.splitn(first_line, '\n').nth(header.line + 1);
    let body = tidy_quotes(body.unwrap_or(""), header.separator).map_err(|line| {
        let line = first_line + line;
        format!("a quotation mark on line {line} is never closed. Close or remove it.")
    })?;
    let shelves = header.columns.position("shelves");
    let mut document = describe(header, shelves.is_some());
    let mut records = reader(&body, header.separator);
    let mut record = StringRecord::new();
    while (records.read_record(&mut record)).map_err(|error| format!("{error}."))? {
        if record.iter().all(|cell| cell.trim().is_empty()) {
            continue;
        }
        let place = Place::Line(first_line + line_of(&record, &body));
        let mut row = read_row(&record, header, place);
        if let Some(column) = shelves {
            keep_wish_shelf(&mut row, record.get(column).unwrap_or(""));
        }
        document.push(row)?;
    }
    if let Some(last) = document.rows.last_mut()
        && document.origin == Origin::Person
        && is_total(last)
    {
        last.skip("It is a row of totals.");
    }
    Ok(document)
}

fn describe(header: &Header, is_grouvee: bool) -> Document {
    if is_grouvee {
        return Document::new("Grouvee export", Origin::Service);
    }
    if header.headings == CSV_HEADER {
        return Document::new("Tabshell CSV", Origin::Export);
    }
    let format = match header.separator {
        b'\t' => "TSV table",
        _ => "CSV table",
    };
    let mut document = Document::new(format, Origin::Person);
    document.currency = header.columns.currency;
    let unused: Vec<_> = (header.headings.iter().zip(&header.columns.fields))
        .filter(|(heading, field)| field.is_none() && !heading.is_empty())
        .map(|(heading, _)| quoted(heading))
        .collect();
    if !unused.is_empty() {
        let remark = format!("Columns that are not imported: {}.", unused.join(", "));
        document.remarks.push(remark);
    }
    document
}

/// Counted from 0. A record's own position is that of the blank lines before it.
fn line_of(record: &StringRecord, body: &str) -> usize {
    record.position().map_or(0, |position| {
        let rest = &body.as_bytes()[position.byte() as usize..];
        position.line() as usize - 1 + rest.iter().take_while(|it| **it == b'\n').count()
    })
}

fn read_row(record: &StringRecord, header: &Header, place: Place) -> Row {
    let mut row = Row::new(place);
    for (cell, field) in record.iter().zip(&header.columns.fields) {
        if let Some(field) = field {
            row.set(*field, unguard_formula(cell.trim()));
        }
    }
    let mut beyond = record.iter().skip(header.headings.len());
    if let Some(extra) = beyond.find(|cell| !cell.trim().is_empty()) {
        row.exclusion = Some(Exclusion::Invalid(format!(
            "{} is beyond the last column. Put quotation marks around values that contain {:?}.",
            quoted(extra),
            char::from(header.separator)
        )));
    } else if record.iter().map(str::trim).eq(&header.headings) {
        row.skip("It repeats the header.");
    }
    row
}

fn keep_wish_shelf(row: &mut Row, shelves: &str) {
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

fn is_total(row: &Row) -> bool {
    let label = tab_contracts::title_key(row.get(Field::Title));
    ["total", "totals", "grand total", "sum"].contains(&label.as_str())
        && row.get(Field::Link).is_empty()
        && row.get(Field::SteamAppId).is_empty()
}
