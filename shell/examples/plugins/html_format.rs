//! An export format for the editor.

#[path = "../editor/contracts.rs"]
mod contracts;

use contracts::Format;
use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Format, title = "HTML")]
struct Html;

impl Format for Html {
    fn convert(&self, text: &str) -> Result<String> {
        let escaped = text.replace('&', "&amp;").replace('<', "&lt;");
        Ok(escaped.split("\n\n").map(|paragraph| format!("<p>{paragraph}</p>\n")).collect())
    }
}

plugin!(id = "html-format", name = "HTML format", permissions = {}, Html);
