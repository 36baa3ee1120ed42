//! Shortens the titles of ROMs by dropping the tags of No-Intro, Redump, GoodTools, TOSEC and MAME.
//!
//! Discs and pre-releases always keep their tag. Other tags stay only where two titles would
//! otherwise be equal.

use std::collections::HashMap;

/// The regions of No-Intro and Redump, and the video standards.
const REGIONS: &str = "Argentina,Asia,Australia,Austria,Belgium,Brazil,Bulgaria,Canada,Chile,China,\
    Croatia,Czech,Czech Republic,Czechia,Denmark,Euro,Europe,Export,Finland,France,Germany,Greece,\
    Hong Kong,Hungary,Iceland,India,Indonesia,Ireland,Israel,Italy,Japan,Korea,Latin America,Latvia,\
    Mexico,Netherlands,New Zealand,Norway,NTSC,PAL,Peru,Poland,Portugal,Romania,Russia,Scandinavia,\
    Singapore,Slovakia,South Africa,Spain,Sweden,Switzerland,Taiwan,Thailand,Turkey,Ukraine,\
    United Arab Emirates,United Kingdom,Unknown,USA,World";
/// The region codes of GoodTools and TOSEC. Any mix of J, U, E and B is one too.
const REGION_CODES: &str = "A,As,AU,BR,C,CA,Ch,CN,CZ,D,DE,DK,ES,EU,F,FC,FI,FN,FR,G,GB,GR,H,HK,I,IT,\
    JP,K,KR,NL,NO,PL,PT,R,RU,S,SE,Sw,SW,TW,UK,Unk,US,W";
const MEDIA: &str = "cart,cd,disc,disk,file,part,side,tape";
const PRE_RELEASES: &str = "alpha,beta,demo,hack,kiosk,pre-release,preview,proto,prototype,sample";
const DUMP_NOTES: &str = "aftermarket,alt,bootleg,homebrew,pd,pirate,rev,revision,set,unl";

/// The kinds of tag, in the order in which they are added to tell titles apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Essential,
    Region,
    Version,
    Other,
}

struct Tag<'a> {
    /// The tag with its brackets.
    text: &'a str,
    kind: Kind,
    is_shown: bool,
}

struct Title<'a> {
    name: &'a str,
    tags: Vec<Tag<'a>>,
}

/// Returns the short form of each title.
pub fn shorten(titles: &[&str]) -> Vec<String> {
    let mut titles: Vec<_> = titles.iter().map(|title| Title::parse(title)).collect();
    let mut clashes = equal_titles(&titles, 0..titles.len());
    for kind in [Kind::Region, Kind::Version, Kind::Other] {
        for clash in &clashes {
            show_differing_tags(&mut titles, clash, kind);
        }
        clashes = equal_titles(&titles, clashes.into_iter().flatten());
    }
    titles.iter().map(Title::shown).collect()
}

