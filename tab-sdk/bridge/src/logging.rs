//! Warnings for a plugin's author, written to the plugin's log.

use parking_lot::Mutex;
use std::{collections::BTreeSet, fmt::Display};
use tab_protocol::log::{self, Priority};

pub(crate) fn warn(message: impl Display) {
    log::write(Priority::Warning, message);
}

/// Warns that an egui feature does nothing in a tab. Each warning is logged once per process.
pub(crate) fn warn_unsupported(what: &str) {
    static WARNED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if WARNED.lock().insert(what.into()) {
        warn(format_args!("a tab does not support {what}, so it is ignored"));
    }
}
