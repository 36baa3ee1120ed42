//! Formats numbers, dates, statuses and paths for the user.

use crate::library::{Status, Week};
use crate::store::Completion;
use jiff::{Timestamp, tz::TimeZone};
use std::path::Path;

pub const STEAM_MISSING_GAMES_NOTE: &str = "Steam games that you have never played may be missing: \
    Steam's files name only those that are installed or have been played.";

/// A number with its noun, such as "1 game" or "1,200 games".
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", with_separators(number as u64), if number == 1 { "" } else { "s" })
}

pub fn with_separators(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", with_separators(number / 1000), number % 1000),
    }
}

pub fn playtime(minutes: u64) -> String {
    match (minutes / 60, minutes % 60) {
        (0, minutes) => format!("{minutes} min"),
        (hours @ 1..10, minutes @ 1..) => format!("{hours} h {minutes} min"),
        (hours, _) => format!("{} h", with_separators(hours)),
    }
}

/// Like [`playtime`], but takes seconds, and shows less than a minute as "< 1 min".
pub fn duration(seconds: u64) -> String {
    match seconds {
        1..60 => "< 1 min".into(),
        _ => playtime(seconds / 60),
    }
}

/// The date of the week's Monday, such as "3 Mar".
pub fn week(week: &Week) -> String {
    week.monday.strftime("%-d %b").to_string()
}

/// A day in the local time zone, relative to today if it is recent.
pub fn day(unix_seconds: i64) -> String {
    day_from(unix_seconds, Timestamp::now(), &TimeZone::system())
}

fn day_from(unix_seconds: i64, now: Timestamp, zone: &TimeZone) -> String {
    let Ok(time) = Timestamp::from_second(unix_seconds) else {
        return "Unknown".into();
    };
    let date = zone.to_datetime(time).date();
    match zone.to_datetime(now).date().duration_since(date).as_hours() / 24 {
        0 => "Today".into(),
        1 => "Yesterday".into(),
        days @ 2..=13 => format!("{days} days ago"),
        _ => date.strftime("%-d %b %Y").to_string(),
    }
}

pub fn status(status: Status) -> &'static str {
    match status {
        Status::Installed => "Installed",
        Status::Unavailable => "Unavailable",
        Status::NotInstalled => "Not installed",
    }
}

pub fn completion(completion: Completion) -> &'static str {
    match completion {
        Completion::PlanToPlay => "Plan to play",
        Completion::Playing => "Playing",
        Completion::OnHold => "On hold",
        Completion::Played => "Played",
        Completion::Beaten => "Beaten",
        Completion::Completed => "Completed",
        Completion::Abandoned => "Abandoned",
        Completion::NotSet => "Not set",
    }
}

/// A path with `~` for the home folder.
pub fn path(path: &Path) -> String {
    match std::env::home_dir().and_then(|home| path.strip_prefix(home).ok()) {
        Some(rest) => Path::new("~").join(rest).display().to_string(),
        None => path.display().to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_read_naturally() {
        assert_eq!(
            [0, 59, 60, 61, 601, 60_060].map(playtime),
            ["0 min", "59 min", "1 h", "1 h 1 min", "10 h", "1,001 h"]
        );
        let now: Timestamp = "2024-03-20T00:30+02:00".parse().unwrap();
        let zone = TimeZone::fixed(jiff::tz::offset(2));
        let ago = |hours: i64| day_from(now.as_second() - hours * 3600, now, &zone);
        assert_eq!([0, 1, 72, 400].map(ago), ["Today", "Yesterday", "3 days ago", "3 Mar 2024"]);
        assert_eq!(day_from(i64::MAX, now, &zone), "Unknown");
    }
}
