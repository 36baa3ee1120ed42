//! Flattens Markdown into lines and tables.

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Options, Parser, Tag, TagEnd};
use std::ops::Range;

use crate::import::document::too_many_rows;
use crate::import::marks::{self, Checkbox};
use crate::model::MAX_ITEMS;

/// A longer line is not searched for a checkbox again with each piece that is added to it.
const MAX_CHECKBOX_SEARCH: usize = 1_000;

/// A line or a table of a Markdown file.
pub enum Block {
    Line(Role, Text),
    /// The first row is the header.
    Table(Vec<Vec<Text>>),
}

/// The kind of Markdown element that a line belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Paragraph,
    /// A list item, with its depth starting at 1.
    Item(usize),
    /// A further line of the list item above.
    Continuation,
    /// A heading, with its level starting at 1.
    Heading(usize),
    FrontMatter,
    /// Code or HTML.
    Markup,
}

/// A line or a cell, without its markup.
#[derive(Debug, Default)]
pub struct Text {
    pub line: usize,
    pub plain: String,
    /// The links' addresses, and where their labels are in `plain`.
    pub links: Vec<(Range<usize>, String)>,
    /// Where bold text ends, if `plain` starts with it.
    pub bold_end: Option<usize>,
    pub checkbox: Checkbox,
    /// Whether the text starts with strikethrough.
    pub is_struck: bool,
}

impl Text {
    fn truncate(&mut self, length: usize) {
        self.plain.truncate(length);
        self.bold_end = self.bold_end.map(|end| end.min(length));
        for (label, _) in &mut self.links {
            *label = label.start.min(length)..label.end.min(length);
        }
    }
}

pub fn parse(source: &str) -> Result<Vec<Block>, String> {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_WIKILINKS;
    let mut flattener = Flattener { source, line: 1, ..Flattener::default() };
    let start = front_matter_end(source).unwrap_or(0);
    if start > 0 {
        let text = Text { line: 1, plain: source[..3].to_owned(), ..Text::default() };
        flattener.blocks.push(Block::Line(Role::FrontMatter, text));
    }
    for (event, range) in Parser::new_ext(&source[start..], options).into_offset_iter() {
        flattener.handle_event(event, start + range.start);
        if flattener.count > MAX_ITEMS {
            return Err(too_many_rows());
        }
    }
    Ok(flattener.blocks)
}

/// The offset after the front matter, if there is any. The parser's own detection is not used,
/// because it mistakes any text between two rules for front matter.
pub fn front_matter_end(source: &str) -> Option<usize> {
    let mut lines = source.split_inclusive('\n');
    let fence = lines.next().filter(|first| ["---", "+++"].contains(&first.trim_end()))?;
    let mut end = fence.len();
    let mut is_first = true;
    for line in lines {
        end += line.len();
        if [fence.trim_end(), "..."].contains(&line.trim_end()) {
            return Some(end);
        }
        if !line.trim().is_empty()
            && std::mem::take(&mut is_first)
            && !line.contains([':', '=', '#'])
        {
            return None;
        }
    }
    None
}

/// Builds blocks from the parser's events.
#[derive(Default)]
struct Flattener<'a> {
    source: &'a str,
    blocks: Vec<Block>,
    /// The number of lines and table rows so far.
    count: usize,
    /// The number of the line that `offset` is on.
    line: usize,
    offset: usize,
    text: Text,
    /// Overrides the role that follows from `depth`.
    role: Option<Role>,
    depth: usize,
    starts_item: bool,
    is_indented: bool,
    images: usize,
    /// Whether the open emphasis began inside a word. Its asterisks are then literal, as in a line
    /// that mentions `Q*bert` twice.
    has_literal_asterisks: bool,
    link: Option<(usize, String)>,
    table: Option<Vec<Vec<Text>>>,
}

