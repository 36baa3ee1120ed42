//! Divides a file's rows into sections, and decides which sections are doubtful.

use std::collections::HashMap;

use super::label::Label;
use super::vocabulary::Topic;
use crate::text::truncate_for_display;

/// The level of a caption that gives a status. Markdown's headings have the levels 1 to 6.
const STATUS_CAPTION: usize = 7;
const OTHER_CAPTION: usize = 8;
const SEPARATOR: &str = " › ";

/// Why a row is probably not a wish. Such a row is imported only if the user asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Owned,
    Played,
    Playing,
    Dropped,
    Backlog,
    OutsideWishlist,
    NotGames,
    NotATitle,
    MayBeHeading,
    OutsideList,
}

impl Doubt {
    /// A few words for a section whose rows all have this doubt.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Owned => "Listed as owned",
            Self::Played => "Listed as played",
            Self::Playing => "Being played",
            Self::Dropped => "Listed as dropped",
            Self::Backlog => "Backlog, not wishes",
            Self::OutsideWishlist => "Outside the wishlist",
            Self::NotGames => "Not video games",
            Self::NotATitle | Self::MayBeHeading | Self::OutsideList => "May not be games",
        }
    }

    pub fn reason(self) -> &'static str {
        match self {
            Self::Owned => "It is listed as owned.",
            Self::Played => "It is listed as played.",
            Self::Playing => "It is listed as being played.",
            Self::Dropped => "It is listed as dropped.",
            Self::Backlog => "It is in the backlog, apart from the wishes.",
            Self::OutsideWishlist => "It is outside the file's wishlist.",
            Self::NotGames => "Its section is not one of video games.",
            Self::NotATitle => "It does not look like a title.",
            Self::MayBeHeading => "It may be a heading.",
            Self::OutsideList => "It is not in a list.",
        }
    }
}

/// Identifies a section within its file. The default is the rows that are under no heading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SectionId(u32);

impl SectionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The rows that share their headings and their status.
#[derive(Debug, Default)]
struct Section {
    name: String,
    topic: Option<Topic>,
    /// Whether a program wrote the name, as a status or a JSON key.
    is_value: bool,
}

/// A heading whose section has not ended yet.
#[derive(Debug)]
struct OpenHeading {
    level: usize,
    /// The heading's text, after that of the headings above it.
    name: String,
    topic: Option<Topic>,
    /// Set once a row stands directly under the heading.
    id: Option<SectionId>,
}

/// A file's sections. A reader reports each heading as it passes it.
#[derive(Debug)]
pub struct Sections {
    all: Vec<Section>,
    by_name: HashMap<String, SectionId>,
    open: Vec<OpenHeading>,
}

impl Default for Sections {
    fn default() -> Self {
        Self { all: vec![Section::default()], by_name: HashMap::new(), open: Vec::new() }
    }
}

impl Sections {
    /// Starts a section under a heading of level 1 to 6.
    pub fn enter_heading(&mut self, level: usize, text: &str) {
        self.close(level);
        let has_begun = |year| (1980..=jiff::ZonedDateTime::now().year()).contains(&year);
        let year =
            text.trim_end_matches(':').parse().is_ok_and(has_begun).then_some(Topic::PastYear);
        let topic = self.inherit(Label::parse(text).map(|label| label.topic).or(year));
        self.open.push(OpenHeading { level, name: self.path_to(text), topic, id: None });
    }

    /// Starts a section under a line that has no level of its own, such as `Played:`.
    pub fn enter_caption(&mut self, text: &str) {
        self.close(OTHER_CAPTION);
        if Label::parse(text).is_some_and(|label| label.topic.is_status()) {
            return self.enter_heading(STATUS_CAPTION, text);
        }
        // "RPGs:" divides "Played:" if it comes right after it, and ends it if games came between.
        let has_ended = |open: &OpenHeading| {
            open.level == STATUS_CAPTION
                && open.id.is_some()
                && !open.topic.is_some_and(Topic::is_wanted)
        };
        if self.open.last().is_some_and(has_ended) {
            self.open.pop();
        }
        self.enter_heading(OTHER_CAPTION, text);
    }

    /// Starts a section under a list item that has items below it. `depth` starts at 1.
    pub fn enter_item(&mut self, depth: usize, text: &str) {
        self.enter_heading(OTHER_CAPTION + depth, text);
    }

    /// Ends the sections that list items of this depth or deeper started.
    pub fn close_items(&mut self, depth: usize) {
        self.close(OTHER_CAPTION + depth);
    }

    /// Ends the sections of this level or deeper.
    pub fn close(&mut self, level: usize) {
        self.open.retain(|open| open.level < level);
    }

    /// The topic of the headings above the current row.
    pub fn topic(&self) -> Option<Topic> {
        self.open.last()?.topic
    }

    /// The section of a row at the current place.
    pub fn current(&mut self) -> SectionId {
        let Some(mut open) = self.open.pop() else { return SectionId::default() };
        let id = match open.id {
            Some(id) => id,
            None => self.find_or_add(open.name.clone(), false, |_| open.topic),
        };
        open.id = Some(id);
        self.open.push(open);
        id
    }

    /// The section of a row at the current place that has a status, or is under a JSON key.
    pub fn with_status(&mut self, status: &str) -> SectionId {
        let name = self.path_to(if status.is_empty() { "No status" } else { status });
        self.find_or_add(name, true, |sections| {
            let topic = Label::parse(status).map(|label| label.topic);
            sections.inherit(topic.filter(|topic| *topic != Topic::Appendix))
        })
    }

