//! Keeps what a tab's egui remembers, such as scroll positions, apart from its state.

use crate::TabKey;
use std::time::Duration;
use tab_host::{
    host::Host,
    ids::plugin_of,
    store::{JsonFile, file_names::file_name},
};
use tab_protocol::frame::MAX_MEMORY_BYTES;

const SAVE_DELAY: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Memory {
    text: Option<String>,
    is_unsaved: bool,
}

impl Memory {
    /// It reads a file, so call it off the window's thread.
    pub fn read(host: &Host, tab: &TabKey) -> Self {
        Self { text: file(host, tab).and_then(|file| file.read().ok()?), is_unsaved: false }
    }

    pub fn text(&self) -> Option<String> {
        self.text.clone()
    }

    /// What the tab's last instance said is newer than the file.
    pub fn fall_back_on(&mut self, saved: Self) {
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
