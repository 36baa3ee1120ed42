use unicode_normalization::UnicodeNormalization as _;

/// Reduces a title to what identifies the game, so that two stores' spellings compare equal.
///
/// Case, accents, punctuation and trademark signs are dropped. Numbers stay, so a sequel differs.
///
/// ```
/// use tab_contracts::title_key;
/// assert_eq!(title_key("Pokémon™: GO"), title_key("pokemon go"));
/// assert_ne!(title_key("Portal"), title_key("Portal 2"));
/// ```
pub fn title_key(title: &str) -> String {
    // Trademark signs go first, because decomposition turns ™ into the letters TM.
    let letters = title.chars().filter(|c| !matches!(c, '™' | '®' | '©' | '℠' | '\'' | '’'));
    let key = match title.is_ascii() {
        true => words(letters.map(|c| c.to_ascii_lowercase()), title.len()),
        false => words(letters.nfkd().flat_map(char::to_lowercase), title.len()),
    };
    if key.is_empty() { title.trim().to_owned() } else { key }
}

fn words(letters: impl Iterator<Item = char>, capacity: usize) -> String {
    let mut key = String::with_capacity(capacity);
    for c in letters {
        match c {
            // Only Latin-style accents: the voicing marks of kana tell words apart.
            '\u{300}'..='\u{36f}' => {}
            '+' | '#' => key.push(c),
            c if c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c) => {
                key.push(c);
            }
            _ if key.is_empty() || key.ends_with(' ') => {}
            _ => key.push(' '),
        }
    }
    key.truncate(key.trim_end().len());
    key
}