    /// A section within the current one, for rows that have a mark. `topic` is what the mark says.
    pub fn with_mark(&mut self, name: &str, topic: Option<Topic>) -> SectionId {
        self.find_or_add(self.path_to(name), false, |sections| topic.or(sections.topic()))
    }

    /// Adds the section for the array under a JSON key, and makes it the current one.
    pub fn enter_key(&mut self, path: &str, topic: Option<Topic>) {
        let id = self.find_or_add(path.to_owned(), true, |_| topic);
        self.open = vec![OpenHeading { level: 1, name: path.to_owned(), topic, id: Some(id) }];
    }

    fn find_or_add(
        &mut self,
        name: String,
        is_value: bool,
        topic: impl FnOnce(&Self) -> Option<Topic>,
    ) -> SectionId {
        let key = name.to_lowercase();
        if let Some(id) = self.by_name.get(&key) {
            return *id;
        }
        let id = SectionId(self.all.len() as u32);
        self.all.push(Section { name, topic: topic(self), is_value });
        self.by_name.insert(key, id);
        id
    }

    fn path_to(&self, text: &str) -> String {
        let is_decoration = |c: char| c.is_whitespace() || "#=-_*:：/~".contains(c);
        let text = truncate_for_display(text.trim_matches(is_decoration));
        match self.open.last() {
            Some(parent) => [&parent.name, SEPARATOR, &text].concat(),
            None => text,
        }
    }

    /// Combines a heading's own topic with that of the headings above it.
    fn inherit(&self, own: Option<Topic>) -> Option<Topic> {
        match (self.topic(), own) {
            (Some(Topic::OtherThings), own) if own != Some(Topic::Games) => self.topic(),
            (Some(Topic::Appendix), own) => own,
            (
                Some(above),
                Some(Topic::Urgency | Topic::PastYear | Topic::Category | Topic::Games),
            ) if above.is_status() => Some(above),
            (above, own) => own.or(above),
        }
    }

    /// Each section's name, by [`SectionId::index`], without a title that stands above them all.
    pub fn names(&self) -> Vec<String> {
        let named = &self.all[1..];
        let title = named.last().and_then(|section| section.name.split_once(SEPARATOR));
        let title = title.map_or("", |(title, _)| title);
        let is_above_all = named.len() > 1 && named.iter().all(|it| it.name.starts_with(title));
        let prefix = if is_above_all { format!("{title}{SEPARATOR}") } else { String::new() };
        self.all
            .iter()
            .map(|it| it.name.strip_prefix(&prefix).unwrap_or(&it.name).to_owned())
            .collect()
    }

    /// The doubt about each section, by [`SectionId::index`].
    pub fn doubts(&self) -> Vec<Option<Doubt>> {
        let first =
            |test: fn(Topic) -> bool| self.all.iter().position(|it| it.topic.is_some_and(test));
        let wanted = first(Topic::is_wanted);
        let past = first(Topic::is_past_wishing);
        let is_diary = first(|topic| matches!(topic, Topic::Played | Topic::Playing)).is_some();
        let is_only_notes = self.all[1..].iter().all(|it| it.topic == Some(Topic::Appendix));
        let wishlist =
            first(|topic| topic == Topic::Wishlist).map(|at| Wishlist::new(&self.all, at));
        let doubt = |(index, section): (usize, &Section)| match section.topic {
            Some(Topic::Owned) => Some(Doubt::Owned),
            Some(Topic::Played) => Some(Doubt::Played),
            Some(Topic::PastYear) if is_diary => Some(Doubt::Played),
            Some(Topic::Playing) => Some(Doubt::Playing),
            Some(Topic::Dropped) => Some(Doubt::Dropped),
            Some(Topic::OtherThings) => Some(Doubt::NotGames),
            Some(Topic::Appendix) => (!is_only_notes).then_some(Doubt::NotGames),
            Some(Topic::Backlog) => wanted.is_some().then_some(Doubt::Backlog),
            Some(Topic::Wishlist | Topic::Wanted | Topic::Urgency) => None,
            Some(Topic::PastYear | Topic::Category | Topic::Games) | None => {
                let is_among_past = !section.is_value
                    && past
                        .zip(wanted)
                        .is_some_and(|(past, wanted)| (past..wanted).contains(&index));
                let is_outside = wishlist.as_ref().is_some_and(|it| it.excludes(section));
                (is_among_past || is_outside).then_some(Doubt::OutsideWishlist)
            }
        };
        self.all.iter().enumerate().map(doubt).collect()
    }
}

/// The first section that calls itself a wishlist.
struct Wishlist<'a> {
    section: &'a Section,
    /// Whether no other section comes before it, so that it may be the title of the whole file.
    is_first: bool,
}

impl<'a> Wishlist<'a> {
    fn new(all: &'a [Section], index: usize) -> Self {
        let section = &all[index];
        Self { section, is_first: all[..index].iter().all(|it| section.name.starts_with(&it.name)) }
    }

    /// Whether `other`, which does not say what its games are, is set apart from the wishlist.
    fn excludes(&self, other: &Section) -> bool {
        if other.is_value || self.section.is_value {
            return other.is_value && self.section.is_value;
        }
        !self.is_first && !self.section.name.starts_with(&other.name)
    }
}
