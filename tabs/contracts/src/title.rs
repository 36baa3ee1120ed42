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
    let mut key = String::with_capacity(title.len());
    // Trademark signs go first, because decomposition turns ™ into the letters TM.
    let letters = title.chars().filter(|c| !"™®©℠'’".contains(*c));
    for c in letters.nfkd().flat_map(char::to_lowercase) {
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
    match key.trim_end() {
        "" => title.trim().to_owned(),
        key => key.to_owned(),
    }
}
