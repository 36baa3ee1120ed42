use crate::platform;
use parking_lot::{Mutex, MutexGuard};
use std::{process::ChildStdin, sync::Arc};
use tab_protocol::{
    message::Message,
    wire::{self, WireError},
};

#[derive(Default)]
struct Queue {
    scratch: Vec<u8>,
    waiting: Vec<u8>,
    draining: bool,
    broken: bool,
}

/// Writes to a helper without ever making the sender wait, even if the helper has stopped reading.
pub struct Outbox {
    pipe: ChildStdin,
    queue: Mutex<Queue>,
}

impl Outbox {
    pub fn new(pipe: ChildStdin) -> Arc<Self> {
        Arc::new(Self { pipe, queue: Mutex::default() })
    }

    /// Returns how many bytes are waiting. A broken pipe is for the reading side to report.
    pub fn send(self: &Arc<Self>, message: &Message) -> Result<usize, WireError> {
        let queue = &mut *self.queue.lock();
        wire::encode(&mut queue.scratch, message, 0)?;
        let written =
            if queue.draining { Ok(0) } else { platform::write_now(&self.pipe, &queue.scratch) };
        match written {
            Ok(written) if !queue.broken => {
                queue.waiting.extend_from_slice(&queue.scratch[written..])
            }
            _ => queue.broken = true,
        }
        if !queue.waiting.is_empty() && !std::mem::replace(&mut queue.draining, true) {
            let outbox = self.clone();
            std::thread::spawn(move || outbox.drain());
        }
        Ok(queue.waiting.len())
    }

    pub fn backlog(&self) -> usize {
        self.queue.lock().waiting.len()
    }

    fn drain(&self) {
        let mut queue = self.queue.lock();
        while !queue.waiting.is_empty() {
            let bytes = std::mem::take(&mut queue.waiting);
            let written =
                MutexGuard::unlocked(&mut queue, || platform::write_waiting(&self.pipe, &bytes));
            queue.broken |= written.is_err();
        }
        queue.draining = false;
    }
}
