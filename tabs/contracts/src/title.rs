//! Normalizes game titles for comparison.

/// Normalizes a game's title, so that two stores' spellings compare equal.
///
/// Case, accents, punctuation and trademark signs are dropped. Numbers are kept, so that a sequel
/// has a different key.
///
/// ```
/// use tab_contracts::title_key;
/// assert_eq!(title_key("Pokémon™: GO"), title_key("pokemon go"));
/// assert_ne!(title_key("Portal"), title_key("Portal 2"));
/// ```
pub fn title_key(title: &str) -> String {
    tab_kit::text::normalize(title)
}
