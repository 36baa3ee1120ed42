//! The types that identify an open tab. The app stores them in its layout file.

use serde::{Deserialize, Serialize};

/// Identifies one copy of a tab.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TabKey {
    pub part: String,
    /// The copy's number, from 1. Each copy has its own state.
    pub copy: u32,
}

/// An open tab. Its title and icon are stored so that they can be shown while its plugin is
/// missing.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct OpenTab {
    #[serde(flatten)]
    pub key: TabKey,
    pub title: String,
    pub icon: String,
}
