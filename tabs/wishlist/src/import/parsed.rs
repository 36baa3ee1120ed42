//! The second stage of an import: parses a document's text into wishes.

use jiff::civil::Date;
use std::borrow::Cow;
use std::collections::BTreeSet;

use super::amount::{self, DecimalMark};
use super::cells::{Ambiguity, ValueError, is_blank, parse_appid, parse_gog_id, whole_number};
use super::date::{self, DateOrder};
use super::document::{Document, Exclusion, Origin, Row, RowPosition};
use super::field::Field;
use super::line::is_link;
use crate::error::{Error, Result};
use crate::model::{
    Currency, Market, Priority, SteamProfile, Wish, money, steam_appid_from_link, title_from_link,
};
use crate::progress::Progress;
use crate::text::{format_count, quoted, truncate_for_display};

/// The user's choices for values that the file leaves ambiguous.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ValueOptions {
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalMark>,
    pub currency: Option<Currency>,
    pub market: Market,
}

/// A wish from a file.
#[derive(Debug)]
pub struct ImportedWish {
    pub wish: Wish,
    /// Whether the file gives a priority. If not, `wish` has the default.
    pub has_priority: bool,
    pub has_date: bool,
    /// Whether the currency in `wish` comes only from the [`ValueOptions`].
    pub assumed_currency: bool,
    /// Whether the target may be the store's price, which must not replace the user's target.
    pub may_be_store_price: bool,
    /// Whether the notes are leftover text, which must not replace the user's notes.
    pub has_inferred_notes: bool,
}

/// One row of a file: a wish, or the reason why it is not imported.
#[derive(Debug)]
pub struct Entry {
    pub position: RowPosition,
    /// The title cell of a row that is not imported.
    title: String,
    pub content: Result<ImportedWish, Exclusion>,
}

impl Entry {
    /// The row's name in previews and messages.
    pub fn label(&self) -> Cow<'_, str> {
        match &self.content {
            Ok(imported) => imported.wish.name(),
            Err(_) if self.title.is_empty() => "(no title)".into(),
            Err(_) => self.title.as_str().into(),
        }
    }
}

/// A document's rows as wishes, in the order in which they will be added.
#[derive(Debug)]
pub struct ParsedImport {
    pub format: &'static str,
    pub origin: Origin,
    pub entries: Vec<Entry>,
    pub notices: Vec<String>,
    pub ambiguities: BTreeSet<Ambiguity>,
}

impl ParsedImport {
    pub fn new(document: &Document, options: ValueOptions, progress: &Progress) -> Result<Self> {
        if let Some(refusal) = &document.refusal {
            return Err(Error::Invalid(refusal.clone()));
        }
        progress.begin("Reading", document.rows.len());
        let mut parser = RowParser::new(document, options);
        let mut rows: Vec<_> = document.rows.iter().collect();
        // Steam gives 0 to games that the user has not ranked.
        let rank = |row: &&Row| whole_number(row.get(parser.rank_field)).filter(|rank| *rank > 0);
        rows.sort_by_cached_key(|row| rank(row).unwrap_or(u32::MAX));
        let mut entries = Vec::with_capacity(rows.len());
        for row in rows {
            progress.step()?;
            entries.push(parser.parse_entry(row));
        }
        Ok(parser.finish(entries))
    }
}

/// Parses the rows of one document, and collects notices and ambiguities on the way.
struct RowParser<'a> {
    document: &'a Document,
    options: ValueOptions,
    /// The column that orders the rows.
    rank_field: Field,
    today: Date,
    ambiguities: BTreeSet<Ambiguity>,
    /// Whether neither the options nor the file says how to read `01.02.2024`, so that the usual
    /// day-first order applies.
    assume_dotted_day_first: bool,
    notices: Vec<String>,
    dates_left_out: Vec<String>,
    prices_left_out: Vec<String>,
}

