//! Finds the Steam app ids among a list's titles.

use super::document::Document;
use super::field::Field;
use super::line;
use crate::text::format_count;

/// Moves Steam app ids from the title field to the id field. Returns whether no titles remain.
///
/// `1942` is a title, so a short number counts as an id only among other ids.
pub fn find_app_ids(document: &mut Document) -> bool {
    let games = || document.rows.iter().filter(|row| row.exclusion.is_none());
    let titles = || games().map(|row| row.get(Field::Title)).filter(|title| !title.is_empty());
    let number =
        |title: &str| if title.starts_with(['0', '+']) { None } else { title.parse::<u32>().ok() };
    let is_certain_id = |title: &str| {
        title.strip_prefix("app/").and_then(number).is_some() || number(title) >= Some(10_000)
    };
    let numbers = titles().filter(|it| is_certain_id(it) || number(it).is_some()).count();
    let has_words = numbers < titles().count();
    let among_ids = numbers * 2 > titles().count()
        && titles().any(|it| is_certain_id(it) || number(it).is_some_and(|it| it % 10 == 0));
    let ids_precede_titles =
        numbers == 0 && line::are_app_ids(titles().map(|it| split_first_word(it).0));

    let is_plausible_id = |number: u32| !has_words || number.is_multiple_of(10);
    let mut moved = 0;
    let mut kept = 0;
    let mut others = 0;
    for row in document.rows.iter_mut().filter(|row| row.exclusion.is_none()) {
        let title = row.get(Field::Title).to_owned();
        if ids_precede_titles
            || is_certain_id(&title)
            || (among_ids && number(&title).is_some_and(is_plausible_id))
        {
            let (id, rest) = split_first_word(&title);
            row.set(Field::SteamAppId, id);
            row.set(Field::Title, rest);
            moved += usize::from(number(id).is_some());
        } else if number(&title).is_some() {
            kept += 1;
        } else {
            others += 1;
        }
    }
    for (count, what) in [(moved, "Steam app ids"), (kept, "titles")] {
        if count > 0 {
            document.add_notice(format!(
                "Numbers are read as {what} on {}.",
                format_count(count, "line")
            ));
        }
    }
    moved > 0 && kept + others == 0 && !ids_precede_titles
}

fn split_first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    (word.trim_end_matches(':'), rest.trim_start_matches(['-', '–', '#', ' ']))
}
