//! Recognises the lines of a list or a table that are not games: captions, totals and notes about
//! the file.

use super::label::{Label, without_aside};
use super::line;
use super::vocabulary::Topic;
use crate::model::CurrencySign;

pub const HEADING: &str = "It is a heading.";
pub const TOTAL: &str = "It is a row of totals.";

const TOTAL_WORDS: &str = "total totals subtotal sum average count gesamt summe gesamtsumme \
    gesamtpreis insgesamt zwischensumme somme totaux suma soma totale somma totaal razem łącznie celkem \
    totalt summa yhteensä toplam összesen итого итог всего сумма разом всього 合計 小計 総額 計 合计 总计 \
    總計 总价 합계 총액 총합";
/// Words that may stand beside one of the [`TOTAL_WORDS`].
const TOTAL_FILLERS: &str = "grand sub sous estimated approx about overall price prices cost costs \
    value amount spent spend savings wishlist list number of in for all the on sale with without game \
    games items titles général general geral prix precio preço prezzo coût costo preis kosten spiele \
    jeux juegos jogos giochi de des игр игры zł kr руб 円 元 원";
/// Words by which a line describes the file.
const FILE_WORDS: &str = "list lists wishlist games export exported report generated created updated \
    sheet table data source note notes";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

fn lower_case_words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphabetic()).filter(|it| !it.is_empty()).map(str::to_lowercase)
}

/// Whether a text is like `Total: $14.98` or `Grand total (3 games)`, and not like `Total War`.
pub fn is_total(text: &str) -> bool {
    let sum = text.trim_start_matches(['=', ' ']);
    let is_count = sum.split_once(' ').is_some_and(|(number, noun)| {
        number.parse::<u32>().is_ok() && ["games", "items", "titles"].contains(&noun)
    });
    if is_count || (!sum.contains(char::is_alphabetic) && line::is_price(sum)) {
        return true;
    }
    let mut has_total = false;
    for word in lower_case_words(text) {
        if is_among(TOTAL_WORDS, &word) {
            has_total = true;
        } else if !is_among(TOTAL_FILLERS, &word) && CurrencySign::find(&word).is_none() {
            return false;
        }
    }
    has_total
}

/// Whether a line above a table or a list speaks of the file, as `Exported on 3 May` does.
pub fn describes_file(line: &str) -> bool {
    lower_case_words(line).any(|word| is_among(FILE_WORDS, &word)) || Label::parse(line).is_some()
}

/// Whether a line is like `Last updated: 2024-01-31`.
pub fn is_date_stamp(line: &str) -> bool {
    const STARTS: [&str; 7] =
        ["last update", "last edit", "last modif", "updated", "exported", "generated", "as of "];
    let starts =
        |start: &&str| line.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    STARTS.iter().any(starts) && line.contains(|c: char| c.is_ascii_digit())
}

pub fn is_rule(line: &str) -> bool {
    line.len() > 1 && line.chars().all(|c| "=-_*~─━—".contains(c))
}

/// Whether a line is marked as a heading, such as `# RPGs`, `RPGs:` or `== RPGs ==`, or is a rule.
pub fn is_marked_heading(line: &str) -> bool {
    (line.starts_with('#') && line.trim_start_matches('#').starts_with(' '))
        || line.starts_with("// ")
        || line.ends_with([':', '：'])
        || ["==", "--", "___"].iter().any(|rule| line.starts_with(rule) && line.ends_with(rule))
}

/// How sure it is that a line without a heading's marks is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BareCaption {
    /// No game has such a title, as with `Already played`.
    Certain,
    /// A game may have it, as with `Abandoned`, so its place must decide.
    Possible,
}

impl BareCaption {
    pub fn of(line: &str) -> Option<Self> {
        // In a legend, `= Played` follows the symbol that it explains.
        if line.starts_with("= ") {
            return None;
        }
        let label = Label::parse(line)?;
        let before_aside = without_aside(line).and_then(Label::parse_whole);
        let is_bracketed = line.rfind('[') == Some(0) && line.ends_with(']');
        let names_list = label.topic == Topic::Wishlist && line.to_lowercase().ends_with("list");
        let is_label =
            label.is_whole || before_aside.is_some() || (names_list && !line.contains(" - "));
        if !is_label {
            None
        } else if !label.is_vague || is_bracketed {
            Some(Self::Certain)
        } else {
            Some(Self::Possible)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn totals_are_told_from_titles() {
        for text in [
            "Total",
            "TOTAL: 14.98 USD",
            "Grand total (3 games)",
            "Summe 20 €",
            "合計 1980円",
            "= $14.98",
            "2 games",
        ] {
            assert!(is_total(text), "{text}");
        }
        for text in ["Total War: Rome II", "Total Annihilation", "Count Lucanor", "All", "1942"] {
            assert!(!is_total(text), "{text}");
        }
    }
}
