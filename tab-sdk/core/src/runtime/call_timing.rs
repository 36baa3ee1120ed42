//! Tells the shell how a call's time went, and which calls were made to serve it.

use super::runtime;
use std::{cell::Cell, time::Instant};
use tab_protocol::message::{Call, Message};

thread_local! {
    static SERVING: Cell<Option<u64>> = const { Cell::new(None) };
}

/// The span of the call that this thread serves.
pub(super) fn serving() -> Option<u64> {
    SERVING.get()
}

/// A call that has just been read. The clock is read only if the shell follows the call.
pub(super) struct Arrived(Option<(u64, Instant)>);

impl Arrived {
    pub fn now(call: &Call) -> Self {
        Self(call.span.map(|span| (span, Instant::now())))
    }

    pub fn serve<T>(self, serve: impl FnOnce() -> T) -> T {
        let Some((span, arrived)) = self.0 else { return serve() };
        let started = Instant::now();
        SERVING.set(Some(span));
        let outcome = serve();
        SERVING.set(None);
        let [queued_us, served_us] =
            [started - arrived, started.elapsed()].map(|time| time.as_micros() as u64);
        runtime().channel.send(&Message::Timing { span, queued_us, served_us });
        outcome
    }
}
