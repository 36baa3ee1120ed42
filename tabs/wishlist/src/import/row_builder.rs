//! Turns the lines of a plain list or of Markdown into rows.

use super::app_ids::find_app_ids;
use super::captions;
use super::columns::Columns;
use super::detail::Detail;
use super::document::{Document, Row, RowPosition, SAMPLE_ROWS};
use super::field::{ColumnMapping, Field};
use super::label::Label;
use super::line::{self, LineParts};
use super::marks::Checkbox;
use super::prose::is_prose_or_code;
use super::sections::Doubt;
use crate::text::{format_count, quoted};

const COLUMNS: [(&str, Field); 4] = [
    ("Line", Field::Title),
    ("Price", Field::Price),
    ("Link", Field::Link),
    ("Remark", Field::Notes),
];
/// Lines under a game are added to its notes up to this length.
const MAX_NOTE_BYTES: usize = 20_000;

/// Converts lines to rows, treating the parts of a line as the columns of a table.
pub struct RowBuilder {
    columns: Columns,
    /// The first value seen in each column.
    examples: Vec<String>,
    /// Whether the user has assigned the first column, which turns off detection.
    is_assigned: bool,
    ticked: usize,
}

impl RowBuilder {
    pub fn new(mappings: &[ColumnMapping]) -> Self {
        let names = || COLUMNS.iter().map(|(name, _)| *name);
        let columns = COLUMNS.map(|(name, field)| (name.to_owned(), Some(field)));
        Self {
            is_assigned: mappings.iter().any(|it| it.find(names()) == Some(0)),
            examples: vec![String::new(); COLUMNS.len()],
            columns: Columns::headerless(columns).with_mappings(mappings),
            ticked: 0,
        }
    }

    /// Adds a line's row. Returns its index if it is a game.
    pub fn push(
        &mut self,
        document: &mut Document,
        line: usize,
        parts: &LineParts,
        checkbox: Checkbox,
    ) -> Result<Option<usize>, String> {
        let cells = [&parts.title, &parts.price, &parts.link, &parts.remark].map(String::as_str);
        for (example, cell) in self.examples.iter_mut().zip(cells) {
            if example.is_empty() {
                cell.clone_into(example);
            }
        }
        let sections = &mut document.sections;
        let mut row = self.columns.row(RowPosition::Line(line), cells, sections);
        if captions::is_date_stamp(&parts.title) {
            row.skip("It gives the date of the list.");
        } else if parts.link.is_empty() && captions::is_marked_heading(&parts.title) {
            row.skip(captions::HEADING);
        }
        row.skip_if_total();
        let is_game = row.exclusion.is_none();
        if is_game && let Some(status) = status_in(parts) {
            row.section = sections.with_mark(status, Label::parse(status).map(|it| it.topic));
        } else if is_game && checkbox == Checkbox::Ticked {
            row.section = sections.with_mark("Ticked in the file", None);
            self.ticked += 1;
        }
        let is_aside = parts.title.rfind('(') == Some(0) && parts.title.ends_with(')');
        if !self.is_assigned && (is_aside || is_prose_or_code(&parts.title)) {
            row.doubt = Some(Doubt::NotATitle);
        }
        document.push(row)?;
        Ok(is_game.then(|| document.rows.len() - 1))
    }

    /// Gives a detail to the game at `index`. `line` is the detail's whole text.
    pub fn add_detail(
        &mut self,
        document: &mut Document,
        index: usize,
        detail: &Detail,
        line: &str,
    ) {
        let row = &mut document.rows[index];
        match detail.field {
            Some(Field::Status) => {
                let topic = Label::parse(detail.value).map(|label| label.topic);
                row.section = document.sections.with_mark(detail.value, topic);
            }
            Some(Field::Notes) => self.add_note(row, detail.value),
            Some(Field::Price) if !row.get(Field::Target).is_empty() => self.add_note(row, line),
            Some(Field::Target) => {
                row.may_be_store_price = false;
                row.set(Field::Target, detail.value);
            }
            Some(field) if row.get(field).is_empty() => self.set(row, field, detail.value),
            _ => self.add_note(row, line),
        }
    }

    pub fn add_note(&mut self, row: &mut Row, text: &str) {
        let notes = row.get(Field::Notes);
        if notes.len() + text.len() < MAX_NOTE_BYTES {
            self.set(row, Field::Notes, &format!("{notes}\n{text}"));
        }
    }

    /// Sets a field, or the field that the user has assigned to its column.
    pub fn set(&mut self, row: &mut Row, field: Field, text: &str) {
        let Some(column) = COLUMNS.iter().position(|(_, it)| *it == field) else {
            return row.set(field, text);
        };
        if self.examples[column].is_empty() {
            text.trim().clone_into(&mut self.examples[column]);
        }
        if let Some(field) = self.columns.fields[column] {
            row.set(field, text);
        }
    }

    /// Runs the checks and the detection that need all of the lines.
    pub fn finish(mut self, document: &mut Document) -> Result<(), String> {
        if self.examples.iter().all(String::is_empty) {
            return Ok(());
        }
        if !self.is_assigned {
            check_rows_are_titles(&document.rows)?;
            if find_app_ids(document) {
                self.columns.fields[0] = Some(Field::SteamAppId);
            }
        }
        let used = self.examples.iter().rposition(|example| !example.is_empty());
        self.columns.headings.truncate(used.unwrap_or(0) + 1);
        self.columns.describe(&[self.examples], document);
        if self.ticked > 0 {
            let lines = format_count(self.ticked, "line");
            document.add_notice(format!("Ticks are ignored, on {lines}."));
        }
        Ok(())
    }
}

/// The status in `Hades (owned)` or in `Owned: Hades`.
fn status_in(parts: &LineParts) -> Option<&str> {
    let is_past = |text: &&str| {
        line::is_status(text) && Label::parse(text).is_some_and(|it| it.topic.is_past_wishing())
    };
    let remark = Some(parts.remark.trim_matches(['(', ')', '[', ']'])).filter(|it| !it.is_empty());
    let prefix = parts.title.split_once(':').map(|(prefix, _)| prefix);
    remark.into_iter().chain(prefix).find(is_past)
}

/// Rejects prose and source code. Any text splits into lines, so nothing else would keep such a
/// file off the wishlist.
fn check_rows_are_titles(rows: &[Row]) -> Result<(), String> {
    let games = rows.iter().filter(|row| row.exclusion.is_none());
    let sample: Vec<_> = games.take(SAMPLE_ROWS).collect();
    let non_titles: Vec<_> =
        sample.iter().filter(|row| is_prose_or_code(row.get(Field::Title))).collect();
    let code = sample
        .first()
        .filter(|row| ["<", "#!"].iter().any(|start| row.get(Field::Title).starts_with(start)));
    // In a short list, one odd line is no evidence.
    let share = if non_titles.len() > 1 { 4 } else { 3 };
    let first_non_title =
        if non_titles.len() * share > sample.len() { non_titles.first().copied() } else { None };
    match code.or(first_non_title) {
        None => Ok(()),
        Some(row) => Err(format!(
            "it is not a wishlist: {}, {}, does not look like a game's title. \
             Choose a CSV, TSV or JSON export, or a list with one title on each line.",
            row.position,
            quoted(row.get(Field::Title))
        )),
    }
}
