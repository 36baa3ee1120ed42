//! Detects an input's format and chooses its reader.

use std::path::Path;

use super::document::{Document, MAX_ROW_BYTES, Row, RowPosition, too_long};
use super::field::{ColumnMapping, Field};
use super::input::{FormatOverrides, ImportSource};
use super::{decode, headerless, json, list, markdown, table};
use crate::error::{Error, Result};
use crate::text::{format_number, quoted};

/// The maximum number of tags in a file. A short tag takes twenty times its length in memory.
const MAX_TAGS: usize = 5_000_000;

impl Document {
    /// Recognises a source's format by its content.
    pub fn parse(source: &ImportSource, overrides: &FormatOverrides) -> Result<Self> {
        let parsed = decode::decode(&source.bytes, overrides.encoding).and_then(|decoded| {
            let mut document = Self::parse_text(&decoded.text, &overrides.columns)?;
            document.check_mappings(&overrides.columns)?;
            document.check_tags()?;
            let file_name = Path::new(&source.name).file_name().unwrap_or_default();
            document.name = file_name.to_string_lossy().into();
            document.code_page = decoded.code_page;
            Ok(document)
        });
        let failure = |reason| Error::Import { name: source.name.clone(), reason };
        let mut document = parsed.map_err(failure)?;
        document.refusal = document.refusal.map(|reason| failure(reason).to_string());
        Ok(document)
    }

    fn parse_text(text: &str, mappings: &[ColumnMapping]) -> Result<Self, String> {
        if text.trim().is_empty() {
            return Err("it is empty. Export the list again.".to_owned());
        }
        if let Some(json) = json::find(text) {
            return json::parse(json, mappings);
        }
        if let Some(index) = text.lines().position(|line| line.len() > MAX_ROW_BYTES) {
            return Err(too_long(RowPosition::Line(index + 1)));
        }
        if markdown::has_table(text) {
            return markdown::parse(text, mappings);
        }
        if let Some(document) = table::parse(text, mappings) {
            return document;
        }
        if markdown::has_blocks(text) {
            return markdown::parse(text, mappings);
        }
        if let Some(document) = headerless::parse(text, mappings) {
            return document;
        }
        if markdown::has_markup(text) {
            markdown::parse(text, mappings)
        } else {
            list::parse(text, mappings)
        }
    }

    fn check_tags(&self) -> Result<(), String> {
        let count =
            |row: &Row| row.get(Field::Tags).bytes().filter(|it| b",;|\n".contains(it)).count();
        if self.rows.iter().map(count).sum::<usize>() < MAX_TAGS {
            return Ok(());
        }
        Err(format!(
            "it has more than {} tags. Remove some, or split the file.",
            format_number(MAX_TAGS)
        ))
    }

    fn check_mappings(&self, mappings: &[ColumnMapping]) -> Result<(), String> {
        let headings = || self.columns.iter().map(|column| column.heading.as_str());
        match mappings.iter().find(|it| it.find(headings()).is_none()) {
            None => Ok(()),
            Some(_) if self.columns.is_empty() => {
                Err(format!("its format, {}, has no columns to assign.", self.format))
            }
            Some(unknown) => Err(format!(
                "it has no column {}. Give a number from 1, or one of {}.",
                quoted(&unknown.column),
                headings().take(30).map(quoted).collect::<Vec<_>>().join(", ")
            )),
        }
    }
}
