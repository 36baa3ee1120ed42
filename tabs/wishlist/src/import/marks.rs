//! Removes the bullets, checkboxes and numbers that stand before a title.

const BULLETS: [&str; 10] = ["- ", "* ", "+ ", "•", "◦", "▪", "· ", "– ", "— ", "・"];
const TICKS: &str = "xX✓✔✅☑☒🗹√";
/// Symbols that stand for an empty checkbox, or for some state other than done.
const OTHER_SYMBOLS: &str = "☐□■◻◼⬜⬛🔲🔳❌✗✘❎⭐★☆🌟❓❗⏳🎮🔥❤👉➡→";
/// Asks for a symbol to be drawn as an emoji.
const VARIATION_SELECTOR: char = '\u{fe0f}';

/// The state of a checkbox. Any mark other than a tick counts as open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Checkbox {
    #[default]
    Open,
    Ticked,
}

impl Checkbox {
    fn of(mark: char) -> Self {
        if TICKS.contains(mark) { Self::Ticked } else { Self::Open }
    }

    /// Splits off a leading checkbox with any mark, such as `[/] `, `(x) ` or `✅`.
    pub fn split(text: &str) -> Option<(Self, &str)> {
        let mut chars = text.chars();
        let close = match chars.next()? {
            '[' => "] ",
            '(' => ") ",
            symbol if is_symbol(symbol) => {
                let rest = chars.as_str().trim_start_matches(VARIATION_SELECTOR);
                return Some((Self::of(symbol), rest.trim_start()));
            }
            _ => return None,
        };
        let (mark, rest) = chars.as_str().split_once(close)?;
        let mut marks = mark.chars().filter(|c| ![' ', VARIATION_SELECTOR].contains(c));
        let checkbox = marks.next().map_or(Self::Open, Self::of);
        marks.next().is_none().then_some((checkbox, rest.trim_start()))
    }
}

fn is_symbol(c: char) -> bool {
    !c.is_ascii() && (TICKS.contains(c) || OTHER_SYMBOLS.contains(c))
}

/// Removes a line's bullet and checkbox, and a tick at its end.
pub fn strip(line: &str) -> (Checkbox, &str) {
    let line = BULLETS.iter().find_map(|it| line.strip_prefix(it)).unwrap_or(line).trim_start();
    let (checkbox, text) = Checkbox::split(line).unwrap_or((Checkbox::Open, line));
    let is_tick = |c: char| !c.is_ascii() && TICKS.contains(c);
    match text.trim_end_matches(VARIATION_SELECTOR).strip_suffix(is_tick) {
        Some(before) => (Checkbox::Ticked, before.trim_end()),
        None => (checkbox, text),
    }
}

/// Strips a list number such as `1. ` or `2) `, if the line has one.
pub fn without_number(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() == line.len() {
        return None;
    }
    rest.strip_prefix(". ").or(rest.strip_prefix(") "))
}
