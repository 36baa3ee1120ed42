//! The one place where an author's panic is caught.

use crate::{Error, ErrorKind, Result};
use std::{
    cell::Cell,
    panic::{self, AssertUnwindSafe},
};
use tab_protocol::message::Fault;

thread_local! {
    static LOCATION: Cell<Option<String>> = const { Cell::new(None) };
}

pub(crate) fn record_panic_locations() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        LOCATION.set(panic.location().map(ToString::to_string));
        print(panic);
    }));
}

pub(crate) fn guard<T>(run: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(run)).map_err(|panic| {
        let text = panic.downcast_ref::<&str>().copied();
        let text = text.or_else(|| panic.downcast_ref::<String>().map(String::as_str));
        let fault = Fault::new(ErrorKind::Panicked, text.unwrap_or("no message"));
        Error::from_fault(Fault { location: LOCATION.take(), ..fault })
    })
}
