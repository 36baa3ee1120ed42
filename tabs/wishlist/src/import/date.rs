//! Parses dates as people and programs write them.

use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

use super::calendar;
use super::cells::{Ambiguity, ValueError};
use crate::text::{normalize_nfkc, quoted};

/// How to read `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    /// 31/01/2024
    DayFirst,
    /// 01/31/2024
    MonthFirst,
}

/// How each month's name starts in English, German, French, Spanish, Italian and Portuguese.
const MONTHS: [&str; 12] = [
    "jan ene gen",
    "feb fev",
    "mar mrz",
    "apr avr abr",
    "may mai mag",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
];

/// The dates that a text can mean.
enum DateMatch {
    /// The order of day and month does not matter, or is fixed by the format.
    Certain(Date),
    /// Only one order gives a valid date.
    OneOrder(Date, DateOrder),
    Ambiguous {
        day_first: Date,
        month_first: Date,
    },
}

/// The order of day and month, if only one order gives a valid date.
pub fn unambiguous_order(text: &str) -> Option<DateOrder> {
    match read(text)? {
        DateMatch::OneOrder(_, order) => Some(order),
        _ => None,
    }
}

pub fn is_date(text: &str) -> bool {
    read(text).is_some()
}

/// Whether a game can have been added to a wishlist on this date. A release date may be in the
/// future, older than online stores, or as vague as `Q3 2027`.
pub fn may_be_date_added(text: &str) -> bool {
    let plausible = date(2004, 1, 1)..=latest_date_added();
    match read(text) {
        None => false,
        Some(DateMatch::Certain(date) | DateMatch::OneOrder(date, _)) => plausible.contains(&date),
        Some(DateMatch::Ambiguous { day_first, month_first }) => {
            plausible.contains(&day_first.min(month_first))
        }
    }
}

/// Tomorrow, because the file may come from another time zone.
pub fn latest_date_added() -> Date {
    jiff::ZonedDateTime::now().date().tomorrow().unwrap_or(Date::MAX)
}

/// Whether the text is like `01.02.2024`. With dots, the day almost always comes first.
pub fn is_ambiguous_with_dots(text: &str) -> bool {
    without_time(text).contains('.') && matches!(read(text), Some(DateMatch::Ambiguous { .. }))
}

pub fn parse(text: &str, order: Option<DateOrder>) -> Result<Date, ValueError> {
    let Some(matched) = read(text) else {
        let text = quoted(text);
        return Err(format!("{text} is not a date. Write it as 2024-01-31.").into());
    };
    match (matched, order) {
        (DateMatch::Certain(date) | DateMatch::OneOrder(date, _), _) => Ok(date),
        (DateMatch::Ambiguous { day_first, .. }, Some(DateOrder::DayFirst)) => Ok(day_first),
        (DateMatch::Ambiguous { month_first, .. }, Some(DateOrder::MonthFirst)) => Ok(month_first),
        (DateMatch::Ambiguous { day_first, month_first }, None) => Err(ValueError {
            message: format!(
                "{} is ambiguous: it may mean {} or {}.",
                quoted(text),
                day_first.strftime("%-d %B"),
                month_first.strftime("%-d %B"),
            ),
            ambiguity: Some(Ambiguity::DateOrder),
        }),
    }
}

fn read(text: &str) -> Option<DateMatch> {
    let text = normalize_nfkc(text);
    let text = calendar::westernize(&text);
    if let Ok(number) = text.parse::<f64>() {
        return from_number(number as i64).map(DateMatch::Certain);
    }
    let day = without_time(&text);
    let numbers: Vec<_> =
        day.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    match (numbers.as_slice(), month_named_in(day)) {
        ([year, day], Some(month)) if year.len() == 4 => date_from_parts(year, &month, day),
        ([day, year], Some(month)) => date_from_parts(year, &month, day),
        ([year, month, day], None) if year.len() == 4 => date_from_parts(year, month, day),
        // Taiwan counts its years from 1912.
        ([year, month, day], None) if year.len() == 3 && year.starts_with('1') => {
            date_from_parts(&(year.parse::<i16>().ok()? + 1911).to_string(), month, day)
        }
        ([day, month, year], None) if year.parse().is_ok_and(calendar::is_other_calendar) => {
            date_from_parts(year, month, day)
        }
        ([first, second, year], None) => {
            return match (
                date_from_parts(year, second, first),
                date_from_parts(year, first, second),
            ) {
                (Some(a), Some(b)) if a == b => Some(DateMatch::Certain(a)),
                (Some(day_first), Some(month_first)) => {
                    Some(DateMatch::Ambiguous { day_first, month_first })
                }
                (Some(date), None) => Some(DateMatch::OneOrder(date, DateOrder::DayFirst)),
                (None, date) => Some(DateMatch::OneOrder(date?, DateOrder::MonthFirst)),
            };
        }
        _ => None,
    }
    .map(DateMatch::Certain)
}

