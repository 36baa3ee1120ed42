//! Predicts what would stop working if a plugin were removed or disabled.

use crate::{
    composition::{TabKind, tabs_import},
    ids::plugin_of,
    text,
};
use std::{collections::BTreeSet, sync::Arc};
use tab_compose::{Batch, Container};
use tab_protocol::manifest::SHELL_ID;

/// The tabs and parts that depend on one plugin.
#[derive(Default)]
pub struct Impact {
    /// The titles of the tabs that would disappear, including the plugin's own.
    pub tabs: Vec<String>,
    /// Other plugins' parts that would be rejected.
    pub stopped: Vec<Arc<str>>,
    /// Other plugins' parts that use the plugin, but would keep working without it.
    pub degraded: Vec<Arc<str>>,
}

impl Impact {
    pub fn of(container: &Container, plugin: &str) -> Self {
        let graph = container.graph();
        let own =
            graph.parts().map(|part| part.definition().id()).filter(|id| plugin_of(id) == plugin);
        let Ok(change) = container.preview(&own.cloned().fold(Batch::new(), Batch::remove_part))
        else {
            return Self::default();
        };
        let gone: BTreeSet<_> = change.removed.iter().chain(&change.lost).collect();
        let tabs = container.exports(&tabs_import(TabKind::Tab));
        let tabs = tabs.iter().filter(|tab| gone.contains(tab.part()));
        let users = graph.parts().filter(|part| {
            part.is_usable() && part.bindings().any(|(_, to)| to.iter().any(|to| gone.contains(to)))
        });
        let users = users.map(|part| part.definition().id());
        Self {
            tabs: tabs
                .map(|tab| text::plain(tab.metadata().text("title").unwrap_or(tab.part())))
                .collect(),
            degraded: users
                .filter(|id| !gone.contains(id) && plugin_of(id) != SHELL_ID)
                .cloned()
                .collect(),
            stopped: change.lost.clone(),
        }
    }

    /// One sentence for each kind of loss.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.tabs.is_empty() {
            lines.push(format!("Tabs that go: {}.", self.tabs.join(", ")));
        }
        if !self.stopped.is_empty() {
            lines.push(format!("Parts that depend on it and stop: {}.", self.stopped.join(", ")));
        }
        if !self.degraded.is_empty() {
            lines.push(format!(
                "Parts that use it and go on without it: {}.",
                self.degraded.join(", ")
            ));
        }
        if self.stopped.is_empty() && self.degraded.is_empty() {
            lines.push("No other plugin depends on it.".into());
        }
        lines
    }
}