impl<'a> RowParser<'a> {
    fn new(document: &'a Document, mut options: ValueOptions) -> Self {
        let column = |field| document.rows.iter().map(move |row| row.get(field));
        let dates = column(Field::Added).chain(document.other_dates.iter().map(String::as_str));
        let marks = column(Field::Target).filter_map(amount::unambiguous_mark);
        let mut orders = dates.filter_map(date::unambiguous_order).peekable();
        let assume_dotted_day_first = options.dates.is_none() && orders.peek().is_none();
        options.dates = options.dates.or_else(|| unanimous(orders));
        options.decimal = options.decimal.or_else(|| unanimous(marks));
        let is_rank = column(Field::Priority).any(|cell| whole_number(cell) > Some(5));
        Self {
            document,
            options,
            rank_field: if is_rank { Field::Priority } else { Field::Rank },
            today: jiff::ZonedDateTime::now().date(),
            ambiguities: BTreeSet::new(),
            assume_dotted_day_first,
            notices: document.notices.clone(),
            dates_left_out: Vec::new(),
            prices_left_out: Vec::new(),
        }
    }

    fn parse_entry(&mut self, row: &Row) -> Entry {
        let content = match &row.exclusion {
            Some(exclusion) => Err(exclusion.clone()),
            None => self.title_and_link(row).and_then(|(title, link)| {
                self.parse_wish(row, title, link).map_err(|error| {
                    self.ambiguities.extend(error.ambiguity);
                    Exclusion::Invalid(error.message)
                })
            }),
        };
        let shown = [Field::Title, Field::Link, Field::GogId].map(|field| row.get(field));
        let title = match &content {
            Ok(_) => String::new(),
            Err(_) => truncate_for_display(shown.iter().find(|it| !it.is_empty()).unwrap_or(&"")),
        };
        Entry { position: row.position, title, content }
    }

