//! Turns a document's text into wishes.

use jiff::civil::Date;
use std::borrow::Cow;
use std::collections::BTreeSet;

use super::amount::{self, DecimalMark};
use super::cells::{Question, Unreadable, appid, gog_id, is_blank, whole_number};
use super::date::{self, DateOrder};
use super::document::{Document, Exclusion, Origin, Place, Row};
use super::field::Field;
use super::line::is_link;
use crate::error::{Error, Result};
use crate::model::{Currency, Priority, SteamProfile, Wish, money, steam_appid_in, title_in};
use crate::progress::Progress;
use crate::text::{counted, quoted, shortened};

/// The user's answers to what a file leaves open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalMark>,
    pub currency: Option<Currency>,
}

/// A wish from a file.
#[derive(Debug)]
pub struct Incoming {
    pub wish: Wish,
    /// Whether the file gives a priority, or `wish` only has the default.
    pub has_priority: bool,
    pub has_date: bool,
    /// Whether `wish` only has the currency of the [`Options`].
    pub assumed_currency: bool,
    /// Whether its target may be the store's price, and must not replace one of the user's.
    pub has_plain_price: bool,
    /// Whether its notes are a guess, and must not replace the user's.
    pub has_loose_notes: bool,
}

#[derive(Debug)]
pub struct Entry {
    pub place: Place,
    /// The title cell of a row that is not imported.
    title: String,
    pub content: Result<Incoming, Exclusion>,
}

impl Entry {
    /// What to call the row.
    pub fn label(&self) -> Cow<'_, str> {
        match &self.content {
            Ok(incoming) => incoming.wish.name(),
            Err(_) if self.title.is_empty() => "(no title)".into(),
            Err(_) => self.title.as_str().into(),
        }
    }
}

/// A document's rows as values, in the order in which they are to be added.
#[derive(Debug)]
pub struct Reading {
    pub format: &'static str,
    pub origin: Origin,
    pub entries: Vec<Entry>,
    pub remarks: Vec<String>,
    pub questions: BTreeSet<Question>,
}

impl Reading {
    pub fn of(document: &Document, options: Options, progress: &Progress) -> Result<Self> {
        if let Some(refusal) = &document.refusal {
            return Err(Error::Invalid(refusal.clone()));
        }
        progress.begin("Reading", document.rows.len());
        let mut reader = Reader::new(document, options);
        let mut rows: Vec<_> = document.rows.iter().collect();
        // Steam gives 0 to games that the user has not ranked.
        let rank = |row: &&Row| whole_number(row.get(reader.rank)).filter(|rank| *rank > 0);
        rows.sort_by_cached_key(|row| rank(row).unwrap_or(u32::MAX));
        let mut entries = Vec::with_capacity(rows.len());
        for row in rows {
            progress.step()?;
            entries.push(reader.entry(row));
        }
        Ok(reader.finish(entries))
    }
}

