//! Reads Markdown notes: lists, checklists, links and tables among other text.
//!
//! `blocks` flattens the Markdown into lines and tables, and `inline` splits each line. This module
//! decides which of them are games.

mod blocks;
mod inline;

use std::collections::HashSet;

use super::columns::Columns;
use super::document::{Document, Origin, Row, RowPosition, SAMPLE_ROWS};
use super::field::{ColumnMapping, Field};
use super::guess;
use super::line::{self, LineParts};
use super::list::{self, RowBuilder};
use crate::model::steam_appid_from_link;
use crate::text::{format_count, format_number};
use blocks::{Block, Role, Text};
use inline::{preferred_link, split_line};

/// The limit on line ends and markup characters. The parser keeps a node for nearly each one, so
/// this bounds its memory.
const MAX_MARKS: usize = 4_000_000;
const CROSSED_OUT: &str = "It is crossed out.";

/// Whether the text has the rule that goes under a Markdown table's header.
pub fn has_table(text: &str) -> bool {
    let is_rule = |line: &str| {
        line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t".contains(c))
    };
    let mut quotes = 0;
    let mut is_outside_cell = |line: &&str| {
        quotes += line.matches('"').count();
        quotes % 2 == 0
    };
    text.lines().take(SAMPLE_ROWS).filter(|it| is_outside_cell(it)).any(is_rule)
}

/// Whether the text has front matter, lists or fenced code.
pub fn has_blocks(text: &str) -> bool {
    let starts_block =
        |line: &str| ["- ", "* ", "+ ", "```"].iter().any(|it| line.trim_start().starts_with(it));
    blocks::front_matter_end(text).is_some() || text.lines().take(SAMPLE_ROWS).any(starts_block)
}

/// Whether the text has headings, links or emphasis. This is weak evidence, because a CSV cell may
/// have them too.
pub fn has_markup(text: &str) -> bool {
    text.lines().take(SAMPLE_ROWS).any(|line| {
        ["# ", "## ", "### "].iter().any(|start| line.starts_with(start))
            || (line.starts_with("===") && line.trim_end().chars().all(|c| c == '='))
            || ["](", "][", "**", "~~", "[["].iter().any(|mark| line.contains(mark))
    })
}

pub fn parse(text: &str, mappings: &[ColumnMapping]) -> Result<Document, String> {
    if text.bytes().filter(|byte| b"\n*_~`[]<>|&\\!+-".contains(byte)).count() > MAX_MARKS {
        return Err(format!(
            "it has more than {} lines and marks of Markdown. Split it into smaller files.",
            format_number(MAX_MARKS)
        ));
    }
    let blocks = blocks::parse(text)?;
    let mut reader = Reader {
        document: Document::new("Markdown notes", Origin::Person),
        lines: RowBuilder::new(mappings),
        unlisted_title_lines: unlisted_title_lines(&blocks),
        parent: None,
        ticked: 0,
    };
    let mut refusal = None;
    for block in &blocks {
        match block {
            Block::Line(role, text) => reader.read_line(*role, text)?,
            Block::Table(rows) => refusal = reader.read_table(rows, mappings)?.or(refusal),
        }
    }
    let Reader { mut document, lines, ticked, .. } = reader;
    lines.finish(&mut document)?;
    if ticked > 0 {
        document.add_notice(format!("Ticks are ignored, on {}.", format_count(ticked, "line")));
    }
    if document.rows.iter().all(|row| row.exclusion.is_some()) {
        document.refusal = refusal;
    }
    Ok(document)
}

/// The numbers of the lines outside lists that are games. If the file has lists or tables, an
/// isolated line is a caption.
fn unlisted_title_lines(blocks: &[Block]) -> HashSet<usize> {
    let mut has_lists = false;
    let mut loose = HashSet::new();
    let is_title = |text: &Text| {
        let title = split_line(text).title;
        !is_sentence(&title) && !title.contains('|') && text.plain.contains(char::is_alphanumeric)
    };
    for block in blocks {
        match block {
            Block::Table(_) | Block::Line(Role::Item(_), _) => has_lists = true,
            Block::Line(Role::Paragraph, text) if is_title(text) => _ = loose.insert(text.line),
            Block::Line(..) => {}
        }
    }
    if !has_lists {
        return loose;
    }
    let has_neighbour =
        |line: &usize| [line.saturating_sub(1), line + 1].iter().any(|it| loose.contains(it));
    loose.iter().copied().filter(has_neighbour).collect()
}

fn is_sentence(text: &str) -> bool {
    let lower_case = text.split(' ').filter(|word| word.starts_with(char::is_lowercase)).count();
    list::is_prose_or_code(text) || (lower_case > 1 && text.ends_with(['.', ':', '!', '?']))
}

struct Reader {
    document: Document,
    lines: RowBuilder,
    unlisted_title_lines: HashSet<usize>,
    /// The row index and the depth of the latest list item that is a game.
    parent: Option<(usize, usize)>,
    ticked: usize,
}

