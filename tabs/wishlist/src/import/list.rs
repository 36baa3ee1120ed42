//! Reads a plain list with one game on each line.

use super::columns::Columns;
use super::document::{Document, Origin, Row, RowPosition, SAMPLE_ROWS};
use super::field::{ColumnMapping, Field};
use super::line::{self, LineParts};
use crate::text::{format_count, quoted};

const BULLETS: [&str; 12] =
    ["- ", "* ", "•", "◦", "▪", "· ", "– ", "[ ] ", "[x] ", "[X] ", "☐", "☑"];
pub const HEADING: &str = "It is a heading.";

/// Converts lines to rows, treating the parts of a line as the columns of a table.
pub struct RowBuilder {
    columns: Columns,
    /// The first value seen in each column.
    examples: Vec<String>,
    /// Whether the user has assigned the first column, which turns off detection.
    is_assigned: bool,
}

impl RowBuilder {
    pub fn new(mappings: &[ColumnMapping]) -> Self {
        let columns = [
            ("Line", Field::Title),
            ("Price", Field::Price),
            ("Link", Field::Link),
            ("Remark", Field::Notes),
        ];
        let names = || columns.iter().map(|(name, _)| *name);
        Self {
            is_assigned: mappings.iter().any(|it| it.find(names()) == Some(0)),
            examples: vec![String::new(); columns.len()],
            columns: Columns::headerless(
                columns.map(|(name, field)| (name.to_owned(), Some(field))),
            )
            .with_mappings(mappings),
        }
    }

    pub fn row(&mut self, position: RowPosition, parts: &LineParts) -> Row {
        let cells = [&parts.title, &parts.price, &parts.link, &parts.remark];
        for (example, cell) in self.examples.iter_mut().zip(cells) {
            if example.is_empty() {
                example.clone_from(cell);
            }
        }
        let mut row = self.columns.row(position, cells.map(String::as_str));
        if parts.link.is_empty() && is_heading(&parts.title) {
            row.skip(HEADING);
        }
        row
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
        Ok(())
    }
}

pub fn parse(text: &str, mappings: &[ColumnMapping]) -> Result<Document, String> {
    let lines = || {
        let numbered = (1..).zip(text.lines().map(str::trim));
        numbered.filter(|(_, line)| !line.is_empty())
    };
    let sample: Vec<_> = lines().take(SAMPLE_ROWS).collect();
    // One numbered line alone may be a title that starts with a number.
    let numbered = sample.iter().filter_map(|it| without_number(it.1)).count();
    let is_numbered = numbered > 1 && numbered * 2 > sample.len();
    let header = header_line(&sample);
    let are_ids = header.is_some_and(|(_, field)| field == Field::SteamAppId);
    let mut all_assignments = Vec::new();
    if are_ids {
        all_assignments
            .push(ColumnMapping { column: "1".to_owned(), field: Some(Field::SteamAppId) });
    }
    all_assignments.extend_from_slice(mappings);
    let mut builder = RowBuilder::new(&all_assignments);

    let mut document = Document::new("List of titles", Origin::Person);
    for (number, line) in lines() {
        if header.is_some_and(|(header, _)| number <= header) {
            document.push(Row::skipped(number, line, HEADING))?;
            continue;
        }
        let text = if is_numbered && let Some(title) = without_number(line) {
            title
        } else {
            without_bullet(line)
        };
        for text in line::app_ids(text).unwrap_or_else(|| vec![text]) {
            document.push(builder.row(RowPosition::Line(number), &LineParts::parse(text)))?;
        }
    }
    builder.finish(&mut document)?;
    Ok(document)
}

pub fn without_bullet(line: &str) -> &str {
    BULLETS.iter().find_map(|bullet| line.strip_prefix(bullet)).unwrap_or(line).trim_start()
}

/// Whether a line is a heading, such as `# RPGs`, `RPGs:` or `== RPGs ==`, or a rule.
fn is_heading(line: &str) -> bool {
    (line.starts_with('#') && line.trim_start_matches('#').starts_with(' '))
        || line.starts_with("// ")
        || line.ends_with(':')
        || ["==", "--", "___"].iter().any(|rule| line.starts_with(rule) && line.ends_with(rule))
}

