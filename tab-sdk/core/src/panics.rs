//! Catches panics in a plugin author's code, and turns them into errors.

use crate::{Error, ErrorKind, Result};
use std::{
    cell::Cell,
    panic::{self, AssertUnwindSafe},
};
use tab_protocol::message::Fault;

thread_local! {
    /// The source location of the last panic on this thread.
    static LOCATION: Cell<Option<String>> = const { Cell::new(None) };
}

/// Installs a panic hook that records the location, which a panic's payload does not include.
pub(crate) fn record_panic_locations() {
    let previous_hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        LOCATION.set(panic.location().map(ToString::to_string));
        previous_hook(panic);
    }));
}

/// Calls `run`, and returns an error with the message and location if it panics.
pub(crate) fn catch_panic<T>(run: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(run)).map_err(|panic| {
        let text = panic.downcast_ref::<&str>().copied();
        let text = text.or_else(|| panic.downcast_ref::<String>().map(String::as_str));
        let fault = Fault::new(ErrorKind::Panicked, text.unwrap_or("no message"));
        Error::from_fault(Fault { location: LOCATION.take(), ..fault })
    })
}
