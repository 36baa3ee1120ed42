//! Stores a tab's egui memory, such as scroll positions. It is kept separately from the tab's
//! state.

use crate::TabKey;
use std::time::Duration;
use tab_host::{
    host::Host,
    ids::plugin_of,
    store::{JsonFile, file_names::file_name},
};
use tab_protocol::frame::MAX_MEMORY_BYTES;

const SAVE_DELAY: Duration = Duration::from_secs(1);

/// A tab's serialized egui memory. The shell does not interpret it.
#[derive(Default)]
pub struct EguiMemory {
    text: Option<String>,
    is_unsaved: bool,
}

impl EguiMemory {
    /// Reads the saved memory from disk. Do not call this on the UI thread.
    pub fn read(host: &Host, tab: &TabKey) -> Self {
        Self { text: file(host, tab).and_then(|file| file.read().ok()?), is_unsaved: false }
    }

    pub fn text(&self) -> Option<String> {
        self.text.clone()
    }

    /// Uses `saved` only if there is no memory from the tab's previous instance, which would be
    /// newer.
    pub fn use_if_empty(&mut self, saved: Self) {
        if self.text.is_none() {
            self.text = saved.text;
        }
    }

    pub fn replace(&mut self, text: Option<String>) {
        let text = text.filter(|text| text.len() <= MAX_MEMORY_BYTES);
        self.is_unsaved |= self.text != text;
        self.text = text;
    }

    pub fn save(&mut self, host: &Host, tab: &TabKey) {
        if std::mem::take(&mut self.is_unsaved)
            && let Some(file) = file(host, tab)
        {
            host.save_later(file, SAVE_DELAY, self.text());
        }
    }
}

fn file(host: &Host, tab: &TabKey) -> Option<JsonFile<Option<String>>> {
    let plugin = host.plugin(plugin_of(&tab.part))?;
    let name = format!("{}.{}.json", file_name(tab.part.rsplit('/').next()?), tab.copy);
    Some(host.json_file(host.paths().plugin_memory(plugin.id()).join(name)))
}