/// Finds the header of a one-column table. There is no separator to confirm it, so only the first
/// few lines qualify.
fn header_line(sample: &[(usize, &str)]) -> Option<(usize, Field)> {
    let candidates = sample.iter().take(4).enumerate().rev();
    candidates.into_iter().find_map(|(index, (number, line))| {
        let stands_apart = index < 2 || sample[index - 1].0 + 1 < *number;
        let field = Columns::from_headings([&*line::unquote(line)]).fields[0]?;
        let names_games = matches!(field, Field::Title | Field::SteamAppId);
        (stands_apart && names_games && !line.contains('(')).then_some((*number, field))
    })
}

/// Moves Steam app ids from the title field to the id field. Returns whether no titles remain.
///
/// `1942` is a title, so a short number counts as an id only among other ids.
pub fn find_app_ids(document: &mut Document) -> bool {
    let games = || document.rows.iter().filter(|row| row.exclusion.is_none());
    let titles = || games().map(|row| row.get(Field::Title)).filter(|title| !title.is_empty());
    let number =
        |title: &str| if title.starts_with(['0', '+']) { None } else { title.parse::<u32>().ok() };
    let is_certain_id = |title: &str| {
        title.strip_prefix("app/").and_then(number).is_some() || number(title) >= Some(10_000)
    };
    let numbers = titles().filter(|it| is_certain_id(it) || number(it).is_some()).count();
    let has_words = numbers < titles().count();
    let among_ids = numbers * 2 > titles().count()
        && titles().any(|it| is_certain_id(it) || number(it).is_some_and(|it| it % 10 == 0));
    let ids_precede_titles =
        numbers == 0 && line::are_app_ids(titles().map(|it| split_first_word(it).0));

    let is_plausible_id = |number: u32| !has_words || number.is_multiple_of(10);
    let mut moved = 0;
    let mut kept = 0;
    let mut others = 0;
    for row in document.rows.iter_mut().filter(|row| row.exclusion.is_none()) {
        let title = row.get(Field::Title).to_owned();
        if ids_precede_titles
            || is_certain_id(&title)
            || (among_ids && number(&title).is_some_and(is_plausible_id))
        {
            let (id, rest) = split_first_word(&title);
            row.set(Field::SteamAppId, id);
            row.set(Field::Title, rest);
            moved += usize::from(number(id).is_some());
        } else if number(&title).is_some() {
            kept += 1;
        } else {
            others += 1;
        }
    }
    for (count, what) in [(moved, "Steam app ids"), (kept, "titles")] {
        if count > 0 {
            document.add_notice(format!(
                "Numbers are read as {what} on {}.",
                format_count(count, "line")
            ));
        }
    }
    moved > 0 && kept + others == 0 && !ids_precede_titles
}

fn split_first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    (word.trim_end_matches(':'), rest.trim_start_matches(['-', '–', '#', ' ']))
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
    let first_non_title =
        if non_titles.len() * 4 > sample.len() { non_titles.first().copied() } else { None };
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

pub fn is_prose_or_code(line: &str) -> bool {
    let words = line.split_whitespace();
    let lower_case = words.filter(|word| word.starts_with(char::is_lowercase));
    let lower_case = lower_case.count();
    let is_setting = line.split_once(['=', ':']).is_some_and(|(key, _)| {
        let key = key.trim_end();
        let is_identifier = key.chars().all(|c| c.is_ascii_lowercase() || c == '_');
        !key.is_empty() && is_identifier
    });
    line.chars().nth(250).is_some()
        || lower_case > 8
        || (lower_case > 3 && line.ends_with('.'))
        || line.ends_with([';', '{', '}', '>'])
        || line.matches(':').count() > 3
        || line.contains(" = ")
        || (line.starts_with('"') && line.contains("\":"))
        || is_setting
}

/// Strips a list number such as `1. ` or `2) `, if the line has one.
fn without_number(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() == line.len() {
        return None;
    }
    rest.strip_prefix(". ").or(rest.strip_prefix(") "))
}
