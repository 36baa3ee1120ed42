use super::intent::Intent;
use crate::{host::Host, snapshot::Snapshot};
use std::{sync::Arc, time::Duration};

/// What the parts of the window share for one frame.
pub struct Pass<'a> {
    pub host: &'a Arc<Host>,
    pub snapshot: &'a Snapshot,
    /// Carried out when the frame has been drawn.
    pub intents: Vec<Intent>,
    /// How much longer this frame may wait for plugins.
    pub patience: Duration,
    pub has_graphics_card: bool,
}
