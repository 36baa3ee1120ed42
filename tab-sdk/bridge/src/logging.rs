//! Warnings for a plugin's author, written to the plugin's log.

use parking_lot::Mutex;
use std::{collections::BTreeSet, fmt::Display};
use tab_protocol::log::{self, Priority};

pub(crate) fn warn(message: impl Display) {
    log::write(Priority::Warning, message);
}

/// Says, once in the plugin's life, that something of egui's does nothing in a tab.
pub(crate) fn unsupported(what: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().insert(what.into()) {
        warn(format_args!("a tab does not support {what}, so it is ignored"));
    }
}