/// A spreadsheet's day number, `20240131`, or Unix time in seconds or milliseconds.
fn from_number(number: i64) -> Option<Date> {
    let in_utc = |time: Timestamp| TimeZone::UTC.to_datetime(time).date();
    match number {
        20_000..80_000 => date(1899, 12, 30).checked_add(Span::new().days(number)).ok(),
        19_000_101..22_000_000 => Date::strptime("%Y%m%d", number.to_string()).ok(),
        100_000_000..10_000_000_000 => Timestamp::from_second(number).ok().map(in_utc),
        100_000_000_000..10_000_000_000_000 => Timestamp::from_millisecond(number).ok().map(in_utc),
        _ => None,
    }
}

fn without_time(text: &str) -> &str {
    text.split_once(':')
        .map_or(text, |(before, _)| before.trim_end_matches(|c: char| c.is_ascii_digit()))
}

/// The month's number. The last name counts, because a weekday such as `mardi` comes first.
fn month_named_in(text: &str) -> Option<String> {
    if !text.contains(char::is_alphabetic) {
        return None;
    }
    let key = tab_contracts::title_key(text);
    key.rsplit(|c: char| !c.is_alphabetic()).find_map(|word| {
        let names = |starts: &&str| starts.split(' ').any(|start| word.starts_with(start));
        Some((MONTHS.iter().position(names)? + 1).to_string())
    })
}

fn date_from_parts(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year @ ..70) => 2000 + year,
        (2, year) => 1900 + year,
        _ => return None,
    };
    calendar::to_gregorian(year, month.parse().ok()?, day.parse().ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_read() {
        for text in [
            "2023-11-14",
            "2023/11/14",
            "2023-11-14T23:30:00-08:00",
            "14/11/2023",
            "11/14/23 9:05 PM",
            "14.11.2023",
            "14-Nov-23",
            "November 14th, 2023",
            "Tue, 14 Nov 2023 22:13:20 GMT",
            "mardi 14 novembre 2023",
            "2023年11月14日",
            "20231114",
            "45244",
            "1700000000",
            "1700000000000",
        ] {
            assert_eq!(parse(text, None), Ok(date(2023, 11, 14)), "{text}");
        }
    }

    #[test]
    fn other_calendars_and_digits_are_converted() {
        for text in [
            "14/11/2566",
            "๑๔/๑๑/๒๕๖๖",
            "2566-11-14",
            "۱۴۰۲/۸/۲۳",
            "٣٠\u{200f}/٤\u{200f}/١٤٤٥ هـ",
            "١٤/١١/٢٠٢٣",
            "令和5年11月14日",
            "R5/11/14",
            "民國112年11月14日",
            "112/11/14",
        ] {
            assert_eq!(parse(text, None), Ok(date(2023, 11, 14)), "{text}");
        }
        for (text, expected) in [
            ("29/2/2567", date(2024, 2, 29)),
            ("1/2/2567", date(2024, 2, 1)),
            ("1403/12/30", date(2025, 3, 20)),
            ("1399/1/1", date(2020, 3, 20)),
        ] {
            assert_eq!(parse(text, None), Ok(expected), "{text}");
        }
    }

    #[test]
    fn an_ambiguous_date_needs_an_order() {
        let message = parse("01/02/2024", None).unwrap_err().message;
        assert!(message.contains("1 February or 2 January"), "{message}");
        let ordered = parse("01/02/2024", Some(DateOrder::MonthFirst));
        assert_eq!(ordered, Ok(date(2024, 1, 2)));
        assert_eq!(parse("02/02/2024", None), Ok(date(2024, 2, 2)));
    }

    #[test]
    fn impossible_dates_are_refused() {
        for text in ["2023-02-30", "13/13/2023", "soon", "2023", "2012-00-00"] {
            assert!(parse(text, None).is_err(), "{text}");
        }
    }
}
