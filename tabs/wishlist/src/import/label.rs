//! Reads a heading, a JSON key or a status, to find out what the games under it are.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::LazyLock;
use tab_kit::text::fold;

use super::vocabulary::{Meaning, PHRASES, Topic};

/// Longer text is prose, and is not examined.
const MAX_BYTES: usize = 160;
/// How many words a negation reaches, as in "haven't yet been played".
const NEGATION_REACH: usize = 3;

struct Phrase {
    words: Vec<String>,
    meaning: Meaning,
}

/// The phrases by their first word, the longest first.
static INDEX: LazyLock<HashMap<String, Vec<Phrase>>> = LazyLock::new(|| {
    let mut index = HashMap::<_, Vec<_>>::new();
    for (meaning, phrases) in PHRASES {
        for phrase in phrases.split(',') {
            let words: Vec<_> = words(&fold(phrase)).into_iter().map(String::from).collect();
            index.entry(words[0].clone()).or_default().push(Phrase { words, meaning });
        }
    }
    for phrases in index.values_mut() {
        phrases.sort_by_key(|phrase| Reverse(phrase.words.len()));
    }
    index
});

/// What was recognised in a text that names a group of games.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub topic: Topic,
    /// Whether every word is known, as in "Games I own" but not in "Played with Ann".
    pub is_whole: bool,
    /// Whether the text could also be a game's title, such as "Abandoned".
    pub is_vague: bool,
}

impl Label {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > MAX_BYTES {
            return None;
        }
        // An aside such as "(boxed)", or a prefix such as "Amiga - ", does not hide a vague word.
        let parts = [without_aside(text), text.rsplit_once(" - ").map(|(_, last)| last)];
        Matches::find(text).label().or_else(|| {
            let label = parts.into_iter().flatten().find_map(|part| Matches::find(part).label())?;
            Some(Self { is_whole: false, ..label })
        })
    }

    /// Parses a text that may as well be a title or a remark, so that every word must be known.
    pub fn parse_whole(text: &str) -> Option<Self> {
        Self::parse(text).filter(|label| label.is_whole)
    }
}

impl Topic {
    pub fn is_wanted(self) -> bool {
        matches!(self, Self::Wishlist | Self::Wanted)
    }

    /// Whether the user has, or has had, the game.
    pub fn is_past_wishing(self) -> bool {
        matches!(self, Self::Owned | Self::Played | Self::Playing | Self::Dropped)
    }

    /// Whether the topic says how the user stands to a game, unlike a genre.
    pub fn is_status(self) -> bool {
        self.is_wanted() || self.is_past_wishing() || self == Self::Backlog
    }

    fn negated(self) -> Self {
        match self {
            Self::Owned => Self::Wanted,
            Self::Played | Self::Playing => Self::Backlog,
            Self::Wishlist | Self::Wanted => Self::Dropped,
            other => other,
        }
    }
}

/// The known phrases in a text, in their order.
#[derive(Default)]
struct Matches {
    clear: Vec<Topic>,
    vague: Vec<Topic>,
    has_conjunction: bool,
    has_unknown_words: bool,
}

impl Matches {
    fn find(text: &str) -> Self {
        let folded = fold(text);
        let words = words(&folded);
        let mut matches =
            Self { has_conjunction: text.contains(['&', '/', '+']), ..Self::default() };
        matches.vague.extend(text.contains("100%").then_some(Topic::Played));
        let mut negated_until = 0;
        let mut at = 0;
        while at < words.len() {
            let is_here = |phrase: &&Phrase| {
                words.get(at..at + phrase.words.len()).is_some_and(|here| phrase.words == here)
            };
            let phrase = INDEX.get(words[at]).and_then(|phrases| phrases.iter().find(is_here));
            let is_negated = at < negated_until;
            let signed = |topic: Topic| if is_negated { topic.negated() } else { topic };
            let next = at + phrase.map_or(1, |phrase| phrase.words.len());
            match phrase.map(|phrase| phrase.meaning) {
                Some(Meaning::Clear(topic)) => matches.clear.push(signed(topic)),
                Some(Meaning::Vague(topic)) => matches.vague.push(signed(topic)),
                Some(Meaning::Negation) => negated_until = next + NEGATION_REACH,
                Some(Meaning::Conjunction) => matches.has_conjunction = true,
                Some(Meaning::Filler) => {}
                None => matches.has_unknown_words |= words[at].contains(char::is_alphabetic),
            }
            at = next;
        }
        matches
    }

