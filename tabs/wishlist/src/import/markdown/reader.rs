//! Reads the lines of a Markdown file in order, and follows its sections.

use super::blocks::{Block, Role, Text};
use super::inline::{detail, split_line};
use super::outline::{GameHeading, Outline};
use super::{CROSSED_OUT, tables};
use crate::import::captions::{self, BareCaption};
use crate::import::document::{Document, Origin, Row};
use crate::import::field::{ColumnMapping, Field};
use crate::import::label::Label;
use crate::import::line::{self, LineParts};
use crate::import::marks;
use crate::import::prose::is_sentence;
use crate::import::row_builder::RowBuilder;
use crate::import::sections::Doubt;
use crate::model::steam_appid_from_link;

pub struct Reader<'a> {
    document: Document,
    mappings: &'a [ColumnMapping],
    builder: RowBuilder,
    outline: Outline,
    /// The latest game, which the lines below it may describe.
    parent: Option<Parent>,
}

#[derive(Clone, Copy)]
struct Parent {
    row: usize,
    role: Role,
}

impl<'a> Reader<'a> {
    pub fn new(blocks: &[Block], mappings: &'a [ColumnMapping]) -> Self {
        Self {
            document: Document::new("Markdown notes", Origin::Person),
            mappings,
            builder: RowBuilder::new(mappings),
            outline: Outline::new(blocks),
            parent: None,
        }
    }

    pub fn read(mut self, blocks: &[Block]) -> Result<Document, String> {
        let mut refusal = None;
        for (index, block) in blocks.iter().enumerate() {
            match block {
                Block::Line(role, text) => self.read_line(*role, text, blocks.get(index + 1))?,
                Block::Table(rows) => {
                    self.parent = None;
                    refusal = tables::read(&mut self.document, rows, self.mappings)?.or(refusal);
                }
            }
        }
        let Self { mut document, builder, .. } = self;
        builder.finish(&mut document)?;
        if document.rows.iter().all(|row| row.exclusion.is_some()) {
            document.refusal = refusal;
        }
        Ok(document)
    }

    fn read_line(&mut self, role: Role, text: &Text, next: Option<&Block>) -> Result<(), String> {
        let parts = split_line(text);
        match role {
            Role::FrontMatter => self.skip(text, "It starts the front matter."),
            Role::Markup => self.read_markup(text),
            Role::Heading(level) => self.read_heading(level, text, parts),
            _ if self.add_to_parent(role, text, &parts) => Ok(()),
            Role::Item(depth) => self.read_item(depth, text, &parts, next),
            Role::Paragraph => self.read_paragraph(text, &parts, next),
            Role::Continuation => self.push_game(role, text, &parts, None),
        }
    }

    /// Skips HTML, but follows the headings in it.
    fn read_markup(&mut self, text: &Text) -> Result<(), String> {
        let inside = |tag: &str| {
            let (before, _) = text.plain.split_once(&format!("</{tag}>"))?;
            before
                .split('>')
                .map(|it| it.split('<').next().unwrap_or(""))
                .rfind(|it| !it.is_empty())
        };
        if let Some(summary) = inside("summary") {
            self.document.sections.enter_caption(summary);
        } else if let Some((level, heading)) =
            (1..=6).find_map(|it| Some((it, inside(&format!("h{it}"))?)))
        {
            self.document.sections.enter_heading(level, heading);
        }
        self.skip(text, "It is code or HTML.")
    }

    fn read_heading(
        &mut self,
        level: usize,
        text: &Text,
        mut parts: LineParts,
    ) -> Result<(), String> {
        self.document.sections.close(level);
        let Some(kind) = self.outline.game_headings.get(&text.line) else {
            if steam_appid_from_link(&parts.link).is_some() {
                return self.push_game(Role::Paragraph, text, &parts, None);
            }
            self.document.sections.enter_heading(level, &text.plain);
            return self.skip(text, captions::HEADING);
        };
        parts.title = marks::without_number(&parts.title).unwrap_or(&parts.title).to_owned();
        let is_unsure = *kind == GameHeading::Possible && self.document.sections.topic().is_none();
        self.push_game(Role::Heading(level), text, &parts, is_unsure.then_some(Doubt::MayBeHeading))
    }

    fn read_item(
        &mut self,
        depth: usize,
        text: &Text,
        parts: &LineParts,
        next: Option<&Block>,
    ) -> Result<(), String> {
        self.document.sections.close_items(depth);
        let has_items = matches!(next, Some(Block::Line(Role::Item(next), _)) if *next > depth);
        let plain = text.plain.trim();
        let is_label = BareCaption::of(plain).is_some() || captions::is_marked_heading(plain);
        if has_items && is_label && parts.link.is_empty() {
            self.document.sections.enter_item(depth, plain);
            return self.skip(text, captions::HEADING);
        }
        // A caption right below a list's last item is a part of that item to Markdown.
        let is_caption = captions::is_marked_heading(plain)
            || BareCaption::of(plain) == Some(BareCaption::Certain);
        if depth == 1 && is_caption && parts.link.is_empty() {
            self.document.sections.enter_caption(plain);
            return self.skip(text, captions::HEADING);
        }
        if text.links.first().is_some_and(|(label, to)| label.start == 0 && to.starts_with('#')) {
            return self.skip(text, "It is a link within the file.");
        }
        self.push_game(Role::Item(depth), text, parts, None)
    }

