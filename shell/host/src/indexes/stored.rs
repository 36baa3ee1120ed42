//! The contents of `indexes.json`.

use crate::ids::{Digest, PluginId};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tab_index::{Fingerprint, Link, Sha256, Trust};

/// The user's sources, and which of them each plugin came from.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Stored {
    pub sources: Vec<StoredSource>,
    pub installed: BTreeMap<PluginId, Binding>,
    pub updates: UpdatePolicy,
}

/// An index that has been fetched at least once.
#[derive(Clone, Serialize, Deserialize)]
pub struct StoredSource {
    pub link: Link,
    pub name: String,
    /// Whether the app supplied the link. If so, it counts only while the app still does.
    pub built_in: bool,
    pub trust: Trust,
    pub checked: Timestamp,
}

/// Ties a plugin's id to the index that it came from. It applies only while one of `builds` is
/// installed, so removing the plugin or replacing it with a file ends it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Binding {
    pub index: Sha256,
    pub pinned: bool,
    /// The last few that were installed, oldest first. A rollback may bring one back.
    pub builds: Vec<InstalledBuild>,
}

/// A package that was installed from an index.
#[derive(Clone, Serialize, Deserialize)]
pub struct InstalledBuild {
    pub digest: Digest,
    pub sha256: Sha256,
    pub author_key: Option<Fingerprint>,
    /// Whether it has been disabled as harmful. That happens once, so the user can overrule it.
    #[serde(default)]
    pub was_disabled: bool,
}

/// What the window does about updates without being asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum UpdatePolicy {
    #[default]
    Off,
    /// It checks when it opens, and then once a day.
    Check,
    /// It also installs the updates that need no consent.
    Install,
}