struct Reader<'a> {
    document: &'a Document,
    options: Options,
    /// The column that orders the rows.
    rank: Field,
    today: Date,
    questions: BTreeSet<Question>,
    /// Whether nothing says how to read `01.02.2024`, so that custom decides.
    dots_by_custom: bool,
    remarks: Vec<String>,
    dates_left_out: Vec<String>,
    prices_left_out: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(document: &'a Document, mut options: Options) -> Self {
        let column = |field| document.rows.iter().map(move |row| row.get(field));
        let dates = column(Field::Added).chain(document.other_dates.iter().map(String::as_str));
        let marks = column(Field::Target).filter_map(amount::evident_mark);
        let mut orders = dates.filter_map(date::evident_order).peekable();
        let dots_by_custom = options.dates.is_none() && orders.peek().is_none();
        options.dates = options.dates.or_else(|| agreed(orders));
        options.decimal = options.decimal.or_else(|| agreed(marks));
        let is_rank = column(Field::Priority).any(|cell| whole_number(cell) > Some(5));
        Self {
            document,
            options,
            rank: if is_rank { Field::Priority } else { Field::Rank },
            today: jiff::ZonedDateTime::now().date(),
            questions: BTreeSet::new(),
            dots_by_custom,
            remarks: document.remarks.clone(),
            dates_left_out: Vec::new(),
            prices_left_out: Vec::new(),
        }
    }

    fn entry(&mut self, row: &Row) -> Entry {
        let content = match &row.exclusion {
            Some(exclusion) => Err(exclusion.clone()),
            None => self.title(row).and_then(|(title, link)| {
                self.incoming(row, title, link).map_err(|unreadable| {
                    self.questions.extend(unreadable.question);
                    Exclusion::Invalid(unreadable.message)
                })
            }),
        };
        let shown = [Field::Title, Field::Link, Field::GogId].map(|field| row.get(field));
        let title = match &content {
            Ok(_) => String::new(),
            Err(_) => shortened(shown.iter().find(|it| !it.is_empty()).unwrap_or(&"")),
        };
        Entry { place: row.place, title, content }
    }

    /// A row's title and link. An address is never a title, though it may spell one out.
    fn title<'r>(&self, row: &'r Row) -> Result<(String, &'r str), Exclusion> {
        let skip = |reason: &str| Err(Exclusion::Skipped(reason.to_owned()));
        let (mut title, mut link) = (row.get(Field::Title), row.get(Field::Link));
        if self.document.origin != Origin::Export {
            if SteamProfile::parse(if title.is_empty() { link } else { title }).is_some() {
                return skip("It is a Steam profile. Import it by itself to get its wishlist.");
            }
            if is_link(title) && steam_appid_in(title).is_none() {
                (title, link) = ("", if link.is_empty() { title } else { link });
            }
        }
        let has_id = || {
            [Field::SteamAppId, Field::GogId].iter().any(|field| !is_blank(row.get(*field)))
                || steam_appid_in(link).is_some()
        };
        if !title.is_empty() || has_id() {
            return Ok((title.to_owned(), link));
        }
        match title_in(link) {
            Some(title) => Ok((title, link)),
            None if link.is_empty() => skip("It has no title or Steam id."),
            None => skip("It has no title, and its link names no game. Put the title beside it."),
        }
    }

    fn incoming(&mut self, row: &Row, title: String, link: &str) -> Result<Incoming, Unreadable> {
        let value = |field| Some(row.get(field)).filter(|cell| !is_blank(cell));
        let stated = value(Field::Currency).map(money::parse_currency);
        let stated = stated.transpose()?;
        let context = amount::Context {
            stated,
            fallback: self.document.currency.or(self.options.currency),
            mark: self.options.decimal,
        };
        let price = value(Field::Target).map(|text| amount::parse(text, context));
        let price = match price.transpose() {
            // Stores write such things as "Coming soon" in place of a price.
            Err(Unreadable { message, question: None }) if row.has_plain_price => {
                self.prices_left_out.push(format!("{}: {message}", row.place));
                None
            }
            price => price?,
        };
        let priority = value(Field::Priority).map(|text| self.priority(text));
        let priority = priority.transpose()?.flatten();
        let added = value(Field::Added).map(|text| self.date(text, row.place));
        let added = added.transpose()?.flatten();
        let wish = Wish {
            title,
            steam_appid: value(Field::SteamAppId).map(appid).transpose()?.flatten(),
            gog_id: value(Field::GogId).map(gog_id).transpose()?,
            priority: priority.unwrap_or_default(),
            target: price.map(|(amount, _)| amount),
            currency: price.map_or(stated, |(_, currency)| currency),
            link: link.to_owned(),
            notes: row.get(Field::Notes).to_owned(),
            tags: vec![row.get(Field::Tags).to_owned()],
            added: added.unwrap_or(self.today),
        };
        let is_bare = |text: &str| text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
        Ok(Incoming {
            wish: wish.cleaned()?,
            has_priority: priority.is_some(),
            has_date: added.is_some(),
            has_plain_price: row.has_plain_price,
            has_loose_notes: row.has_loose_notes,
            assumed_currency: stated.or(self.document.currency).is_none()
                && is_bare(row.get(Field::Target)),
        })
    }

    fn priority(&self, text: &str) -> Result<Option<Priority>, String> {
        match whole_number(text) {
            Some(_) if self.rank == Field::Priority => Ok(None),
            Some(level) => Ok(Priority::from_level(level)),
            None => text.parse().map(Some),
        }
    }

    fn date(&mut self, text: &str, place: Place) -> Result<Option<Date>, Unreadable> {
        let mut order = self.options.dates;
        if self.dots_by_custom && date::is_ambiguous_with_dots(text) {
            order = Some(DateOrder::DayFirst);
            if self.questions.insert(Question::DateOrder) {
                self.remarks.push(format!("Dates such as {} are read day first.", quoted(text)));
            }
        }
        match date::parse(text, order) {
            // Steam's way to say that it does not know.
            Err(_) if text == "0" => Ok(None),
            Err(unreadable) if self.document.origin == Origin::Service => {
                self.questions.extend(unreadable.question);
                let example = format!("{place}: {}", unreadable.message);
                self.dates_left_out.push(example);
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    fn finish(mut self, entries: Vec<Entry>) -> Reading {
        let mut remarks = self.remarks;
        if let Some(code_page) = self.document.code_page {
            self.questions.insert(Question::Encoding);
            remarks.push(format!("The file is not Unicode, and is read as {}.", code_page.name()));
        }
        if let Some(first) = self.prices_left_out.first() {
            let prices = counted(self.prices_left_out.len(), "price");
            remarks.push(format!("Left out: {prices}; see {first}"));
        }
        if self.rank == Field::Priority {
            remarks.push("The priorities go above 5, so they are read as the order.".to_owned());
        }
        if let Some(first) = self.dates_left_out.first() {
            let dates = counted(self.dates_left_out.len(), "date");
            remarks.push(format!("Today stands in for {dates}; see {first}"));
        }
        let wishes = entries.iter().filter_map(|it| it.content.as_ref().ok());
        let bare = wishes.filter(|it| it.wish.target.is_some() && it.wish.currency.is_none());
        if let count @ 1.. = bare.count() {
            self.questions.insert(Question::Currency);
            remarks.push(format!(
                "The file gives no currency for {}. A target without one is never compared with a price.",
                counted(count, "target price")
            ));
        }
        Reading {
            format: self.document.format,
            origin: self.document.origin,
            entries,
            remarks,
            questions: self.questions,
        }
    }
}

/// The one value that all the evidence gives, if it does.
fn agreed<T: PartialEq>(mut evidence: impl Iterator<Item = T>) -> Option<T> {
    let first = evidence.next()?;
    evidence.all(|other| other == first).then_some(first)
}
