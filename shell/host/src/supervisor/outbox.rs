//! Sends messages to a helper without blocking the sender.

use crate::platform::{self, ToHelper};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{io::Write as _, sync::Arc};
use tab_protocol::{
    message::Message,
    wire::{self, WireError},
};

/// The thread that writes the bytes which the pipe did not accept at once.
#[derive(Default, PartialEq)]
enum WriterThread {
    #[default]
    NotStarted,
    Idle,
    /// It has bytes to write, so new messages must queue behind them.
    Busy,
}

#[derive(Default)]
struct Queue {
    /// `None` once the pipe is broken or closed.
    pipe: Option<Arc<ToHelper>>,
    /// The buffer for encoding a message, reused to avoid allocations.
    encoded: Vec<u8>,
    /// The bytes that the writer thread has yet to take.
    waiting: Vec<u8>,
    writer: WriterThread,
}

/// The sending end of a helper's channel. It never blocks, even if the helper has stopped reading:
/// what cannot be written at once goes to a thread, which runs until the outbox is closed.
pub struct Outbox {
    /// The lock keeps messages whole and in order.
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Outbox {
    pub fn new(pipe: ToHelper) -> Arc<Self> {
        let queue = Queue { pipe: Some(Arc::new(pipe)), ..Queue::default() };
        Arc::new(Self { queue: Mutex::new(queue), changed: Condvar::new() })
    }

    /// Returns the number of queued bytes. A broken pipe is not an error here, because the reader
    /// thread reports it.
    pub fn send(self: &Arc<Self>, message: &Message) -> Result<usize, WireError> {
        let queue = &mut *self.queue.lock();
        wire::encode(&mut queue.encoded, message, 0)?;
        let Some(pipe) = &queue.pipe else { return Ok(0) };
        let written = if queue.writer == WriterThread::Busy {
            Ok(0)
        } else {
            platform::write_now(pipe, &queue.encoded)
        };
        match written {
            Ok(written) => queue.waiting.extend_from_slice(&queue.encoded[written..]),
            Err(_) => queue.pipe = None,
        }
        if !queue.waiting.is_empty() {
            if queue.writer == WriterThread::NotStarted {
                let outbox = self.clone();
                std::thread::spawn(move || outbox.drain());
            }
            queue.writer = WriterThread::Busy;
            self.changed.notify_one();
        }
        Ok(queue.waiting.len())
    }

    /// The number of queued bytes.
    pub fn backlog(&self) -> usize {
        self.queue.lock().waiting.len()
    }

    /// Discards the queued bytes, closes the pipe, and ends the writer thread.
    pub fn close(&self) {
        if let Some(pipe) = std::mem::take(&mut *self.queue.lock()).pipe {
            platform::hang_up(&pipe);
        }
        self.changed.notify_one();
    }

    /// The body of the writer thread.
    fn drain(&self) {
        let mut queue = self.queue.lock();
        while let Some(pipe) = queue.pipe.clone() {
            let bytes = std::mem::take(&mut queue.waiting);
            if bytes.is_empty() {
                queue.writer = WriterThread::Idle;
                self.changed.wait(&mut queue);
            } else if MutexGuard::unlocked(&mut queue, || (&*pipe).write_all(&bytes)).is_err() {
                *queue = Queue::default();
            }
        }
    }
}
