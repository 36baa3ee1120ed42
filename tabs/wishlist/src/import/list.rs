//! A plain list with one title or Steam link on each line.

use super::columns::{Columns, Field};
use super::document::{Document, Origin, Place, Row};
use crate::export::unguard_formula;
use crate::text::quoted;

/// How many lines are looked at to decide whether the text is a list of titles.
const SAMPLE_LINES: usize = 200;
const BULLETS: [&str; 7] = ["- [ ] ", "- [x] ", "- ", "* ", "• ", "– ", "[ ] "];

pub fn parse(text: &str) -> Result<Document, String> {
    let lines = || {
        let numbered = (1..).zip(text.lines().map(str::trim));
        numbered.filter(|(_, line)| !line.is_empty())
    };
    let sample: Vec<_> = lines().take(SAMPLE_LINES).collect();
    check_are_titles(&sample)?;
    // One numbered line alone may be a title that starts with a number.
    let numbered = sample.iter().filter_map(|it| without_number(it.1)).count();
    let is_numbered = numbered > 1 && numbered * 2 > sample.len();
    let header = header_line(&sample);

    let mut document = Document::new("List of titles", Origin::Person);
    for (number, line) in lines() {
        let mut row = Row::new(Place::Line(number));
        let title = (BULLETS.iter().find_map(|bullet| line.strip_prefix(bullet)))
            .or_else(|| without_number(line).filter(|_| is_numbered))
            .unwrap_or(line);
        let are_ids = header.is_some_and(|(_, field)| field == Field::SteamAppId);
        if are_ids || is_steam_id(title) {
            row.set(Field::SteamAppId, &unquoted(title));
        } else {
            row.set(Field::Title, unguard_formula(&unquoted(title)));
        }
        if header.is_some_and(|(header, _)| number <= header) || is_markdown_heading(line) {
            row.set(Field::Title, line);
            row.skip("It is a heading.");
        }
        document.push(row)?;
    }
    Ok(document)
}

/// A table of one column has no separator to go by, so only its first lines can be the header.
fn header_line(sample: &[(usize, &str)]) -> Option<(usize, Field)> {
    let candidates = sample.iter().take(4).enumerate().rev();
    candidates.into_iter().find_map(|(index, (number, line))| {
        let stands_apart = index < 2 || sample[index - 1].0 + 1 < *number;
        let field = Columns::of(&[&unquoted(line)]).fields[0]?;
        let names_games = matches!(field, Field::Title | Field::SteamAppId);
        (stands_apart && names_games && !line.contains('(')).then_some((*number, field))
    })
}

/// Any text splits into lines, so this is all that keeps a letter or a program off the wishlist.
fn check_are_titles(sample: &[(usize, &str)]) -> Result<(), String> {
    let count = |test: fn(&str) -> bool| sample.iter().filter(|(_, line)| test(line)).count();
    if count(has_cells) * 2 > sample.len() {
        return Err("it is a table with no column of titles. \
            Add a header row, with Title or Name above the games."
            .to_owned());
    }
    let starts_as_code = ["<", "#!"].iter().any(|it| sample[0].1.starts_with(it));
    if starts_as_code || count(is_prose_or_code) * 4 > sample.len() {
        let odd = sample.iter().find(|(_, line)| is_prose_or_code(line));
        let (number, line) = odd.unwrap_or(&sample[0]);
        return Err(format!(
            "it is not a wishlist: line {number}, {}, does not look like a game's title. \
             Choose a CSV, TSV or JSON export, or a list with one title on each line.",
            quoted(line)
        ));
    }
    Ok(())
}

/// Tells `a,b` from `Papers, Please` and `Warhammer 40,000`.
fn has_cells(line: &str) -> bool {
    if unquoted(line) != line {
        return false;
    }
    let in_title = |after: &str| after.starts_with(' ') || after.starts_with("000");
    let after_commas = || line.split(',').skip(1);
    let is_number = |cell: &str| cell.trim().parse::<f64>().is_ok();
    line.contains('\t')
        || line.matches(';').count() > 1
        || line.split(';').skip(1).any(is_number)
        || after_commas().count() > 2
        || after_commas().any(|after| !in_title(after) || (is_number(after) && after.contains('.')))
}

fn is_prose_or_code(line: &str) -> bool {
    let words = line.split_whitespace();
    let lower_case = words.filter(|word| word.starts_with(char::is_lowercase));
    let lower_case = lower_case.count();
    let is_link = line.starts_with("http");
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
        || (is_setting && !is_link)
}

fn is_markdown_heading(line: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').starts_with(' ')
}

/// `app/620`. A bare number is a title, such as `1942`.
fn is_steam_id(line: &str) -> bool {
    line.strip_prefix("app/").is_some_and(|id| id.parse::<u32>().is_ok())
}

fn without_number(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let title = rest.strip_prefix(". ").or(rest.strip_prefix(") "));
    title.filter(|_| rest.len() < line.len())
}

/// Removes the quotation marks that a spreadsheet puts around a whole cell.
fn unquoted(line: &str) -> String {
    let inner = line.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    match inner.filter(|inner| !inner.replace("\"\"", "").contains('"')) {
        Some(inner) => inner.replace("\"\"", "\""),
        None => line.to_owned(),
    }
}
