//! The plugin that this process runs.

use crate::{Error, Result, part::PartSpec};
use std::sync::OnceLock;
use tab_compose::Container;

static PLUGIN: OnceLock<LoadedPlugin> = OnceLock::new();

/// The plugin's parts, and the container that fills their imports.
pub(super) struct LoadedPlugin {
    pub id: String,
    pub parts: Vec<PartSpec>,
    pub container: Container,
}

pub(super) fn plugin() -> &'static LoadedPlugin {
    PLUGIN.get().expect("the plugin is registered before any message is read")
}

impl LoadedPlugin {
    /// Makes this the plugin that [`plugin()`] returns.
    pub fn register(self) {
        PLUGIN.get_or_init(|| self);
    }

    pub fn part(&self, id: &str) -> Result<&PartSpec> {
        let part = self.parts.iter().find(|part| part.manifest.id == id);
        part.ok_or_else(|| Error::new(format!("this build of {} has no part {id}", self.id)))
    }
}
