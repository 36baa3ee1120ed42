//! Reports how long a traced call was queued and how long it ran.
//!
//! The shell traces a call by giving it a span id. Calls that are made while current_span it name that
//! span as their parent.

use crate::channel::channel;
use std::{cell::Cell, time::Instant};
use tab_protocol::message::{Call, Message};

thread_local! {
    static CURRENT_SPAN: Cell<Option<u64>> = const { Cell::new(None) };
}

/// The span of the call that this thread serves.
pub(super) fn current_span() -> Option<u64> {
    CURRENT_SPAN.get()
}

/// A call's span and arrival time. It is empty unless the shell traces the call, so other calls do
/// not read the clock.
pub(super) struct CallTimer(Option<(u64, Instant)>);

impl CallTimer {
    pub fn start(call: &Call) -> Self {
        Self(call.span.map(|span| (span, Instant::now())))
    }

    pub fn measure<T>(self, serve: impl FnOnce() -> T) -> T {
        let Some((span, arrived)) = self.0 else { return serve() };
        let started = Instant::now();
        CURRENT_SPAN.set(Some(span));
        let outcome = serve();
        CURRENT_SPAN.set(None);
        let queued_us = (started - arrived).as_micros() as u64;
        let served_us = started.elapsed().as_micros() as u64;
        channel().send(&Message::Timing { span, queued_us, served_us });
        outcome
    }
}
