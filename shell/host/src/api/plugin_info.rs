//! Describes a plugin to the program that hosts it.

use crate::{snapshot, text::plain};
use std::path::PathBuf;

/// One plugin file. Its text is escaped, so it is safe to print.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PluginInfo {
    /// The plugin's id, or the file's name if it does not load.
    pub id: String,
    /// The name to show to the user.
    pub name: String,
    /// The plugin's version, if the file loads.
    pub version: Option<String>,
    /// The library or package.
    pub file: PathBuf,
    /// Whether it can be used.
    pub state: PluginState,
    /// Why it crashed or does not load.
    pub error: Option<String>,
    /// Whether it runs in a sandbox that this system enforces.
    pub is_sandboxed: bool,
}

/// The state of a plugin file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PluginState {
    /// The file is being examined.
    Checking,
    /// It starts when one of its parts is needed.
    Ready,
    /// Its helper is running.
    Running,
    /// It has been switched off.
    Disabled,
    /// Its helper ended unexpectedly.
    Crashed,
    /// Another file has the same id, and is used instead.
    Shadowed,
    /// The file does not load.
    Broken,
}

impl PluginInfo {
    pub(super) fn new(plugin: snapshot::PluginInfo) -> Self {
        let state = match plugin.state {
            snapshot::PluginState::Checking => PluginState::Checking,
            snapshot::PluginState::Ready => PluginState::Ready,
            snapshot::PluginState::Running => PluginState::Running,
            snapshot::PluginState::Disabled => PluginState::Disabled,
            snapshot::PluginState::Crashed => PluginState::Crashed,
            snapshot::PluginState::Shadowed => PluginState::Shadowed,
            snapshot::PluginState::Broken => PluginState::Broken,
        };
        Self {
            id: plain(&plugin.id),
            name: plain(&plugin.name),
            version: plugin.version.as_deref().map(plain),
            file: plugin.path.into(),
            state,
            error: plugin.error.as_deref().map(plain),
            is_sandboxed: plugin.confined,
        }
    }
}