    fn label(mut self) -> Option<Label> {
        let is_whole = !self.has_unknown_words;
        let is_vague = self.clear.is_empty();
        if self.vague.contains(&Topic::Games) {
            // "Music games" are games.
            self.vague.retain(|topic| *topic != Topic::OtherThings);
        }
        let categories = self.vague.iter().filter(|topic| **topic == Topic::Category).count();
        let topic = if is_vague {
            // Two categories in a row are more often a title, such as "Wii Adventure".
            let is_label = is_whole && (categories < 2 || self.has_conjunction);
            self.vague.iter().copied().min().filter(|_| is_label)?
        } else if is_whole && self.vague.contains(&Topic::OtherThings) {
            Topic::OtherThings
        } else {
            self.clear_topic()?
        };
        Some(Label { topic, is_whole, is_vague })
    }

    fn clear_topic(&self) -> Option<Topic> {
        let mut topics = self.clear.iter().copied();
        let has = |topic| self.clear.contains(&topic);
        let is_mixed = self.clear.iter().any(|it| it.is_wanted())
            && self.clear.iter().any(|it| it.is_past_wishing());
        if is_mixed && self.has_conjunction {
            // "Played and wanted" heads both kinds.
            Some(Topic::Games)
        } else if has(Topic::Wanted) && !has(Topic::Owned) && !has(Topic::Dropped) {
            // "Looking forward to playing" is not about playing.
            topics.filter(|it| !it.is_past_wishing()).min()
        } else if self.has_unknown_words || self.vague.contains(&Topic::Category) {
            topics.next()
        } else {
            topics.min()
        }
    }
}

/// The text before the brackets that end it.
pub fn without_aside(text: &str) -> Option<&str> {
    let (before, _) = text.trim_end().strip_suffix([')', ']'])?.split_once(['(', '['])?;
    Some(before).filter(|before| !before.is_empty())
}

/// Splits folded text into words. In scripts that use no spaces, each character is a word.
fn words(folded: &str) -> Vec<&str> {
    let is_unspaced = |c: char| c >= '\u{1100}';
    let mut words = Vec::new();
    for mut rest in folded.split(' ') {
        while let Some(first) = rest.chars().next() {
            let end = rest.find(is_unspaced).unwrap_or(rest.len()).max(first.len_utf8());
            words.push(&rest[..end]);
            rest = &rest[end..];
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_read_in_the_common_languages() {
        let cases = [
            (
                Topic::Played,
                "Played (2021)|✅ Finished|Done|Bereits gespielt|Jeux terminés|Zerados",
            ),
            (Topic::Played, "Пройденные игры|クリア済み|已通关|클리어한 게임|Wishlist - completed"),
            (Topic::Owned, "Games I own|My library|Games I have|Owned but not played|Ya comprados"),
            (Topic::Owned, "Collection (mostly boxed)|購入済み|Bought from the wishlist"),
            (Topic::Dropped, "Dropped|Abandoned|Not interested|No longer want|Abgebrochen"),
            (Topic::Wanted, "To buy|Not owned yet|Games I have to buy|Looking forward to playing"),
            (Topic::Wanted, "Games I don't have|Want to play|未購入|Noch nicht gekauft"),
            (Topic::Wishlist, "Ann's wishlist|Wunschliste|愿望单|Wishlist (played the demo)"),
            (Topic::Backlog, "Backlog|Not played yet|Haven't played|Pas encore joués|未クリア"),
            (Topic::Category, "Role-playing games|Free to play|PS5|Action & Adventure"),
            (Topic::OtherThings, "Books|Movies to buy"),
            (Topic::Games, "Music games|Played & wishlist"),
        ];
        for (topic, labels) in cases {
            for text in labels.split('|') {
                assert_eq!(Label::parse(text).map(|it| it.topic), Some(topic), "{text}");
            }
        }
    }

    #[test]
    fn titles_are_not_labels() {
        for title in
            ["Library of Ruina", "Wanted: Dead", "Beat Saber", "Mega Man Collection", "1942"]
        {
            assert_eq!(Label::parse(title), None, "{title}");
        }
    }
}
