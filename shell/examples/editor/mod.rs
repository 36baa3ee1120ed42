//! The document that both `eframe_host` and `own_shell` export, and its contract.

pub mod contracts;

use std::sync::Mutex;
use tab_sdk::{Event, Result};

/// A text that plugins can read.
pub struct SharedText {
    pub text: Mutex<String>,
    pub changed: Event<()>,
}

impl SharedText {
    pub fn new(text: &str) -> Self {
        Self { text: Mutex::new(text.into()), changed: Event::default() }
    }
}

impl contracts::Document for SharedText {
    fn text(&self) -> Result<String> {
        Ok(self.text.lock()?.clone())
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}
