//! Notes in Markdown: lists, checklists, links and tables among other text.

mod blocks;
mod inline;

use std::collections::HashSet;

use super::columns::Columns;
use super::document::{Document, Origin, Place, Row, SAMPLE_ROWS};
use super::field::{Assignment, Field};
use super::guess;
use super::line::{self, Parts};
use super::list::{self, Lines};
use crate::model::steam_appid_in;
use crate::text::{counted, grouped};
use blocks::{Block, Role, Text};
use inline::{best_link, parts_of};

/// The parser keeps a node for nearly each of these, so they bound its memory.
const MAX_MARKS: usize = 4_000_000;
const CROSSED_OUT: &str = "It is crossed out.";

/// Whether it has the rule that stands under a table's header.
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

/// Whether it has front matter, lists or fenced code.
pub fn has_blocks(text: &str) -> bool {
    let starts_block =
        |line: &str| ["- ", "* ", "+ ", "```"].iter().any(|it| line.trim_start().starts_with(it));
    blocks::front_matter_end(text).is_some() || text.lines().take(SAMPLE_ROWS).any(starts_block)
}

/// Whether it has headings, links or emphasis, which a table's cell may have too.
pub fn has_markup(text: &str) -> bool {
    text.lines().take(SAMPLE_ROWS).any(|line| {
        ["# ", "## ", "### "].iter().any(|start| line.starts_with(start))
            || (line.starts_with("===") && line.trim_end().chars().all(|c| c == '='))
            || ["](", "][", "**", "~~", "[["].iter().any(|mark| line.contains(mark))
    })
}

pub fn parse(text: &str, assigned: &[Assignment]) -> Result<Document, String> {
    if text.bytes().filter(|byte| b"\n*_~`[]<>|&\\!+-".contains(byte)).count() > MAX_MARKS {
        return Err(format!(
            "it has more than {} lines and marks of Markdown. Split it into smaller files.",
            grouped(MAX_MARKS)
        ));
    }
    let blocks = blocks::parse(text)?;
    let mut reader = Reader {
        document: Document::new("Markdown notes", Origin::Person),
        lines: Lines::new(assigned),
        loose_titles: loose_titles(&blocks),
        parent: None,
        ticked: 0,
    };
    let mut refusal = None;
    for block in &blocks {
        match block {
            Block::Line(role, text) => reader.line(*role, text)?,
            Block::Table(rows) => refusal = reader.table(rows, assigned)?.or(refusal),
        }
    }
    let Reader { mut document, lines, ticked, .. } = reader;
    lines.finish(&mut document)?;
    if ticked > 0 {
        document.remark(format!("Ticks are ignored, on {}.", counted(ticked, "line")));
    }
    if document.rows.iter().all(|row| row.exclusion.is_some()) {
        document.refusal = refusal;
    }
    Ok(document)
}

/// The lines outside lists that are games. Among lists and tables, a line by itself is a caption.
fn loose_titles(blocks: &[Block]) -> HashSet<usize> {
    let (mut has_lists, mut loose) = (false, HashSet::new());
    let is_title = |text: &Text| {
        let title = parts_of(text).title;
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
    lines: Lines,
    loose_titles: HashSet<usize>,
    /// The row of the latest list entry that is a game, and its depth.
    parent: Option<(usize, usize)>,
    ticked: usize,
}

impl Reader {
    fn line(&mut self, role: Role, text: &Text) -> Result<(), String> {
        let parts = parts_of(text);
        let is_on_steam = steam_appid_in(&parts.link).is_some();
        let is_loose_game = self.loose_titles.contains(&text.line);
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
        let row = self.lines.row(Place::Line(text.line), &parts);
        self.parent = match role {
            Role::Item(depth) if row.exclusion.is_none() => Some((self.document.rows.len(), depth)),
            _ => None,
        };
        self.ticked += usize::from(text.is_ticked);
        self.document.push(row)
    }

    /// Under a game, a line is about that game, unless it reads as another title.
    fn add_to_parent(&mut self, role: Role, parts: &Parts) -> bool {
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
            let said = [&parts.title, &parts.price, link, &parts.remark];
            let said: Vec<_> = said.into_iter().filter(|it| !it.is_empty()).collect();
            let notes = format!("{}\n{}", parent.get(Field::Notes), said.join(" "));
            parent.set(Field::Notes, &notes);
            // Notes that are too long are refused later; until then, copying them must stay cheap.
            self.parent.take_if(|_| notes.len() > 30_000);
        }
        is_about_parent
    }

    /// Returns why the table is left out, if it is.
    fn table(
        &mut self,
        rows: &[Vec<Text>],
        assigned: &[Assignment],
    ) -> Result<Option<String>, String> {
        self.parent = None;
        let plain = |row: &Vec<Text>| row.iter().map(|cell| cell.plain.clone()).collect::<Vec<_>>();
        let samples: Vec<_> = rows.iter().take(SAMPLE_ROWS).map(plain).collect();
        let Some((header, below)) = samples.split_first() else {
            return Ok(None);
        };
        let columns = match header.iter().all(String::is_empty) {
            true => guess::columns(below, header.len()),
            false => Columns::of(header.iter().map(String::as_str)).with_flag_from(below),
        };
        let columns = columns.assigned(assigned);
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
    let mut row = columns.row(Place::Line(cells[0].line), cells.iter().map(|it| &*it.plain));
    let of = |field| cells.iter().zip(&columns.fields).find(|(_, it)| **it == Some(field));
    let (title, link) = (of(Field::Title).map(|it| it.0), of(Field::Link).map(|it| it.0));
    let on_steam = cells.iter().filter_map(best_link).find(|it| steam_appid_in(it).is_some());
    let own = link.and_then(best_link).or(title.and_then(best_link));
    if let Some(address) = on_steam.or(own).filter(|_| !line::is_link(row.get(Field::Link))) {
        row.set(Field::Link, address);
    }
    if title.is_some_and(|title| title.is_struck) {
        row.skip(CROSSED_OUT);
    }
    row
}
