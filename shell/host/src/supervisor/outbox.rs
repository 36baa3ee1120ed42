use crate::platform::{self, ToHelper};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{io::Write as _, sync::Arc};
use tab_protocol::{
    message::Message,
    wire::{self, WireError},
};

#[derive(Default)]
struct Queue {
    /// `None` once it is broken or closed.
    pipe: Option<Arc<ToHelper>>,
    encoded: Vec<u8>,
    waiting: Vec<u8>,
    /// The thread has bytes that must go before any others.
    draining: bool,
    has_thread: bool,
}

/// Writes to a helper without ever making the sender wait, even if the helper has stopped reading.
/// What cannot be written at once goes to a thread, which stays until the outbox is closed.
pub struct Outbox {
    /// Guards the order of the bytes.
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Outbox {
    pub fn new(pipe: ToHelper) -> Arc<Self> {
        let queue = Queue { pipe: Some(Arc::new(pipe)), ..Queue::default() };
        Arc::new(Self { queue: Mutex::new(queue), changed: Condvar::new() })
    }

    /// Returns how many bytes are waiting. A broken pipe is for the reading side to report.
    pub fn send(self: &Arc<Self>, message: &Message) -> Result<usize, WireError> {
        let queue = &mut *self.queue.lock();
        wire::encode(&mut queue.encoded, message, 0)?;
        let Some(pipe) = &queue.pipe else { return Ok(0) };
        match if queue.draining { Ok(0) } else { platform::write_now(pipe, &queue.encoded) } {
            Ok(written) => queue.waiting.extend_from_slice(&queue.encoded[written..]),
            Err(_) => queue.pipe = None,
        }
        if !queue.waiting.is_empty() {
            queue.draining = true;
            self.changed.notify_one();
            if !std::mem::replace(&mut queue.has_thread, true) {
                let outbox = self.clone();
                std::thread::spawn(move || outbox.drain());
            }
        }
        Ok(queue.waiting.len())
    }

    pub fn backlog(&self) -> usize {
        self.queue.lock().waiting.len()
    }

    pub fn close(&self) {
        if let Some(pipe) = std::mem::take(&mut *self.queue.lock()).pipe {
            platform::hang_up(&pipe);
        }
        self.changed.notify_one();
    }

    fn drain(&self) {
        let mut queue = self.queue.lock();
        while let Some(pipe) = queue.pipe.clone() {
            let bytes = std::mem::take(&mut queue.waiting);
            if bytes.is_empty() {
                queue.draining = false;
                self.changed.wait(&mut queue);
            } else if MutexGuard::unlocked(&mut queue, || (&*pipe).write_all(&bytes)).is_err() {
                *queue = Queue::default();
            }
        }
    }
}