    /// A row's title and link. A URL is never used as a title, but a title may be derived from it.
    fn title_and_link<'r>(&self, row: &'r Row) -> Result<(String, &'r str), Exclusion> {
        let skip = |reason: &str| Err(Exclusion::Skipped(reason.to_owned()));
        let mut title = row.get(Field::Title);
        let mut link = row.get(Field::Link);
        if self.document.origin != Origin::Export {
            if SteamProfile::parse(if title.is_empty() { link } else { title }).is_some() {
                return skip("It is a Steam profile. Import it by itself to get its wishlist.");
            }
            if is_link(title) && steam_appid_from_link(title).is_none() {
                if link.is_empty() {
                    link = title;
                }
                title = "";
            }
        }
        let has_id = || {
            [Field::SteamAppId, Field::GogId].iter().any(|field| !is_blank(row.get(*field)))
                || steam_appid_from_link(link).is_some()
        };
        if !title.is_empty() || has_id() {
            return Ok((title.to_owned(), link));
        }
        match title_from_link(link) {
            Some(title) => Ok((title, link)),
            None if link.is_empty() => skip("It has no title or Steam id."),
            None => skip("It has no title, and its link names no game. Put the title beside it."),
        }
    }

    fn parse_wish(
        &mut self,
        row: &Row,
        title: String,
        link: &str,
    ) -> Result<ImportedWish, ValueError> {
        let value = |field| Some(row.get(field)).filter(|cell| !is_blank(cell));
        let local = self.options.market.local;
        let preferred = [self.options.currency, local];
        let in_heading = self.document.currency.and_then(|sign| sign.resolve(&preferred).ok());
        let stated = value(Field::Currency)
            .map(|text| money::parse_currency(text, &[in_heading, self.options.currency, local]));
        let stated = stated.transpose()?;
        let context = amount::PriceContext {
            stated,
            fallback: in_heading.or(self.options.currency),
            local,
            mark: self.options.decimal,
        };
        let price = value(Field::Target).map(|text| amount::parse(text, context));
        let price = match price.transpose() {
            // Stores write such things as "Coming soon" in place of a price.
            Err(ValueError { message, ambiguity: None }) if row.may_be_store_price => {
                self.prices_left_out.push(format!("{}: {message}", row.position));
                None
            }
            price => price?,
        };
        let priority = value(Field::Priority).map(|text| self.parse_priority(text));
        let priority = priority.transpose()?.flatten();
        let added = value(Field::Added).map(|text| self.parse_date(text, row.position));
        let added = added.transpose()?.flatten();
        let wish = Wish {
            title,
            steam_appid: value(Field::SteamAppId).map(parse_appid).transpose()?.flatten(),
            gog_id: value(Field::GogId).map(parse_gog_id).transpose()?,
            priority: priority.unwrap_or_default(),
            target: price.map(|(amount, _)| amount),
            currency: price.map_or(stated, |(_, currency)| currency),
            link: link.to_owned(),
            notes: row.get(Field::Notes).to_owned(),
            tags: vec![row.get(Field::Tags).to_owned()],
            added: added.unwrap_or(self.today),
        };
        let is_only_a_number =
            |text: &str| text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
        Ok(ImportedWish {
            wish: wish.normalized()?,
            has_priority: priority.is_some(),
            has_date: added.is_some(),
            may_be_store_price: row.may_be_store_price,
            has_inferred_notes: row.has_inferred_notes,
            assumed_currency: stated.or(in_heading).is_none()
                && is_only_a_number(row.get(Field::Target)),
        })
    }

    fn parse_priority(&self, text: &str) -> Result<Option<Priority>, String> {
        match whole_number(text) {
            Some(_) if self.rank_field == Field::Priority => Ok(None),
            Some(level) => Ok(Priority::from_level(level)),
            None => text.parse().map(Some),
        }
    }

    fn parse_date(
        &mut self,
        text: &str,
        position: RowPosition,
    ) -> Result<Option<Date>, ValueError> {
        let mut order = self.options.dates;
        if self.assume_dotted_day_first && date::is_ambiguous_with_dots(text) {
            order = Some(DateOrder::DayFirst);
            if self.ambiguities.insert(Ambiguity::DateOrder) {
                self.notices.push(format!("Dates such as {} are read day first.", quoted(text)));
            }
        }
        match date::parse(text, order) {
            // Steam writes 0 for an unknown date.
            Err(_) if text == "0" => Ok(None),
            Err(error) if self.document.origin == Origin::Service => {
                self.ambiguities.extend(error.ambiguity);
                let example = format!("{position}: {}", error.message);
                self.dates_left_out.push(example);
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    fn finish(mut self, entries: Vec<Entry>) -> ParsedImport {
        let mut notices = self.notices;
        if let Some(code_page) = self.document.code_page {
            self.ambiguities.insert(Ambiguity::Encoding);
            notices.push(format!("The file is not Unicode, and is read as {}.", code_page.name()));
        }
        if let Some(first) = self.prices_left_out.first() {
            let prices = format_count(self.prices_left_out.len(), "price");
            notices.push(format!("Left out: {prices}; see {first}"));
        }
        if self.rank_field == Field::Priority {
            notices.push("The priorities go above 5, so they are read as the order.".to_owned());
        }
        if let Some(first) = self.dates_left_out.first() {
            let dates = format_count(self.dates_left_out.len(), "date");
            notices.push(format!("Today stands in for {dates}; see {first}"));
        }
        let wishes = entries.iter().filter_map(|it| it.content.as_ref().ok());
        let without_currency =
            wishes.filter(|it| it.wish.target.is_some() && it.wish.currency.is_none());
        if let count @ 1.. = without_currency.count() {
            self.ambiguities.insert(Ambiguity::Currency);
            notices.push(format!(
                "The file gives no currency for {}. A target without one is never compared with a price.",
                format_count(count, "target price")
            ));
        }
        let wishes = entries.iter().filter_map(|it| Some(&it.content.as_ref().ok()?.wish));
        notices.extend(self.options.market.other_currency_notice(wishes));
        ParsedImport {
            format: self.document.format,
            origin: self.document.origin,
            entries,
            notices,
            ambiguities: self.ambiguities,
        }
    }
}

/// The value that all items agree on, if there is one.
fn unanimous<T: PartialEq>(mut evidence: impl Iterator<Item = T>) -> Option<T> {
    let first = evidence.next()?;
    evidence.all(|other| other == first).then_some(first)
}
