//! The events on the inspector's timeline.

use jiff::Timestamp;
use serde::Serialize;
use std::sync::Arc;

/// What a [`TimelineEvent`] is about. The lowercase names appear in JSON output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TimelineKind {
    /// A plugin was loaded, started or removed.
    Load,
    /// An instance of a part was created.
    Create,
    /// A part was bound again, because it or one of its imports changed.
    Rebind,
    /// A plugin or a part failed.
    Fault,
}

/// Something that happened to a plugin or a part.
#[derive(Clone, Debug)]
pub struct TimelineEvent {
    pub time: Timestamp,
    pub kind: TimelineKind,
    /// The id of the plugin or the part.
    pub subject: Arc<str>,
    pub text: Arc<str>,
}