impl Flattener<'_> {
    fn handle_event(&mut self, event: Event, offset: usize) {
        if offset > self.offset {
            self.line += self.source[self.offset..offset].matches('\n').count();
            self.offset = offset;
        }
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(tag),
            Event::Text(text) | Event::Code(text) | Event::Html(text) if self.images == 0 => {
                for (index, piece) in text.split('\n').enumerate() {
                    if index > 0 {
                        self.flush();
                    }
                    self.push(piece, index);
                }
            }
            Event::InlineHtml(tag) if tag.starts_with("<br") => self.push(" ", 0),
            Event::InlineHtml(tag) if tag.starts_with("<input") && tag.contains("checked") => {
                self.push("✓", 0);
            }
            Event::SoftBreak | Event::HardBreak => {
                // In an underlined heading, only the line directly above the underline counts.
                let heading = self.role.take_if(|role| matches!(role, Role::Heading(_)));
                self.flush();
                self.role = self.role.or(heading);
            }
            Event::TaskListMarker(true) => self.text.checkbox = Checkbox::Ticked,
            _ => {}
        }
    }

    fn push(&mut self, piece: &str, lines_below: usize) {
        if self.text.plain.is_empty() {
            self.text.line = self.line + lines_below;
            let before = self.source[..self.offset].rsplit('\n').next();
            self.is_indented = before.is_some_and(|it| it.starts_with([' ', '\t']));
        }
        self.text.plain.push_str(piece);
        self.take_checkbox();
    }

    /// Removes a checkbox that the parser does not know, such as `[/]`, before a link or bold text
    /// refers to a position after it.
    fn take_checkbox(&mut self) {
        let text = &mut self.text;
        let has_positions =
            self.link.is_some() || !text.links.is_empty() || text.bold_end.is_some();
        if !has_positions
            && self.table.is_none()
            && self.role != Some(Role::Markup)
            && text.plain.len() < MAX_CHECKBOX_SEARCH
            && let Some((checkbox, rest)) = Checkbox::split(&text.plain)
        {
            text.plain = rest.to_owned();
            if checkbox == Checkbox::Ticked {
                text.checkbox = checkbox;
            }
        }
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::List(_) => {
                self.flush();
                self.depth += 1;
            }
            Tag::Item => self.starts_item = true,
            Tag::Heading { level, .. } => self.enter(Role::Heading(level as usize)),
            Tag::CodeBlock(CodeBlockKind::Fenced(_)) | Tag::HtmlBlock => self.enter(Role::Markup),
            // `>observer_` is a title. A real block quote has a space after the `>`.
            Tag::BlockQuote(_) if !self.source[self.offset..].trim_start().starts_with("> ") => {
                self.push(">", 0);
            }
            Tag::Table(_) => {
                self.flush();
                self.table = Some(Vec::new());
            }
            Tag::TableHead | Tag::TableRow => {
                self.count += 1;
                self.table.get_or_insert_default().push(Vec::new());
            }
            Tag::Link { link_type, dest_url, .. } => {
                let is_note = matches!(link_type, LinkType::WikiLink { .. });
                let address = if is_note { String::new() } else { dest_url.into_string() };
                self.link = Some((self.text.plain.len(), address));
            }
            Tag::Emphasis if self.text.plain.ends_with(char::is_alphanumeric) => {
                self.has_literal_asterisks = true;
                self.push("*", 0);
            }
            Tag::Image { .. } => self.images += 1,
            Tag::Strikethrough if self.text.plain.is_empty() => self.text.is_struck = true,
            Tag::Strong if self.text.plain.is_empty() => self.text.bold_end = Some(0),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::List(_) => self.depth -= 1,
            TagEnd::Item | TagEnd::Paragraph => self.flush(),
            TagEnd::Heading(_) | TagEnd::CodeBlock | TagEnd::HtmlBlock => {
                self.flush();
                self.role = None;
            }
            TagEnd::TableCell => {
                let cell = Text { line: self.line, ..std::mem::take(&mut self.text) };
                if let Some(row) = self.table.as_mut().and_then(|rows| rows.last_mut()) {
                    row.push(cell);
                }
            }
            TagEnd::Table => self.blocks.extend(self.table.take().map(Block::Table)),
            TagEnd::Link => {
                self.push("", 0);
                if let Some((start, address)) = self.link.take() {
                    self.text.links.push((start..self.text.plain.len(), address));
                }
            }
            TagEnd::Emphasis if std::mem::take(&mut self.has_literal_asterisks) => {
                self.push("*", 0)
            }
            TagEnd::Image => self.images -= 1,
            TagEnd::Strong if self.text.bold_end == Some(0) => {
                self.text.bold_end = Some(self.text.plain.len());
            }
            _ => {}
        }
    }

    fn enter(&mut self, role: Role) {
        self.flush();
        self.role = Some(role);
    }

    fn flush(&mut self) {
        let mut text = std::mem::take(&mut self.text);
        text.truncate(marks::without_emoji_names(&text.plain).len());
        // If a link's label spans two lines, it continues at the start of the next.
        if let Some((start, _)) = &mut self.link {
            *start = 0;
        }
        if text.plain.trim().is_empty() && text.links.is_empty() {
            return;
        }
        let role = self.role.unwrap_or(match self.depth {
            0 => Role::Paragraph,
            _ if self.is_indented && !self.starts_item => Role::Continuation,
            depth => Role::Item(depth),
        });
        self.starts_item = false;
        self.count += 1;
        self.blocks.push(Block::Line(role, text));
    }
}
