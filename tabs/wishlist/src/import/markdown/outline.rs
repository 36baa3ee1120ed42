//! Decides from a whole Markdown file which headings and which lines outside lists are games.

use std::collections::{HashMap, HashSet};

use super::blocks::{Block, Role, Text};
use super::inline::{detail, preferred_link, split_line};
use crate::import::captions;
use crate::import::field::Field;
use crate::import::label::Label;
use crate::import::prose::{is_remark, is_sentence};
use crate::model::steam_appid_from_link;

/// A line that was broken to fit a width is at least this long.
const MIN_WRAPPED_BYTES: usize = 50;

/// How sure it is that a heading is a game's title.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GameHeading {
    /// It has a link, or details such as a price below it.
    Certain,
    /// It has only prose below it, like the headings beside it.
    Possible,
}

/// The lines that are games though they are in no list, by their numbers.
#[derive(Default)]
pub struct Outline {
    pub game_headings: HashMap<usize, GameHeading>,
    pub loose_games: HashSet<usize>,
    /// The lines of paragraphs that are prose, even if one of them looks like a title.
    pub prose: HashSet<usize>,
}

/// What stands between a heading and the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Body {
    Games,
    Details,
    Prose,
}

impl Outline {
    pub fn new(blocks: &[Block]) -> Self {
        let mut outline = Self::default();
        let parts: Vec<_> = blocks.chunk_by(|_, next| heading(next).is_none()).collect();
        let detail_keys = repeated_keys(&parts);
        let mut by_level = HashMap::<_, Vec<_>>::new();
        for (index, part) in parts.iter().enumerate() {
            outline.find_loose_games(part);
            let Some((level, text)) = heading(&part[0]) else { continue };
            let next = parts.get(index + 1).and_then(|part| heading(&part[0]));
            let has_subheadings = next.is_some_and(|(next, _)| next > level);
            let body = Body::of(&part[1..], &detail_keys);
            if steam_appid_from_link(&split_line(text).link).is_some() && body != Body::Games {
                outline.game_headings.insert(text.line, GameHeading::Certain);
            } else if !has_subheadings && !names_section(text, body) {
                by_level.entry(level).or_default().push((text, body));
            }
        }
        for (level, headings) in by_level {
            outline.find_game_headings(level, &headings);
        }
        outline
    }

    fn find_game_headings(&mut self, level: usize, headings: &[(&Text, Body)]) {
        let count = |body| headings.iter().filter(|it| it.1 == body).count();
        let is_only_title = level == 1 && headings.len() == 1;
        let prose = if count(Body::Details) >= count(Body::Prose) {
            Some(GameHeading::Certain)
        } else {
            (count(Body::Games) == 0 && headings.len() > 1).then_some(GameHeading::Possible)
        };
        for (text, body) in headings {
            let kind = match body {
                Body::Games => None,
                _ if is_only_title => None,
                Body::Details => Some(GameHeading::Certain),
                Body::Prose if preferred_link(text).is_some() => Some(GameHeading::Certain),
                Body::Prose => prose,
            };
            self.game_headings.extend(kind.map(|kind| (text.line, kind)));
        }
    }

    /// Where a section has lists or tables, an isolated line is a caption.
    fn find_loose_games(&mut self, part: &[Block]) {
        let is_title = |text: &Text| {
            let title = split_line(text).title;
            !is_sentence(&title)
                && !title.contains('|')
                && text.plain.contains(char::is_alphanumeric)
        };
        let paragraphs = part.chunk_by(|above, below| {
            paragraph_line(above)
                .zip(paragraph_line(below))
                .is_some_and(|(above, below)| above.line + 1 == below.line)
        });
        for lines in paragraphs.filter(|lines| is_wrapped_prose(lines)) {
            self.prose.extend(lines.iter().filter_map(paragraph_line).map(|text| text.line));
        }
        let mut has_lists = false;
        let mut loose = HashSet::new();
        for block in part {
            match block {
                Block::Table(_) | Block::Line(Role::Item(_), _) => has_lists = true,
                Block::Line(Role::Paragraph, text) if is_title(text) => _ = loose.insert(text.line),
                Block::Line(..) => {}
            }
        }
        let has_neighbour =
            |line: &usize| [line.saturating_sub(1), line + 1].iter().any(|it| loose.contains(it));
        self.loose_games.extend(loose.iter().filter(|line| !has_lists || has_neighbour(line)));
    }
}

