//! What identifies an open tab. The app stores these types in its layout file.

use serde::{Deserialize, Serialize};

/// One copy of a tab.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TabKey {
    pub part: String,
    /// Counts from 1. Each copy has its own state.
    pub copy: u32,
}

/// The title and icon are stored too, for when the plugin is missing.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct OpenTab {
    #[serde(flatten)]
    pub key: TabKey,
    pub title: String,
    pub icon: String,
}
