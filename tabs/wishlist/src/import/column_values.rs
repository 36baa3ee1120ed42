//! Recognises statuses, flags and release dates by a column's values.

use super::cells::{is_blank, parse_flag};
use super::date;
use super::document::marks_as_wished;
use super::headings::{self, Heading};
use super::label::Label;
use super::vocabulary::Topic;

/// Whether most cells are statuses such as "Owned" or "Want to play".
pub fn are_statuses(cells: &[&str]) -> bool {
    let is_status = |cell: &&&str| Label::parse_whole(cell).is_some_and(|it| it.topic.is_status());
    cells.iter().filter(is_status).count() * 2 > cells.len()
}

/// Whether a status is about buying or playing. A list of chores has "Done" and "In progress" too.
pub fn is_game_status(text: &str) -> bool {
    let is_about_buying = |topic: Topic| topic.is_wanted() || topic == Topic::Owned;
    let is_about_playing = || {
        let text = text.to_lowercase();
        let stems =
            ["play", "beat", "spiel", "jou", "jug", "jog", "gioc", "игр", "пройд", "玩", "通关"];
        stems.iter().any(|stem| text.contains(stem))
    };
    Label::parse(text).is_some_and(|label| is_about_buying(label.topic) || is_about_playing())
}

/// Whether another column has the same dates, as `Released` beside `Date` may.
pub fn has_same_dates(samples: &[Vec<String>], column: usize) -> bool {
    let is_repeated = |row: &Vec<String>| {
        let read = |cell: &String| date::parse(cell.trim(), None).ok();
        let own = row.get(column).and_then(read);
        own.is_some() && row.iter().filter(|cell| read(cell) == own).count() > 1
    };
    samples.iter().filter(|row| is_repeated(row)).count() * 2 > samples.len()
}

pub fn is_wishlist_flag(heading: &Heading, cells: &[&str]) -> bool {
    let is_flag =
        |cell: &&str| parse_flag(cell).is_some() || (cell.len() < 10 && marks_as_wished(cell));
    let is_named_so = heading.is_one_of(headings::FLAGS)
        || Label::parse_whole(&heading.text).is_some_and(|it| it.topic == Topic::Wishlist);
    is_named_so && !cells.is_empty() && cells.iter().all(is_flag)
}

/// Whether a column is like `Owned` with yes and no, or like `Finished on` with dates.
pub fn is_owned_flag(heading: &Heading, cells: &[&str]) -> bool {
    let is_flag = |cell: &&str| is_blank(cell) || parse_flag(cell).is_some() || date::is_date(cell);
    flag_topic(heading).is_some() && cells.iter().all(is_flag)
}

pub fn flag_topic(heading: &Heading) -> Option<Topic> {
    let words = headings::words(&heading.text);
    // A favourite among wishes is still a wish.
    let is_other = ["favo", "review", "current", "history"].iter().any(|it| words.contains(it));
    let topic = Label::parse_whole(&words)?.topic;
    (topic.is_past_wishing() && !is_other).then_some(topic)
}