fn heading(block: &Block) -> Option<(usize, &Text)> {
    match block {
        Block::Line(Role::Heading(level), text) => Some((*level, text)),
        _ => None,
    }
}

fn paragraph_line(block: &Block) -> Option<&Text> {
    match block {
        Block::Line(Role::Paragraph, text) => Some(text),
        _ => None,
    }
}

/// Whether a paragraph's lines are one text that was broken to fit a width.
fn is_wrapped_prose(paragraph: &[Block]) -> bool {
    let lines: Vec<_> = paragraph.iter().filter_map(paragraph_line).collect();
    let Some((last, full)) = lines.split_last() else { return false };
    let is_full = |text: &&Text| text.plain.len() > MIN_WRAPPED_BYTES && is_remark(&text.plain);
    last.plain.trim_end().ends_with(['.', '?', '!']) && !full.is_empty() && full.iter().all(is_full)
}

fn key(text: &Text) -> Option<&str> {
    Some(text.plain.split_once(':')?.0.trim())
}

/// The keys, such as `Story` in `Story: good`, that stand once under most headings. A series' name
/// in `Halo: Reach` does not.
fn repeated_keys<'a>(parts: &[&'a [Block]]) -> HashSet<&'a str> {
    let mut counts = HashMap::<_, usize>::new();
    let mut parts_with_items = 0;
    for part in parts {
        let items = part.iter().filter_map(|block| match block {
            Block::Line(Role::Item(1), text) => Some(text),
            _ => None,
        });
        parts_with_items += usize::from(items.clone().next().is_some());
        for key in items.filter_map(key).collect::<HashSet<_>>() {
            *counts.entry(key).or_default() += 1;
        }
    }
    counts.retain(|_, count| *count > 2 && *count * 3 > parts_with_items * 2);
    counts.into_keys().collect()
}

fn names_section(heading: &Text, body: Body) -> bool {
    let is_year = heading.plain.trim().parse().is_ok_and(|year: u16| (1990..2040).contains(&year));
    let is_section = |label: Label| match body {
        Body::Details => label.is_whole && !(label.is_vague && label.topic.is_past_wishing()),
        Body::Games | Body::Prose => true,
    };
    is_year
        || captions::is_total(&heading.plain)
        || Label::parse(&heading.plain).is_some_and(is_section)
}

impl Body {
    fn of(blocks: &[Block], detail_keys: &HashSet<&str>) -> Self {
        let mut details = 0;
        let mut titles = 0;
        let mut remarks = 0;
        let mut appids = HashSet::new();
        let mut addresses = 0;
        for block in blocks {
            let Block::Line(role, text) = block else { return Self::Games };
            if !matches!(role, Role::Paragraph | Role::Item(1)) {
                continue;
            }
            let parts = split_line(text);
            appids.extend(steam_appid_from_link(&parts.link));
            addresses += usize::from(*role != Role::Paragraph && text.plain.starts_with("http"));
            let is_prose = is_sentence(&parts.title) || parts.title.is_empty();
            match detail(text) {
                Some(detail) if detail.field == Some(Field::Title) => return Self::Games,
                // These details belong to the title above them.
                Some(_) if titles > 0 && details == 0 => return Self::Games,
                Some(_) => details += 1,
                None if key(text).is_some_and(|key| detail_keys.contains(key)) => details += 1,
                None if is_prose || text.plain.starts_with(['[', '(']) => {}
                None if is_remark(&parts.title) && *role == Role::Paragraph => {
                    titles += usize::from(!parts.title.contains(char::is_uppercase));
                }
                None if parts.title.starts_with(char::is_lowercase) || is_remark(&parts.title) => {
                    remarks += 1;
                }
                None => titles += 1,
            }
        }
        if appids.len() > 1 || addresses > 1 {
            Self::Games
        } else if details > titles {
            Self::Details
        } else if titles + remarks > 0 {
            Self::Games
        } else {
            Self::Prose
        }
    }
}
