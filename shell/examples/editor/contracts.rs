//! The contracts between the editor and its plugins.

use tab_sdk::prelude::*;

/// The text that is being edited. The app exports it.
#[contract(id = "example.document")]
pub trait Document {
    /// The whole text.
    fn text(&self) -> Result<String>;
    /// Emitted after each edit.
    fn changed(&self) -> &Event<()>;
}

/// A format that the text can be exported in. Its `title` metadata names it.
#[contract(id = "example.format")]
pub trait Format {
    /// Converts plain text to this format.
    fn convert(&self, text: &str) -> Result<String>;
}
