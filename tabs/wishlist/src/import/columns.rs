//! Maps a table's columns, or a JSON object's keys, to fields.

use super::cells::{is_blank, parse_flag};
use super::column_values::{
    are_statuses, flag_topic, has_same_dates, is_game_status, is_owned_flag, is_wishlist_flag,
};
use super::date;
use super::document::{Column, Document, Row, RowPosition};
use super::field::{ColumnMapping, Field};
use super::headings::{self, Heading};
use super::sections::Sections;
use super::vocabulary::Topic;
use crate::export::unescape_formula;
use crate::text::{quoted, truncate_for_display};

/// The first rows of a table.
pub type Samples = [Vec<String>];

/// A table's headings, and the field that each column holds.
#[derive(Debug)]
pub struct Columns {
    pub headings: Vec<Heading>,
    /// For each column, the field that is read from it.
    pub fields: Vec<Option<Field>>,
    /// Whether the user has said which column names the games.
    is_confirmed: bool,
    /// Whether the file has no header, so that the headings are generated.
    pub is_headerless: bool,
    /// Whether the cells come from JSON, where an apostrophe never escapes a formula.
    pub is_json: bool,
    /// Whether a status or a flag shows that the rows are games.
    has_game_status: bool,
}

impl Columns {
    pub fn from_headings<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        let headings: Vec<_> = headings.into_iter().map(Heading::new).collect();
        let fields = vec![None; headings.len()];
        let mut columns = Self {
            headings,
            fields,
            is_confirmed: false,
            is_headerless: false,
            is_json: false,
            has_game_status: false,
        };
        for (field, keys) in headings::KNOWN {
            let mut column = keys.split(' ').find_map(|key| columns.position(key));
            if field == Field::Target {
                column = column.or(columns.headings.iter().position(Heading::suggests_target));
            }
            if let Some(column) = column
                && !columns.fields.iter().flatten().any(|other| other.excludes(field))
            {
                columns.fields[column] = Some(field);
            }
        }
        columns
    }

    pub fn headerless(columns: impl IntoIterator<Item = (String, Option<Field>)>) -> Self {
        let (headings, fields) =
            columns.into_iter().map(|(name, field)| (Heading::new(&name), field)).unzip();
        Self {
            headings,
            fields,
            is_confirmed: false,
            is_headerless: true,
            is_json: false,
            has_game_status: false,
        }
    }

    /// Assigns the columns whose meaning depends on their values.
    pub fn refined_by(mut self, samples: &Samples) -> Self {
        for (index, heading) in self.headings.iter().enumerate() {
            let cells: Vec<_> = values(samples, index).collect();
            let field = match self.fields[index] {
                Some(Field::Added) if heading.is_one_of(headings::VAGUE_DATES) => {
                    let is_added = |cell: &&str| is_blank(cell) || date::may_be_date_added(cell);
                    (cells.iter().all(is_added) && !has_same_dates(samples, index))
                        .then_some(Field::Added)
                }
                Some(Field::Tags) if heading.key == "category" && are_statuses(&cells) => {
                    Some(Field::Status)
                }
                _ if is_wishlist_flag(heading, &cells) && !self.has(Field::WishlistFlag) => {
                    Some(Field::WishlistFlag)
                }
                None if is_owned_flag(heading, &cells) => Some(Field::OwnedFlag),
                None if heading.is_one_of(headings::STATUSES) => Some(Field::Status),
                None if cells.len() * 2 > samples.len() && are_statuses(&cells) => {
                    Some(Field::Status)
                }
                known => known,
            };
            self.fields[index] = field;
            self.has_game_status |= match field {
                Some(Field::Status) => cells.iter().any(|cell| is_game_status(cell)),
                Some(Field::OwnedFlag) => is_game_status(&headings::words(&heading.text)),
                _ => false,
            };
        }
        // A game that is marked as wished is a wish, even if it has been played before.
        if self.has(Field::WishlistFlag) {
            for field in &mut self.fields {
                field.take_if(|field| matches!(field, Field::Status | Field::OwnedFlag));
            }
        }
        self
    }

    pub fn with_mappings(mut self, mappings: &[ColumnMapping]) -> Self {
        for mapping in mappings {
            let Some(index) = mapping.find(self.headings.iter().map(|it| &*it.text)) else {
                continue;
            };
            if let Some(field) = mapping.field {
                for other in &mut self.fields {
                    other.take_if(|other| other.excludes(field));
                }
                self.is_confirmed |= matches!(field, Field::Title | Field::SteamAppId);
            }
            self.fields[index] = mapping.field;
        }
        self
    }

    pub fn has(&self, field: Field) -> bool {
        self.fields.contains(&Some(field))
    }

    /// The column whose heading has this key.
    pub fn position(&self, key: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.key == key)
    }

    pub fn has_any(&self, keys: &str) -> bool {
        self.headings.iter().any(|heading| heading.is_one_of(keys))
    }

    pub fn known_count(&self) -> usize {
        self.fields.iter().flatten().count()
    }

    /// Whether a row under these headings can say which game it is.
    pub fn identifies_game(&self) -> bool {
        let has_link = self.has(Field::Link) && self.is_headerless;
        [Field::Title, Field::SteamAppId, Field::GogId].into_iter().any(|field| self.has(field))
            || has_link
            || self.has_any("steamlink steamurl")
    }

    /// Whether any column other than the title is recognised.
    pub fn has_game_details(&self) -> bool {
        let is_detail = |field: &&Field| !matches!(field, Field::Status | Field::OwnedFlag);
        self.fields.iter().flatten().filter(is_detail).count() > 1
            || self.has_game_status
            || self.has(Field::SteamAppId)
            || self.has_any(headings::GAME_DETAILS)
    }

    /// The reason to refuse the table until the user assigns its title column, if there is one.
    pub fn refusal(&self) -> Option<String> {
        let has_all = |keys: [&str; 2]| keys.iter().all(|key| self.position(key).is_some());
        let has_other_columns = self.headings.iter().filter(|it| !it.key.is_empty()).count() > 1;
        let lacks_explicit_title = !self.has_any("title gametitle gamename game games");
        let reason = if !self.identifies_game() {
            "it is a table with no column of titles"
        } else if self.is_confirmed || self.is_headerless {
            return None;
        } else if has_all(["playtime", "isinstalled"]) {
            "it is a Playnite library, not a wishlist"
        } else if has_all(["backlog", "mainstory"]) {
            "it is a HowLongToBeat library, not a wishlist"
        } else if self.has_any(headings::PERSONAL_DETAILS)
            || (lacks_explicit_title && has_other_columns && !self.has_game_details())
        {
            "its columns do not look like a wishlist's"
        } else {
            return None;
        };
        Some(format!("{reason}. To import it all the same, say which column has the titles."))
    }

    /// Adds the columns to `document`, with notices about how they are read.
    pub fn describe(&self, samples: &Samples, document: &mut Document) {
        let earlier = document.columns.len();
        let mut unused = Vec::new();
        for (index, (heading, field)) in self.headings.iter().zip(&self.fields).enumerate() {
            let example = values(samples, index).next().map(truncate_for_display);
            let name = quoted(&heading.text);
            match field {
                Some(Field::Price | Field::Target) => document.currency = heading.currency,
                Some(Field::WishlistFlag) => {
                    document
                        .add_notice(format!("Only rows that {name} marks as wished are imported."));
                }
                None if example.is_none() && (heading.text.is_empty() || self.is_headerless) => {}
                None if heading.text.is_empty() => unused.push(format!("column {}", index + 1)),
                None => unused.push(name.clone()),
                Some(_) => {}
            }
            if *field == Some(Field::Price) && example.is_some() {
                document.add_notice(format!(
                    "{name} may be the store's price, so it is the target only of games that have none."
                ));
            }
            if !document.columns[..earlier].iter().any(|it| it.heading == heading.text) {
                let heading = heading.text.clone();
                let example = example.unwrap_or_default();
                document.columns.push(Column { heading, field: *field, example });
            }
        }
        if !unused.is_empty() {
            document.add_notice(format!("Columns that are not imported: {}.", unused.join(", ")));
        }
    }

    pub fn row<'a>(
        &self,
        position: RowPosition,
        cells: impl IntoIterator<Item = &'a str>,
        sections: &mut Sections,
    ) -> Row {
        let mut row = Row::new(position);
        row.has_inferred_notes = self.is_headerless;
        let mut statuses = Vec::new();
        let mut set_flag = None;
        // Pad a short row with empty cells, so that a missing flag counts as not set.
        let cells = cells.into_iter().chain(std::iter::repeat("")).map(str::trim);
        for ((field, heading), cell) in self.fields.iter().zip(&self.headings).zip(cells) {
            match field {
                None => {}
                Some(Field::Status) => statuses.push(cell),
                Some(Field::OwnedFlag) if is_blank(cell) || parse_flag(cell) == Some(false) => {}
                Some(Field::OwnedFlag) => set_flag = set_flag.or(Some(heading)),
                Some(field) if self.is_json => row.set(*field, cell),
                Some(field) => row.set(*field, unescape_formula(cell)),
            }
        }
        if let Some(heading) = set_flag {
            let topic = flag_topic(heading).unwrap_or(Topic::Owned);
            row.section = sections.with_mark(&heading.text, Some(topic));
        } else if !statuses.is_empty() {
            statuses.retain(|status| !status.is_empty());
            row.section = sections.with_status(&statuses.join(", "));
        }
        row
    }
}

/// The cells of one column that are not empty.
pub fn values(samples: &Samples, column: usize) -> impl Iterator<Item = &str> {
    let cells = samples.iter().filter_map(move |row| row.get(column));
    cells.map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
}