/// The groups of `positions` whose titles are now shown alike.
fn equal_titles(titles: &[Title<'_>], positions: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut groups = HashMap::<_, Vec<_>>::new();
    for position in positions {
        groups.entry(titles[position].shown().to_lowercase()).or_default().push(position);
    }
    groups.into_values().filter(|group| group.len() > 1).collect()
}

fn show_differing_tags(titles: &mut [Title<'_>], clash: &[usize], kind: Kind) {
    let mut counts = HashMap::<_, usize>::new();
    for tag in clash.iter().flat_map(|&position| &titles[position].tags) {
        *counts.entry(tag.text).or_default() += 1;
    }
    for &position in clash {
        for tag in &mut titles[position].tags {
            tag.is_shown |= tag.kind == kind && counts[tag.text] != clash.len();
        }
    }
}

impl<'a> Title<'a> {
    /// The tags run from the first known one to the end. Brackets before that belong to the name,
    /// as in "Song (Live) (USA)".
    fn parse(title: &'a str) -> Self {
        let title = title.trim();
        let mut groups = Vec::new();
        let mut rest = title;
        while let Some(start) = last_group(rest).filter(|&start| start > 0) {
            groups.insert(0, (start, &rest[start..]));
            rest = rest[..start].trim_end();
        }
        // TOSEC starts with a date and a publisher. A year alone may be part of the name.
        let is_tosec = |&(start, text): &(usize, &str)| {
            is_date(inner(text)) && title[start + text.len()..].starts_with('(')
        };
        let is_known = |text: &str| text.starts_with('[') || kind_of(text).is_some();
        let Some(first) = groups.iter().position(|group| is_tosec(group) || is_known(group.1))
        else {
            return Self { name: title, tags: Vec::new() };
        };
        let mut name = title[..groups[first].0].trim_end();
        let mut texts: Vec<_> = groups[first..].iter().map(|(_, text)| *text).collect();
        if groups.iter().any(is_tosec)
            && let Some((before, version)) = name.rsplit_once(' ')
            && is_numbered(version, "v")
        {
            name = before;
            texts.insert(0, version);
        }
        let tag = |text| {
            let kind = kind_of(text).unwrap_or(Kind::Other);
            Tag { text, kind, is_shown: kind == Kind::Essential }
        };
        Self { name, tags: texts.into_iter().map(tag).collect() }
    }

    fn shown(&self) -> String {
        let tags = self.tags.iter().filter(|tag| tag.is_shown);
        tags.fold(self.name.to_owned(), |shown, tag| shown + " " + tag.text)
    }
}

/// Where the bracketed group at the end of `text` starts. Groups may be nested.
fn last_group(text: &str) -> Option<usize> {
    if !text.ends_with([')', ']']) {
        return None;
    }
    let mut depth = 0_usize;
    text.bytes().rposition(|byte| {
        match byte {
            b')' | b']' => depth += 1,
            b'(' | b'[' => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

fn inner(tag: &str) -> &str {
    tag.trim_start_matches(['(', '[']).trim_end_matches([')', ']'])
}

fn kind_of(tag: &str) -> Option<Kind> {
    let text = inner(tag);
    let first_word = text.split([' ', ',']).next()?;
    let lower = first_word.to_ascii_lowercase();
    let word = lower.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_language = |code: &str| matches!(code.as_bytes(), [b'A'..=b'Z', b'a'..=b'z']);
    // "(Set 2)" and "(World 910522)" are tags, but "(Set Sail)" and "(World Tour)" are not.
    let is_numbered_phrase =
        text.contains(|c: char| c.is_ascii_digit()) || text.len() <= first_word.len() + 2;
    if is_in(MEDIA, word) && text.len() > word.len() && is_numbered_phrase
        || is_in(PRE_RELEASES, word)
    {
        Some(Kind::Essential)
    } else if tag.starts_with('[') {
        None
    } else if text.split([',', '-']).all(|part| is_region(part.trim()))
        || is_region(first_word) && (is_numbered_phrase || text.contains(','))
    {
        Some(Kind::Region)
    } else if is_in(DUMP_NOTES, word) && is_numbered_phrase
        || is_numbered(&lower, "v")
        || is_numbered(&lower, "prg")
    {
        Some(Kind::Version)
    } else if text.split([',', '+']).all(is_language) {
        Some(Kind::Other)
    } else {
        None
    }
}

fn is_region(text: &str) -> bool {
    match text.len() {
        0 => false,
        1..=3 if text.bytes().all(|byte| b"JUEB".contains(&byte)) => true,
        _ => is_in(REGION_CODES, text) || is_in(REGIONS, text),
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(',').any(|each| each == word)
}

/// Whether `text` is `prefix` followed by a digit, such as `v1.1`.
fn is_numbered(text: &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Recognises TOSEC's dates, such as `1986`, `199x` and `2001-03-04`.
fn is_date(text: &str) -> bool {
    (text.starts_with("19") || text.starts_with("20"))
        && text.len() >= 4
        && text.bytes().all(|byte| byte.is_ascii_digit() || b"x-".contains(&byte))
}

#[cfg(test)]
mod tests {
    use super::shorten;

    #[test]
    fn tags_are_dropped_and_names_are_kept() {
        for (title, short) in [
            ("Kite (USA) (Rev 1)", "Kite"),
            ("Kite (USA, Europe) (En,Fr,De) (Virtual Console)", "Kite"),
            ("Kite (Japan) (Disc 2) (v2.00)", "Kite (Disc 2)"),
            ("Kite (Europe) (Beta 2)", "Kite (Beta 2)"),
            ("Kite (U) [!]", "Kite"),
            ("Kite (JUE) (V1.1) [T+Eng1.0_Team]", "Kite"),
            ("Kite v1.2 (199x)(Soft (UK))(US)(Disk 1 of 2)[cr Crew]", "Kite (Disk 1 of 2)"),
            ("Kite (demo) (1986-03-01)(Soft)", "Kite (demo)"),
            ("Kite II (World 910522)", "Kite II"),
            ("Kite (set 2)", "Kite"),
            ("Kite (Live) (USA)", "Kite (Live)"),
            ("Kite (2016)", "Kite (2016)"),
            ("Kite (World Tour)", "Kite (World Tour)"),
            ("Kite (Set Sail)", "Kite (Set Sail)"),
            ("[BIOS] Kite (Japan)", "[BIOS] Kite"),
            ("(USA)", "(USA)"),
            ("Kite :) ()", "Kite :) ()"),
            ("凧（上） (Japan)", "凧（上）"),
        ] {
            assert_eq!(shorten(&[title]), [short]);
        }
    }

    #[test]
    fn variants_keep_the_tags_that_tell_them_apart() {
        let (titles, expected): (Vec<_>, Vec<_>) = [
            ("Kite (USA)", "Kite (USA)"),
            ("Kite (USA) (Rev 1)", "Kite (USA) (Rev 1)"),
            ("Kite (Europe) (En,Fr) (Rev 2)", "Kite (Europe)"),
            ("Moth (Japan) (Disc 1)", "Moth (Disc 1)"),
            ("Moth (Japan) (Disc 2)", "Moth (Disc 2)"),
            ("Wren (U) [!]", "Wren [!]"),
            ("Wren (U) [b1]", "Wren [b1]"),
        ]
        .into_iter()
        .unzip();
        assert_eq!(shorten(&titles), expected);
    }
}
