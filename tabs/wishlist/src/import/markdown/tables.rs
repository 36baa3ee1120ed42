//! Reads a table in Markdown.

use std::ops::Range;

use super::CROSSED_OUT;
use super::blocks::{Block, Role, Text};
use super::inline::{detail, preferred_link};
use crate::import::columns::Columns;
use crate::import::document::{Document, Row, RowPosition, SAMPLE_ROWS};
use crate::import::field::{ColumnMapping, Field};
use crate::import::sections::Sections;
use crate::import::{guess, line, marks};
use crate::model::steam_appid_from_link;

/// Reads a table's rows. If the table is skipped, returns the reason.
pub fn read(
    document: &mut Document,
    rows: &[Vec<Text>],
    mappings: &[ColumnMapping],
) -> Result<Option<String>, String> {
    let plain = |row: &Vec<Text>| row.iter().map(|cell| cell.plain.clone()).collect::<Vec<_>>();
    let samples: Vec<_> = rows.iter().take(SAMPLE_ROWS).map(plain).collect();
    let Some((header, below)) = samples.split_first() else {
        return Ok(None);
    };
    let columns = if header.iter().all(String::is_empty) {
        guess::columns(below, header.len())
    } else {
        Columns::from_headings(header.iter().map(String::as_str)).refined_by(below)
    };
    let columns = columns.with_mappings(mappings);
    columns.describe(below, document);
    let refusal = columns.refusal();
    for cells in rows.iter().skip(1).filter(|cells| !cells.is_empty()) {
        let row = match refusal {
            None => table_row(&columns, cells, &mut document.sections),
            Some(_) => {
                Row::skipped(cells[0].line, &cells[0].plain, "Its table is not one of games.")
            }
        };
        document.push(row)?;
    }
    Ok(refusal)
}

fn table_row(columns: &Columns, cells: &[Text], sections: &mut Sections) -> Row {
    let mut row =
        columns.row(RowPosition::Line(cells[0].line), cells.iter().map(|it| &*it.plain), sections);
    let unmarked = marks::strip(row.get(Field::Title)).1.to_owned();
    row.set(Field::Title, &unmarked);
    let cell_for =
        |field| Some(cells.iter().zip(&columns.fields).find(|(_, it)| **it == Some(field))?.0);
    let title = cell_for(Field::Title);
    let link = cell_for(Field::Link);
    let on_steam =
        cells.iter().filter_map(preferred_link).find(|it| steam_appid_from_link(it).is_some());
    let own = link.and_then(preferred_link).or(title.and_then(preferred_link));
    if let Some(address) = on_steam.or(own)
        && !line::is_link(row.get(Field::Link))
    {
        row.set(Field::Link, address);
    }
    row.skip_if_total();
    if title.is_some_and(|title| title.is_struck) {
        row.skip(CROSSED_OUT);
    }
    row
}

/// Turns a table of one game's details, with a row for each, into lines such as `Price: $5`.
pub fn flatten_details(block: Block) -> Vec<Block> {
    let Block::Table(rows) = &block else { return vec![block] };
    let as_line = |row: &Vec<Text>| {
        let [key, value] = row.as_slice() else { return None };
        let prefix = format!("{}: ", key.plain.trim_end_matches(':'));
        let shifted = |label: &Range<usize>| label.start + prefix.len()..label.end + prefix.len();
        let links = value.links.iter().map(|(label, to)| (shifted(label), to.clone())).collect();
        let text = Text {
            line: key.line,
            plain: format!("{prefix}{}", value.plain),
            links,
            ..Text::default()
        };
        detail(&text).is_some_and(|it| it.field != Some(Field::Title)).then_some(text)
    };
    let details: Vec<_> = rows.iter().take(SAMPLE_ROWS).filter_map(as_line).collect();
    // Only the header may be something else, so that no row is lost.
    if details.len() < 2 || details.len() + 1 < rows.len() {
        return vec![block];
    }
    details.into_iter().map(|text| Block::Line(Role::Item(1), text)).collect()
}