impl Reader {
    fn read_line(&mut self, role: Role, text: &Text) -> Result<(), String> {
        let parts = split_line(text);
        let is_on_steam = steam_appid_from_link(&parts.link).is_some();
        let is_loose_game = self.unlisted_title_lines.contains(&text.line);
        let skipped = match role {
            Role::FrontMatter => Some("It starts the front matter."),
            Role::Markup => Some("It is code or HTML."),
            Role::Heading if !is_on_steam => Some(list::HEADING),
            Role::Paragraph if !is_loose_game && !is_on_steam => Some("It is not in a list."),
            _ if text.is_struck => Some(CROSSED_OUT),
            _ => None,
        };
        if let Some(reason) = skipped {
            self.parent = None;
            return self.document.push(Row::skipped(text.line, &text.plain, reason));
        }
        if self.add_to_parent(role, &parts) {
            return Ok(());
        }
        let row = self.lines.row(RowPosition::Line(text.line), &parts);
        self.parent = match role {
            Role::Item(depth) if row.exclusion.is_none() => Some((self.document.rows.len(), depth)),
            _ => None,
        };
        self.ticked += usize::from(text.is_ticked);
        self.document.push(row)
    }

    /// Adds a line under a game to that game's notes, unless it looks like another title. Returns
    /// whether it did.
    fn add_to_parent(&mut self, role: Role, parts: &LineParts) -> bool {
        let Some((index, parent_depth)) = self.parent else {
            return false;
        };
        let parent = &mut self.document.rows[index];
        let has_link = !parent.get(Field::Link).is_empty();
        let is_about_parent = match role {
            Role::Item(depth) if depth > parent_depth && parts.link.is_empty() => {
                has_link
                    || parts.title.starts_with(char::is_lowercase)
                    || line::is_price(&parts.title)
                    || is_sentence(&parts.title)
            }
            Role::Item(depth) => depth > parent_depth && parts.title.is_empty() && !has_link,
            role => role == Role::Continuation,
        };
        if is_about_parent {
            let link = if has_link { parts.link.as_str() } else { "" };
            if !has_link {
                parent.set(Field::Link, &parts.link);
            }
            let pieces = [&parts.title, &parts.price, link, &parts.remark];
            let pieces: Vec<_> = pieces.into_iter().filter(|it| !it.is_empty()).collect();
            let notes = format!("{}\n{}", parent.get(Field::Notes), pieces.join(" "));
            parent.set(Field::Notes, &notes);
            // Notes this long are rejected later. Stop appending, since each line copies them.
            if notes.len() > 30_000 {
                self.parent = None;
            }
        }
        is_about_parent
    }

    /// Reads a table's rows. If the table is skipped, returns the reason.
    fn read_table(
        &mut self,
        rows: &[Vec<Text>],
        mappings: &[ColumnMapping],
    ) -> Result<Option<String>, String> {
        self.parent = None;
        let plain = |row: &Vec<Text>| row.iter().map(|cell| cell.plain.clone()).collect::<Vec<_>>();
        let samples: Vec<_> = rows.iter().take(SAMPLE_ROWS).map(plain).collect();
        let Some((header, below)) = samples.split_first() else {
            return Ok(None);
        };
        let columns = if header.iter().all(String::is_empty) {
            guess::columns(below, header.len())
        } else {
            Columns::from_headings(header.iter().map(String::as_str)).detect_wishlist_flag(below)
        };
        let columns = columns.with_mappings(mappings);
        columns.describe(below, &mut self.document);
        let refusal = columns.refusal();
        for cells in rows.iter().skip(1).filter(|cells| !cells.is_empty()) {
            let row = match refusal {
                None => table_row(&columns, cells),
                Some(_) => {
                    Row::skipped(cells[0].line, &cells[0].plain, "Its table is not one of games.")
                }
            };
            self.document.push(row)?;
        }
        Ok(refusal)
    }
}

fn table_row(columns: &Columns, cells: &[Text]) -> Row {
    let mut row = columns.row(RowPosition::Line(cells[0].line), cells.iter().map(|it| &*it.plain));
    let cell_for =
        |field| Some(cells.iter().zip(&columns.fields).find(|(_, it)| **it == Some(field))?.0);
    let title = cell_for(Field::Title);
    let link = cell_for(Field::Link);
    let on_steam =
        cells.iter().filter_map(preferred_link).find(|it| steam_appid_from_link(it).is_some());
    let own = link.and_then(preferred_link).or(title.and_then(preferred_link));
    if let Some(address) = on_steam.or(own)
        && !line::is_link(row.get(Field::Link))
    {
        row.set(Field::Link, address);
    }
    if title.is_some_and(|title| title.is_struck) {
        row.skip(CROSSED_OUT);
    }
    row
}
