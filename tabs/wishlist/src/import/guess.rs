//! Guesses the columns of a table without a header from their values.

use super::cells::is_blank;
use super::columns::{Columns, Samples, values};
use super::field::Field;
use super::label::Label;
use super::vocabulary::Topic;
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
    /// Such as "Owned".
    Status,
    /// A genre, or a type such as "Game" or "DLC".
    Category,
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
        match Label::parse_whole(cell).map(|label| label.topic) {
            Some(topic) if topic.is_status() => Kind::Status,
            Some(Topic::Category | Topic::Games | Topic::OtherThings) => Kind::Category,
            _ => Kind::Text,
        }
    }
}

impl Kind {
    /// Whether a heading or a part of a title can be of this kind.
    fn is_words(self) -> bool {
        matches!(self, Self::Text | Self::Status | Self::Category)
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
    let is_value = |cell: &str| {
        !cell.starts_with("000") && !matches!(kind(cell.trim()), Kind::Text | Kind::Category)
    };
    line.contains(['\t', '|'])
        || line.matches(';').count() > 1
        || line.contains("; ")
        || after_commas().count() > 2
        || after_commas().any(|after| !in_title(after))
        || (line.contains([',', ';']) && line.split([',', ';']).any(is_value))
}

/// Whether a row that could be a header is like the `others`, as `620, Game, Portal 2` is.
pub fn is_data_row(row: &[String], others: &Samples) -> bool {
    let columns = Columns::from_headings(row.iter().map(String::as_str));
    let has_plain_heading = columns.headings.iter().zip(&columns.fields).any(|(heading, field)| {
        (field.is_some() || heading.is_one_of(headings::GAME_DETAILS))
            && kind(&heading.text) == Kind::Text
    });
    let is_like_column = |(column, cell): (usize, &String)| {
        let cell = cell.trim();
        let is_year = cell.parse().is_ok_and(|year: u16| (1990..2100).contains(&year));
        let kind = kind(cell);
        kind != Kind::Text && !is_year && column_kind(others, column) == Some(kind)
    };
    !has_plain_heading && row.iter().enumerate().any(is_like_column)
}

/// Whether the first row looks like a header, even though it has no recognised title column.
pub fn starts_with_header(samples: &Samples) -> bool {
    let Some((first, rest)) = samples.split_first() else {
        return false;
    };
    let is_label = |cell: &String| kind(cell.trim()).is_words();
    let heads_values = |(column, cell): (usize, &String)| {
        !cell.trim().is_empty() && column_kind(rest, column).is_some_and(|it| it != Kind::Text)
    };
    let columns = Columns::from_headings(first.iter().map(String::as_str));
    first.iter().all(is_label)
        && !is_data_row(first, rest)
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
    let is_added = |cell: &str| is_blank(cell) || date::may_be_date_added(cell);
    for column in 0..width {
        let field = match column_kind(samples, column) {
            _ if are_people => None,
            Some(Kind::Text | Kind::Category) if fields.contains(&Some(Field::Title)) => {
                Some(Field::Notes)
            }
            // Rows that start with a date are a log or a bank statement.
            Some(Kind::Text) if !fields.contains(&Some(Field::Added)) => Some(Field::Title),
            Some(Kind::Link) => Some(Field::Link),
            Some(Kind::Price) => Some(Field::Price),
            Some(Kind::Date) if values(samples, column).all(is_added) => Some(Field::Added),
            Some(Kind::Status) => Some(Field::Status),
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
