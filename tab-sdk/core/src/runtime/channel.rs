//! Sends messages to the shell, and pairs requests with their replies.

use parking_lot::Mutex;
use std::{
    collections::HashMap,
    io::Write,
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering},
        mpsc::{RecvTimeoutError, SyncSender, sync_channel},
    },
    time::Duration,
};
use tab_protocol::{
    entry::DEBUGGER_VARIABLE,
    message::{Fault, FaultKind, LONGEST_DEADLINE, Message, Outcome, Reply},
    wire,
};

/// Under `tabshell dev --debugger`, any process may stand still.
static IS_DEBUGGED: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os(DEBUGGER_VARIABLE).is_some());

pub(super) struct Channel {
    writer: Mutex<(Box<dyn Write + Send>, Vec<u8>)>,
    /// `None` once the shell has gone.
    waiting: Mutex<Option<HashMap<u64, SyncSender<Outcome>>>>,
    next_id: AtomicU64,
}

fn gone() -> Fault {
    Fault::new(FaultKind::Unavailable, "the shell has closed")
}

impl Channel {
    pub fn new(writer: impl Write + Send + 'static) -> Self {
        Self {
            writer: Mutex::new((Box::new(writer), Vec::new())),
            waiting: Mutex::new(Some(HashMap::new())),
            next_id: AtomicU64::new(1),
        }
    }

    pub fn send_with_blob(&self, message: &Message, blob: &[&[u8]]) -> Result<(), Fault> {
        let (writer, buffer) = &mut *self.writer.lock();
        let length = blob.iter().map(|piece| piece.len()).sum();
        wire::encode(buffer, message, length)
            .map_err(|error| Fault::new(FaultKind::Malformed, error))?;
        // For small pieces, waking the shell once saves more than this copy costs. The shell reads
        // a large one while it is being written.
        const LARGE: usize = 64 << 10;
        for piece in blob {
            if piece.len() < LARGE {
                buffer.extend_from_slice(piece);
            } else {
                writer
                    .write_all(buffer)
                    .and_then(|()| writer.write_all(piece))
                    .map_err(|_| gone())?;
                buffer.clear();
            }
        }
        writer.write_all(buffer).map_err(|_| gone())
    }

    /// Sends what needs no answer. If the shell has gone, the reader is about to find out.
    pub fn send(&self, message: &Message) {
        if let Err(fault) = self.send_with_blob(message, &[])
            && fault.kind == FaultKind::Malformed
        {
            eprintln!("a message was not sent: {fault}");
        }
    }

    pub fn reply(&self, id: u64, outcome: Outcome) {
        if let Err(fault) = self.send_with_blob(&Reply::to(id, outcome), &[]) {
            self.send(&Reply::to(id, Err(fault)));
        }
    }

    pub fn request(&self, deadline: Duration, message: impl FnOnce(u64) -> Message) -> Outcome {
        // The shell keeps the deadline and says who was late. This only guards against the shell.
        let grace = if *IS_DEBUGGED { LONGEST_DEADLINE } else { Duration::from_secs(2) };
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        let (sender, receiver) = sync_channel(1);
        self.waiting.lock().as_mut().ok_or_else(gone)?.insert(id, sender);
        let outcome = self.send_with_blob(&message(id), &[]).and_then(|()| {
            receiver.recv_timeout(deadline + grace).map_err(|error| match error {
                RecvTimeoutError::Timeout => Fault::timeout("the shell", deadline),
                RecvTimeoutError::Disconnected => gone(),
            })
        });
        outcome.inspect_err(|_| drop(self.stop_waiting(id)))?
    }

    pub fn answer(&self, reply: Reply) {
        if let Some(waiter) = self.stop_waiting(reply.id) {
            // The waiter may have just given up.
            let _ = waiter.send(reply.into_outcome());
        }
    }

    pub fn close(&self) {
        *self.waiting.lock() = None;
    }

    fn stop_waiting(&self, id: u64) -> Option<SyncSender<Outcome>> {
        self.waiting.lock().as_mut()?.remove(&id)
    }
}