    fn read_paragraph(
        &mut self,
        text: &Text,
        parts: &LineParts,
        next: Option<&Block>,
    ) -> Result<(), String> {
        self.document.sections.close_items(1);
        let plain = text.plain.trim();
        if steam_appid_from_link(&parts.link).is_some() {
            return self.push_game(Role::Paragraph, text, parts, None);
        }
        if self.outline.prose.contains(&text.line) {
            return self.skip(text, Doubt::OutsideList.reason());
        }
        let is_loose_game = self.outline.loose_games.contains(&text.line);
        let precedes_list = matches!(next, Some(Block::Table(_) | Block::Line(Role::Item(_), _)));
        let is_bold = text.bold_end == Some(text.plain.len());
        let has_status = self.document.sections.topic().is_some_and(|it| it.is_status());
        let gives_status = Label::parse(plain).is_some_and(|it| it.topic.is_status());
        let is_caption = match BareCaption::of(plain) {
            Some(BareCaption::Certain) => true,
            Some(BareCaption::Possible) if is_bold || precedes_list => true,
            // A sentence that introduces a list says less than the heading above it.
            _ if is_sentence(plain) => plain.ends_with(':') && gives_status && !has_status,
            _ if gives_status && has_status && !is_bold && !plain.ends_with(':') => false,
            _ => captions::is_marked_heading(plain) || (precedes_list && !is_loose_game),
        };
        if is_caption && !captions::is_total(plain) && !captions::is_date_stamp(plain) {
            self.document.sections.enter_caption(plain);
            self.skip(text, captions::HEADING)
        } else if is_loose_game {
            self.push_game(Role::Paragraph, text, parts, None)
        } else if is_sentence(&parts.title) || !plain.contains(char::is_alphanumeric) {
            self.skip(text, Doubt::OutsideList.reason())
        } else {
            self.push_game(Role::Paragraph, text, parts, Some(Doubt::OutsideList))
        }
    }

    fn skip(&mut self, text: &Text, reason: &str) -> Result<(), String> {
        self.parent = None;
        self.document.push(Row::skipped(text.line, &text.plain, reason))
    }

    fn push_game(
        &mut self,
        role: Role,
        text: &Text,
        parts: &LineParts,
        doubt: Option<Doubt>,
    ) -> Result<(), String> {
        let mut named = None;
        let mut doubt = doubt;
        match detail(text) {
            Some(it) if it.field == Some(Field::Title) => named = Some(LineParts::parse(it.value)),
            // There is no game above it that it could describe.
            Some(it) if it.field != Some(Field::Link) => doubt = Some(Doubt::NotATitle),
            _ => {}
        }
        let checkbox = text.checkbox.max(marks::strip(text.plain.trim()).0);
        let parts = named.as_ref().unwrap_or(parts);
        let index = self.builder.push(&mut self.document, text.line, parts, checkbox)?;
        self.parent = index.map(|row| Parent { row, role });
        if let Some(index) = index {
            let row = &mut self.document.rows[index];
            row.doubt = row.doubt.or(doubt);
            if text.is_struck {
                row.skip(CROSSED_OUT);
            }
        }
        Ok(())
    }

    /// Adds a line under a game to that game, unless it looks like another title. Returns whether
    /// it did.
    fn add_to_parent(&mut self, role: Role, text: &Text, parts: &LineParts) -> bool {
        let Some(parent) = self.parent else { return false };
        let is_below = match (parent.role, role) {
            (Role::Item(above), Role::Item(depth)) => depth > above,
            _ => false,
        };
        let is_inside = matches!(parent.role, Role::Heading(_)) || role == Role::Continuation;
        let plain = text.plain.trim();
        let is_total = captions::is_total(plain) && !line::is_price(plain);
        let is_caption =
            || !plain.starts_with('[') && BareCaption::of(plain) == Some(BareCaption::Certain);
        if is_inside && role == Role::Paragraph && (is_total || is_caption()) {
            return false;
        }
        let row = &self.document.rows[parent.row];
        let has_link = !row.get(Field::Link).is_empty();
        if let Some(detail) = detail(text).filter(|it| it.field != Some(Field::Title)) {
            // A link by itself is another game, unless it is set below one that has no link.
            let is_bare_link = detail.field == Some(Field::Link) && line::is_link(plain);
            if is_inside || (!detail.value.is_empty() && (!is_bare_link || (is_below && !has_link)))
            {
                let line = if line::is_link(detail.value) { detail.value } else { plain };
                self.builder.add_detail(&mut self.document, parent.row, &detail, line);
                return true;
            }
        }
        let is_lower_case = |title: &str| title.starts_with(char::is_lowercase);
        let is_remark = is_below
            && parts.link.is_empty()
            && (has_link
                || (is_lower_case(&parts.title) && !is_lower_case(row.get(Field::Title)))
                || is_sentence(&parts.title));
        let mentions_link = text.links.first().is_some_and(|(label, _)| label.start > 0);
        let is_sentence_with_link = is_below && mentions_link && plain.ends_with(['.', '!']);
        if !is_inside && !is_remark && !is_sentence_with_link {
            return false;
        }
        let row = &mut self.document.rows[parent.row];
        if !has_link {
            self.builder.set(row, Field::Link, &parts.link);
        }
        let link = if has_link { parts.link.as_str() } else { "" };
        let note = if parts.link.is_empty() {
            plain.to_owned()
        } else {
            let pieces = [&parts.title, &parts.price, link, &parts.remark];
            pieces.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ")
        };
        self.builder.add_note(row, &note);
        true
    }
}
