//! Guesses the columns of a table without a header from their values.

use super::columns::{Columns, Samples, values};
use super::field::Field;
use super::{date, headings, line};
use crate::model::{Priority, money};

const PLATFORMS: &str = "Steam GOG Epic itch.io PC Mac Linux Switch PS4 PS5 PlayStation Xbox";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Link,
    Price,
    Date,
    Number,
    Priority,
    Currency,
    Platform,
    Text,
}

fn kind(cell: &str) -> Kind {
    if line::is_link(cell) {
        Kind::Link
    } else if line::is_price(cell) {
        Kind::Price
    } else if cell.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite) {
        Kind::Number
    } else if cell.len() > 5 && cell.len() < 32 && date::is_date(cell) {
        Kind::Date
    } else if cell.len() > 2 && cell.parse::<Priority>().is_ok() {
        Kind::Priority
    } else if cell == cell.to_uppercase() && money::parse_currency(cell, &[]).is_ok() {
        Kind::Currency
    } else if PLATFORMS.split(' ').any(|name| name.eq_ignore_ascii_case(cell)) {
        Kind::Platform
    } else {
        Kind::Text
    }
}

/// The most common kind among a column's values.
fn column_kind(samples: &Samples, column: usize) -> Option<Kind> {
    let kinds: Vec<_> = values(samples, column).map(kind).collect();
    let count = |kind| kinds.iter().filter(|it| **it == kind).count();
    let most = kinds.iter().copied().max_by_key(|it| (count(*it), *it == Kind::Text))?;
    Some(if most == Kind::Number && count(Kind::Price) > 0 { Kind::Price } else { most })
}

/// Whether a line looks like table cells, such as `Hades,5`, and not like a title, such as `Papers,
/// Please`, `Warhammer 40,000` or `Steins;Gate`.
pub fn has_cells(line: &str) -> bool {
    let in_title = |after: &str| after.starts_with(' ') || after.starts_with("000");
    let after_commas = || line.split(',').skip(1);
    let is_value = |cell: &str| !cell.starts_with("000") && kind(cell.trim()) != Kind::Text;
    line.contains(['\t', '|'])
        || line.matches(';').count() > 1
        || line.contains("; ")
        || after_commas().count() > 2
        || after_commas().any(|after| !in_title(after))
        || (line.contains([',', ';']) && line.split([',', ';']).any(is_value))
}

/// Whether the first row looks like a header, even though it has no recognised title column.
pub fn starts_with_header(samples: &Samples) -> bool {
    let Some((first, rest)) = samples.split_first() else {
        return false;
    };
    let is_label = |cell: &String| kind(cell.trim()) == Kind::Text;
    let heads_values = |(column, cell): (usize, &String)| {
        !cell.trim().is_empty() && column_kind(rest, column).is_some_and(|it| it != Kind::Text)
    };
    let columns = Columns::from_headings(first.iter().map(String::as_str));
    first.iter().all(is_label)
        && (first.iter().enumerate().any(heads_values)
            || columns.has_any(headings::GAME_DETAILS)
            || columns.has_any(headings::PERSONAL_DETAILS)
            || columns.known_count() > 0)
}

pub fn columns(samples: &Samples, width: usize) -> Columns {
    let mut fields: Vec<Option<Field>> = Vec::new();
    let is_address =
        |cell: &String| cell.contains('@') && cell.contains('.') && !cell.contains(' ');
    let are_people = samples.iter().all(|row| row.iter().any(is_address));
    for column in 0..width {
        let field = match column_kind(samples, column) {
            _ if are_people => None,
            Some(Kind::Text) if fields.contains(&Some(Field::Title)) => Some(Field::Notes),
            // Rows that start with a date are a log or a bank statement.
            Some(Kind::Text) if !fields.contains(&Some(Field::Added)) => Some(Field::Title),
            Some(Kind::Link) => Some(Field::Link),
            Some(Kind::Price) => Some(Field::Price),
            Some(Kind::Date) => Some(Field::Added),
            Some(Kind::Priority) => Some(Field::Priority),
            Some(Kind::Currency) => Some(Field::Currency),
            Some(Kind::Number) if line::are_app_ids(values(samples, column)) => {
                Some(Field::SteamAppId)
            }
            _ => None,
        };
        fields.push(if fields.contains(&field) { None } else { field });
    }
    Columns::headerless(
        (1..).zip(fields).map(|(number, field)| (format!("Column {number}"), field)),
    )
}

/// Tells the user how the columns were guessed.
pub fn notice(columns: &Columns) -> String {
    let read = (1..).zip(&columns.fields).filter_map(|(number, field)| {
        let name = if (*field)? == Field::Price { "Price" } else { (*field)?.label() };
        Some(format!("{number} as {name}"))
    });
    let read: Vec<_> = read.collect();
    format!("There is no header, so the columns are read by their values: {}.", read.join(", "))
}
