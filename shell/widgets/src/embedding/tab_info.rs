//! Lists the tabs that an app can show.

use crate::{OpenTab, TabKey};
use tab_host::{
    composition::{TabKind, tabs_import},
    snapshot::{PartState, Snapshot},
    text::{clipped, plain},
};

const MAX_TITLE_BYTES: usize = 80;

/// A plugin's tab. Listing it does not start the plugin.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TabInfo {
    /// The tab's id, in the form `plugin/Part`. It stays the same across reloads and runs.
    pub id: String,
    /// The title in its manifest.
    pub title: String,
}

impl TabInfo {
    /// The tabs of every enabled plugin, in their `order`. A tab that has failed stays in the list,
    /// so that it can say why.
    pub(super) fn all(snapshot: &Snapshot) -> Vec<Self> {
        let import = tabs_import(TabKind::Tab);
        let mut tabs = Vec::new();
        for part in snapshot.parts.iter().filter(|part| part.state != PartState::Disabled) {
            let mut exports = part.exports.iter().map(|export| &export.definition);
            if let Some(export) = exports.find(|export| import.matches(export)) {
                let title = export.metadata.text("title").unwrap_or(&part.id);
                let title = plain(&clipped(title, MAX_TITLE_BYTES));
                tabs.push((export.metadata.order(), Self { id: part.id.to_string(), title }));
            }
        }
        tabs.sort_by_key(|(order, _)| *order);
        tabs.into_iter().map(|(_, tab)| tab).collect()
    }

    pub(super) fn to_open_tab(&self) -> OpenTab {
        OpenTab { key: key_of(&self.id), title: self.title.clone(), icon: String::new() }
    }
}

pub(super) fn key_of(id: &str) -> TabKey {
    TabKey { part: id.into(), copy: 1 }
}
