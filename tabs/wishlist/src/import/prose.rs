//! Tells titles from sentences, remarks and source code.

/// Lower-case words that titles have too.
const SMALL_WORDS: &str = "a an the of and or in on at to for from with without vs by into de la le du \
    des el der die das und no wa ni di e y en";
/// Lower-case words that show a remark even after a capital letter.
const REMARK_WORDS: &str = "is are was has have looks seems wait waiting sale buy play played want when \
    if but only not it this that maybe good great fun recommended heard";
/// Keys that are common in configuration files, and start no game's title.
const SETTING_KEYS: &str = "name version description author license host hostname port user username \
    password path url image type id key value mode level language title date layout env command";

pub fn is_prose_or_code(line: &str) -> bool {
    let lower_case =
        line.split_whitespace().filter(|it| it.starts_with(char::is_lowercase)).count();
    // In a list that is typed without capitals, a long title has many lower-case words.
    let most_lower_case = if line.contains(char::is_uppercase) { 8 } else { 12 };
    line.chars().nth(250).is_some()
        || lower_case > most_lower_case
        || (lower_case > 3 && line.ends_with('.') && !line.ends_with("bros."))
        || line.ends_with([';', '{', '}', '>'])
        || line.matches(':').count() > 3
        || line.contains(" = ")
        || (line.starts_with('"') && line.contains("\":"))
        || is_setting(line)
}

/// Whether a line is like `max_size: 10` or `debug=on`, and not like `nier: automata`.
fn is_setting(line: &str) -> bool {
    let Some((key, value)) = line.split_once(['=', ':']) else { return false };
    let is_assignment = line[key.len()..].starts_with('=');
    let key = key.trim_end();
    let value = value.trim();
    let is_identifier = !key.is_empty() && key.chars().all(|c| c.is_ascii_lowercase() || c == '_');
    let is_literal = !value.contains(char::is_alphabetic)
        || value.starts_with(['"', '\'', '/', '[', '$', '.'])
        || ["true", "false", "yes", "no", "null", "on", "off"].contains(&value);
    let is_known = key.contains('_') || SETTING_KEYS.split(' ').any(|it| it == key);
    is_identifier && (is_assignment || is_literal || is_known)
}

pub fn is_sentence(text: &str) -> bool {
    let lower_case = text.split(' ').filter(|word| word.starts_with(char::is_lowercase)).count();
    let is_typed_in_lower_case = text.starts_with(char::is_lowercase) && text.ends_with(['!', '?']);
    is_prose_or_code(text)
        || text.ends_with('。')
        || (lower_case > 1 && text.ends_with(['.', ':', '!', '?']) && !is_typed_in_lower_case)
}

/// Whether a text has words that a title would capitalize, as `Wait for a good sale` has.
pub fn is_remark(text: &str) -> bool {
    let is_small = |word: &str| SMALL_WORDS.split(' ').any(|it| it == word);
    let words = text.split(' ').filter(|word| word.starts_with(|c: char| c.is_ascii_lowercase()));
    words.filter(|word| !is_small(word)).count() > 1
}

/// Whether the text after a title is a remark. A subtitle starts with a capital, but in French or
/// Russian goes on in lower case.
pub fn is_trailing_remark(text: &str) -> bool {
    let is_among = |words: &str, word: &str| words.split(' ').any(|it| it == word);
    let mut words = text.split(' ').map(|word| word.trim_end_matches([',', '.', '!', '?']));
    if text.starts_with(char::is_lowercase) {
        let has_capitals = text.contains(char::is_uppercase);
        return !has_capitals || words.next().is_some_and(|first| !is_among(SMALL_WORDS, first));
    }
    words.any(|word| is_among(REMARK_WORDS, word))
}
