//! Work that would delay a frame if its input is large.

use std::sync::{Arc, mpsc};
use tab_host::host::Host;

/// Work on up to this many items takes a small share of a frame, even on a slow machine.
const MAX_ITEMS_IN_A_FRAME: usize = 300;

/// A result that is ready at once for a small input, and is worked out on another thread for a
/// large one.
pub struct Job<T>(mpsc::Receiver<T>);

impl<T: Send + 'static> Job<T> {
    /// Does `work`, whose input has this many `items`. The window is woken when a late result is
    /// ready.
    pub fn start(
        host: &Arc<Host>,
        items: usize,
        work: impl FnOnce(&Host) -> T + Send + 'static,
    ) -> Self {
        let (sender, result) = mpsc::channel();
        if items <= MAX_ITEMS_IN_A_FRAME {
            let _ = sender.send(work(host));
        } else {
            host.in_background(move |host| {
                // The result may no longer be wanted.
                let _ = sender.send(work(host));
                host.waker().wake();
            });
        }
        Self(result)
    }

    /// Takes the result of a job that has ended, and empties `job`. A job that panicked has none.
    pub fn take_result(job: &mut Option<Self>) -> Option<T> {
        let result = job.as_ref()?.0.try_recv();
        if !matches!(result, Err(mpsc::TryRecvError::Empty)) {
            *job = None;
        }
        result.ok()
    }
}

/// Drops `value`, which has this many `items`. Freeing a large one would delay the frame.
pub fn discard(host: &Arc<Host>, items: usize, value: impl Send + 'static) {
    if items > MAX_ITEMS_IN_A_FRAME {
        host.in_background(move |_| drop(value));
    }
}
