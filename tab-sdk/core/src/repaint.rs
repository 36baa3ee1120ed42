//! Asks the shell to repaint the plugin's tabs, at most once for each tab between two frames.

use crate::channel::channel;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use tab_protocol::message::Message;

/// For each open tab, whether a repaint has been requested since its last frame began. It is empty
/// outside a helper process, as in tests.
static REPAINT_REQUESTED: Mutex<BTreeMap<u64, bool>> = Mutex::new(BTreeMap::new());

/// Repaints this plugin's visible tabs. Call it from any thread when something they show changes.
pub fn wake() {
    for (&instance, is_requested) in REPAINT_REQUESTED.lock().iter_mut() {
        if !*is_requested {
            *is_requested = true;
            channel().send(&Message::Repaint { instance, after_ms: 0 });
        }
    }
}

/// Makes the next [`wake`] request a repaint of this tab.
pub(crate) fn enable(instance: u64) {
    REPAINT_REQUESTED.lock().insert(instance, false);
}

/// Stops [`wake`] from requesting repaints of a tab that has closed.
pub(crate) fn disable(instance: u64) {
    REPAINT_REQUESTED.lock().remove(&instance);
}
