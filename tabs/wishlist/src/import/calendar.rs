//! Converts the calendars and digits that browsers use in some countries to the Gregorian ones.

use jiff::Span;
use jiff::civil::{Date, date};
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// The zero of the Arabic, Persian, Devanagari, Bengali, Thai and Burmese digits.
const ZEROS: [char; 6] = ['\u{660}', '\u{6f0}', '\u{966}', '\u{9e6}', '\u{e50}', '\u{1040}'];
/// The names of the Japanese and Taiwanese eras, each with the Gregorian year before its first.
const ERAS: [(&str, i16); 6] =
    [("令和", 2018), ("R", 2018), ("平成", 1988), ("H", 1988), ("民國", 1911), ("民国", 1911)];
/// The calendars' years do not overlap in our time, so a year shows which one it belongs to.
const BUDDHIST_YEARS: RangeInclusive<i16> = 2500..=2650;
const PERSIAN_YEARS: RangeInclusive<i16> = 1350..=1420;
const ISLAMIC_YEARS: RangeInclusive<i16> = 1421..=1500;

/// Rewrites other scripts' digits as ASCII, and the year of an era as a Gregorian year.
pub fn westernize(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && text.starts_with(|c: char| c.is_ascii_digit()) {
        return text.into();
    }
    let ascii_digit = |c: char| {
        let digit = |zero: &char| char::from_digit(u32::from(c).checked_sub(u32::from(*zero))?, 10);
        ZEROS.iter().find_map(digit).unwrap_or(c)
    };
    let text: String = text.replace("元年", "1年").chars().map(ascii_digit).collect();
    let in_era = ERAS.iter().find_map(|(name, offset)| {
        let rest = text.strip_prefix(name)?.trim_start();
        let (year, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        Some(format!("{}{rest}", i16::from(year.parse::<u8>().ok()?) + offset))
    });
    in_era.unwrap_or(text).into()
}

/// Whether the year belongs to a calendar whose users never write the month first.
pub fn is_other_calendar(year: i16) -> bool {
    [BUDDHIST_YEARS, PERSIAN_YEARS, ISLAMIC_YEARS].iter().any(|years| years.contains(&year))
}

/// The Gregorian date of a day in the calendar that its year belongs to.
pub fn to_gregorian(year: i16, month: i8, day: i8) -> Option<Date> {
    if BUDDHIST_YEARS.contains(&year) {
        return Date::new(year - 543, month, day).ok();
    }
    if !is_other_calendar(year) {
        return Date::new(year, month, day).ok();
    }
    if !(1..=12).contains(&month) || !(1..=31).contains(&day) {
        return None;
    }
    let months = i32::from(month) - 1;
    let (new_year, days_to_month) = if PERSIAN_YEARS.contains(&year) {
        // Eight of 33 years are leap years. The first six months have 31 days, and the others 30.
        let start = |year: i32| 365 * year + (8 * year + 21) / 33;
        (date(2023, 3, 21), start(year.into()) - start(1402) + 30 * months + months.min(6))
    } else {
        // This is the tabular calendar, which may be a day or two off the observed one.
        let start = |year: i32| 354 * year + (11 * year + 3) / 30;
        (date(2023, 7, 19), start(year.into()) - start(1445) + (59 * months + 1) / 2)
    };
    new_year.checked_add(Span::new().days(days_to_month + i32::from(day) - 1)).ok()
}
