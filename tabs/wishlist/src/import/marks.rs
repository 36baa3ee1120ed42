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
                return Some((Self::of(symbol), text.trim_start_matches(is_decoration)));
            }
            ':' => {
                let (name, rest) = chars.as_str().split_once(": ")?;
                return is_emoji_name(name).then_some((Self::Open, rest.trim_start()));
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

fn is_decoration(c: char) -> bool {
    is_symbol(c) || c == ' ' || c == VARIATION_SELECTOR
}

/// Whether a text can be the name in GitHub's `:green_heart:`.
fn is_emoji_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
}

/// Removes emoji names such as `:star:` from the end of a text.
pub fn without_emoji_names(mut text: &str) -> &str {
    while let Some((before, name)) =
        text.trim_end().strip_suffix(':').and_then(|it| it.rsplit_once(" :"))
        && is_emoji_name(name)
    {
        text = before;
    }
    text
}

/// Removes a line's bullet and checkbox, and ticks or stars at its end.
pub fn strip(line: &str) -> (Checkbox, &str) {
    let tight_dash = || {
        line.strip_prefix('-').filter(|it| it.starts_with(|c: char| c == '[' || c.is_uppercase()))
    };
    let rest = BULLETS.iter().find_map(|it| line.strip_prefix(it)).or_else(tight_dash);
    let line = rest.unwrap_or(line).trim_start();
    let (checkbox, text) = Checkbox::split(line).unwrap_or((Checkbox::Open, line));
    // A symbol that is joined to a word belongs to the title.
    let end = text.trim_end_matches(is_decoration).len();
    let (title, symbols) = text.split_at(text[end..].find(' ').map_or(text.len(), |at| end + at));
    (symbols.chars().map(Checkbox::of).fold(checkbox, Checkbox::max), title)
}

/// Strips a list number such as `1. ` or `2) `, if the line has one.
pub fn without_number(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() == line.len() {
        return None;
    }
    rest.strip_prefix(". ").or(rest.strip_prefix(") "))
}
