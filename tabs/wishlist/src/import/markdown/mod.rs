//! Reads Markdown notes: lists, checklists, links and tables among other text.
//!
//! `blocks` flattens the Markdown into lines and tables, and `inline` splits each line. `outline`
//! looks at the whole file, and `reader` and `tables` then decide which lines are games.

mod blocks;
mod inline;
mod outline;
mod reader;
mod tables;

use super::document::{Document, SAMPLE_ROWS};
use super::field::ColumnMapping;
use crate::text::format_number;
use reader::Reader;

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
    let blocks: Vec<_> =
        blocks::parse(text)?.into_iter().flat_map(tables::flatten_details).collect();
    Reader::new(&blocks, mappings).read(&blocks)
}
