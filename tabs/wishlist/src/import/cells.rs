//! Parses simple cell values, and defines the errors of parsing a value.

use crate::model::steam_appid_from_link;
use crate::text::{normalize_nfkc, quoted};

/// Something that a file leaves ambiguous, which the user can resolve with an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ambiguity {
    DateOrder,
    DecimalMark,
    Currency,
    Encoding,
}

/// Why a value cannot be read.
#[derive(Debug, PartialEq, Eq)]
pub struct ValueError {
    pub message: String,
    /// Set if an option would make the value readable.
    pub ambiguity: Option<Ambiguity>,
}

impl From<String> for ValueError {
    fn from(message: String) -> Self {
        Self { message, ambiguity: None }
    }
}

pub fn is_blank(cell: &str) -> bool {
    let blanks = ["", "-", "--", "–", "—", "?", "n/a", "#n/a", "nan", "none", "null", "tbd"];
    blanks.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Starts a terminal's colour code.
pub const ESCAPE: char = '\u{1b}';

/// Removes the colour codes that come along when a command's output is saved to a file.
pub fn without_terminal_codes(text: &str) -> String {
    let mut pieces = text.split(ESCAPE);
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_parameter = |c: char| c.is_ascii_digit() || c == ';';
        let after = piece
            .strip_prefix('[')
            .and_then(|it| it.trim_start_matches(is_parameter).strip_prefix('m'));
        plain += after.unwrap_or(piece);
    }
    plain
}

/// Reads a cell that says yes or no.
pub fn parse_flag(cell: &str) -> Option<bool> {
    const SET: &str = "true yes y 1 1.0 x [x] ✓ ✔ ✅ ☑ wahr ja vrai oui verdadero sí si sì sim tak ano \
        evet да так はい ○ 是 예";
    const UNSET: &str = "false no n 0 0.0 - [] ✗ ✘ ❌ ☐ ⬜ falsch nein faux non falso não nao nee nej nie \
        ne hayır нет ні いいえ × 否 아니오";
    let cell = cell.to_lowercase().replace([' ', '\u{fe0f}'], "");
    let is_among = |words: &str| words.split(' ').any(|word| word == cell);
    if is_among(SET) { Some(true) } else { is_among(UNSET).then_some(false) }
}

/// Spreadsheets and data frames write whole numbers as `620.0` or `6.2E+02`.
pub fn whole_number(cell: &str) -> Option<u32> {
    if cell.is_empty() {
        return None;
    }
    let cell = normalize_nfkc(cell);
    let number: f64 = cell.strip_suffix(",0").unwrap_or(&cell).parse().ok()?;
    (f64::from(number as u32) == number).then_some(number as u32)
}

pub fn parse_appid(cell: &str) -> Result<Option<u32>, String> {
    let digits = cell.strip_prefix("app/").unwrap_or(cell);
    match whole_number(digits).or_else(|| steam_appid_from_link(cell)) {
        Some(appid) => Ok(Some(appid).filter(|appid| *appid > 0)),
        None => Err(format!(
            "{} is not a Steam app id. Write the number from the store page's address, such as 620.",
            quoted(cell)
        )),
    }
}

pub fn parse_gog_id(cell: &str) -> Result<u32, String> {
    whole_number(cell)
        .ok_or_else(|| format!("{} is not a GOG id. Write the product's number.", quoted(cell)))
}
