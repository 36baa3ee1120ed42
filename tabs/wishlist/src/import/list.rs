//! Reads a plain list with one game on each line.

use super::captions::{self, BareCaption};
use super::columns::Columns;
use super::detail::Detail;
use super::document::{Document, Origin, Row, SAMPLE_ROWS};
use super::field::{ColumnMapping, Field};
use super::line::{self, LineParts};
use super::marks;
use super::row_builder::RowBuilder;
use super::sections::Doubt;

/// A line that is not blank, with its number.
type Line<'a> = (usize, &'a str);

/// What the first lines show about the whole list.
struct Layout {
    is_numbered: bool,
    /// Whether blank lines divide the list into groups.
    has_groups: bool,
    /// Whether each title is on a line such as `Title: Hades`.
    has_title_keys: bool,
    /// Whether each link is on its own line, below its title.
    has_links_below: bool,
    header: Option<Header>,
}

/// The heading of a table that has one column.
#[derive(Clone, Copy)]
struct Header {
    line: usize,
    field: Field,
    /// Whether the lines above it are the table's caption. If not, they are games.
    has_caption: bool,
}

impl Layout {
    fn new(sample: &[Line]) -> Self {
        let count = |test: fn(&str) -> bool| sample.iter().filter(|it| test(it.1)).count();
        // One numbered line alone may be a title that starts with a number.
        let numbered = count(|line| marks::without_number(line).is_some());
        let gaps = sample.windows(2).filter(|pair| pair[0].0 + 1 < pair[1].0).count();
        let links = count(line::is_link);
        let is_title_and_link = |pair: &&[Line]| {
            pair[0].0 + 1 == pair[1].0
                && LineParts::parse(pair[0].1).link.is_empty()
                && line::is_link(pair[1].1)
        };
        Self {
            is_numbered: numbered > 1 && numbered * 2 > sample.len(),
            has_groups: gaps > 0 && gaps + 1 < sample.len(),
            has_title_keys: count(|line| title_after_key(line).is_some()) > 1,
            has_links_below: links > 1
                && sample.windows(2).filter(is_title_and_link).count() == links,
            header: find_header(sample),
        }
    }
}

pub fn parse(text: &str, mappings: &[ColumnMapping]) -> Result<Document, String> {
    let lines = || (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let layout = Layout::new(&lines().take(SAMPLE_ROWS).collect::<Vec<_>>());
    let mut all_mappings = Vec::new();
    if layout.header.is_some_and(|header| header.field == Field::SteamAppId) {
        all_mappings.push(ColumnMapping { column: "1".to_owned(), field: Some(Field::SteamAppId) });
    }
    all_mappings.extend_from_slice(mappings);
    let mut reader = Reader {
        document: Document::new("List of titles", Origin::Person),
        builder: RowBuilder::new(&all_mappings),
        layout,
        game: None,
    };
    let mut previous = None;
    let mut lines = lines().peekable();
    while let Some((number, line)) = lines.next() {
        let starts_group = previous.is_none_or(|(at, it)| at + 1 < number || captions::is_rule(it));
        reader.read((number, line), starts_group, lines.peek().copied())?;
        previous = Some((number, line));
    }
    let Reader { mut document, builder, .. } = reader;
    builder.finish(&mut document)?;
    Ok(document)
}

struct Reader {
    document: Document,
    builder: RowBuilder,
    layout: Layout,
    /// The row of the latest game, to which details belong.
    game: Option<usize>,
}

impl Reader {
    fn read(
        &mut self,
        (number, line): Line,
        starts_group: bool,
        next: Option<Line>,
    ) -> Result<(), String> {
        let is_above_header =
            |it: Header| number == it.line || (number < it.line && it.has_caption);
        if self.layout.header.is_some_and(is_above_header) || captions::is_rule(line) {
            if BareCaption::of(line) == Some(BareCaption::Certain) {
                self.document.sections.enter_caption(line);
            }
            return self.document.push(Row::skipped(number, line, captions::HEADING));
        }
        let unnumbered = marks::without_number(line).filter(|_| self.layout.is_numbered);
        let (checkbox, mut text) = marks::strip(unnumbered.unwrap_or(line));
        if self.layout.has_title_keys
            && let Some(title) = title_after_key(text)
        {
            text = title;
        } else if self.add_to_game(text) {
            return Ok(());
        } else if unnumbered.is_none()
            && let Some(row) = self.heading_row((number, text), starts_group, next)
        {
            self.game = None;
            self.document.push(row)?;
            self.document.sections.enter_caption(text);
            return Ok(());
        }
        for text in line::app_ids(text).unwrap_or_else(|| vec![text]) {
            let parts = LineParts::parse(text);
            self.game = self.builder.push(&mut self.document, number, &parts, checkbox)?;
        }
        Ok(())
    }

    /// Adds a detail or a link to the game above it. Returns whether the line was one.
    fn add_to_game(&mut self, text: &str) -> bool {
        let Some(index) = self.game else { return false };
        let detail = if self.layout.has_links_below && line::is_link(text) {
            Some(Detail { field: Some(Field::Link), value: text })
        } else {
            Detail::parse(text).filter(|it| it.field != Some(Field::Title) && !it.value.is_empty())
        };
        let Some(detail) = detail else { return false };
        self.builder.add_detail(&mut self.document, index, &detail, text);
        true
    }

    /// The row for a line that starts a section.
    fn heading_row(
        &self,
        (number, line): Line,
        starts_group: bool,
        next: Option<Line>,
    ) -> Option<Row> {
        let skipped = || Row::skipped(number, line, captions::HEADING);
        let is_underline = |(at, rule): Line| {
            at == number + 1
                && captions::is_rule(rule)
                && rule.chars().count().abs_diff(line.chars().count()) < 2
        };
        if captions::is_marked_heading(line) || (starts_group && next.is_some_and(is_underline)) {
            return Some(skipped());
        }
        match BareCaption::of(line)? {
            BareCaption::Certain => Some(skipped()),
            BareCaption::Possible if starts_group && self.layout.has_groups && next.is_some() => {
                Some(Row::doubtful(number, line, Doubt::MayBeHeading))
            }
            BareCaption::Possible => None,
        }
    }
}

fn title_after_key(line: &str) -> Option<&str> {
    Detail::parse(line).filter(|detail| detail.field == Some(Field::Title)).map(|it| it.value)
}

/// Finds the header of a one-column table. There is no separator to confirm it, so only the first
/// few lines qualify.
fn find_header(sample: &[Line]) -> Option<Header> {
    let candidates = sample.iter().take(4).enumerate().rev();
    candidates.into_iter().find_map(|(index, (number, line))| {
        let stands_apart = index < 2 || sample[index - 1].0 + 1 < *number;
        let field = Columns::from_headings([&*line::unquote(line)]).fields[0]?;
        let names_games = matches!(field, Field::Title | Field::SteamAppId);
        let is_caption = |(_, line): &Line| {
            captions::describes_file(line) && BareCaption::of(line) != Some(BareCaption::Certain)
        };
        let has_caption = field == Field::SteamAppId || sample[..index].iter().any(is_caption);
        let header = Header { line: *number, field, has_caption };
        (stands_apart && names_games && !line.contains('(')).then_some(header)
    })
}
