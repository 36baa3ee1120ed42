//! Sends messages to the shell, and pairs requests with their replies.

use crate::{Error, inbox::Inbox};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    io::Write,
    sync::{
        Arc, LazyLock, OnceLock,
        atomic::{AtomicU64, Ordering},
        mpsc::{RecvTimeoutError, SyncSender, sync_channel},
    },
    time::Duration,
};
use tab_protocol::{
    entry::DEBUGGER_VARIABLE,
    message::{Fault, FaultKind, MAX_CALL_TIMEOUT, Message, Outcome, Reply, StateValues},
    wire,
};

/// Under `tabshell dev --debugger`, any process may be paused for a long time.
static IS_DEBUGGED: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os(DEBUGGER_VARIABLE).is_some());

static CHANNEL: OnceLock<Channel> = OnceLock::new();

/// Creates the channel that [`channel()`] returns.
pub(crate) fn open(writer: impl Write + Send + 'static, inbox: Arc<Inbox>) {
    CHANNEL.get_or_init(|| Channel::new(writer, inbox));
}

pub(crate) fn channel() -> &'static Channel {
    CHANNEL.get().expect("the channel is opened before any message is read")
}

/// The sending half of the connection to the shell.
pub(crate) struct Channel {
    /// The stream, and a buffer that is reused for encoding.
    writer: Mutex<(Box<dyn Write + Send>, Vec<u8>)>,
    /// The requests that wait for a reply, by id. It is `None` once the shell has closed the
    /// stream.
    pending: Mutex<Option<HashMap<u64, SyncSender<Outcome>>>>,
    next_id: AtomicU64,
    inbox: Arc<Inbox>,
}

fn shell_closed() -> Fault {
    Fault::new(FaultKind::Unavailable, "the shell has closed")
}

impl Channel {
    fn new(writer: impl Write + Send + 'static, inbox: Arc<Inbox>) -> Self {
        Self {
            writer: Mutex::new((Box::new(writer), Vec::new())),
            pending: Mutex::new(Some(HashMap::new())),
            next_id: AtomicU64::new(1),
            inbox,
        }
    }

    pub fn send_with_blob(&self, message: &Message, blob: &[&[u8]]) -> Result<(), Fault> {
        let (writer, buffer) = &mut *self.writer.lock();
        let length = blob.iter().map(|piece| piece.len()).sum();
        wire::encode(buffer, message, length)
            .map_err(|error| Fault::new(FaultKind::Malformed, error))?;
        // Small pieces are copied into one write, because waking the shell only once saves more
        // than the copy costs. A large piece is written directly, and the shell reads it meanwhile.
        const LARGE_PIECE_BYTES: usize = 64 << 10;
        for piece in blob {
            if piece.len() < LARGE_PIECE_BYTES {
                buffer.extend_from_slice(piece);
            } else {
                writer
                    .write_all(buffer)
                    .and_then(|()| writer.write_all(piece))
                    .map_err(|_| shell_closed())?;
                buffer.clear();
            }
        }
        writer.write_all(buffer).map_err(|_| shell_closed())
    }

    /// Sends a message that has no reply. A closed stream is ignored, as the inbox handles that.
    pub fn send(&self, message: &Message) {
        if let Err(fault) = self.send_with_blob(message, &[])
            && fault.kind == FaultKind::Malformed
        {
            eprintln!("a message was not sent: {fault}");
        }
    }

    /// Replies to the request `id`. If the result cannot be sent, the reason is sent in its place.
    pub fn reply(&self, id: u64, outcome: Outcome) {
        if let Err(fault) = self.send_with_blob(&Reply::to(id, outcome), &[]) {
            self.send(&Reply::to(id, Err(fault)));
        }
    }

    /// Sends the request that `message` builds from a new id, and waits for the reply.
    pub fn request(&self, timeout: Duration, message: impl FnOnce(u64) -> Message) -> Outcome {
        // The shell enforces the timeout and reports which plugin was late. The longer timeout here
        // only applies if the shell itself does not respond.
        let grace = if *IS_DEBUGGED { MAX_CALL_TIMEOUT } else { Duration::from_secs(2) };
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        let (sender, receiver) = sync_channel(1);
        self.pending.lock().as_mut().ok_or_else(shell_closed)?.insert(id, sender);
        let received = self.send_with_blob(&message(id), &[]).and_then(|()| {
            self.inbox.receive(&receiver, timeout + grace).map_err(|error| match error {
                RecvTimeoutError::Timeout => Fault::timeout("the shell", timeout),
                RecvTimeoutError::Disconnected => shell_closed(),
            })
        });
        if received.is_err() {
            self.remove_pending(id);
        }
        received?
    }

    pub fn deliver_reply(&self, reply: Reply) {
        if let Some(waiter) = self.remove_pending(reply.id) {
            // The request may have just timed out.
            let _ = waiter.send(reply.into_outcome());
        }
    }

    /// Replies to a request whose result has no value.
    pub fn acknowledge(&self, id: u64, result: crate::Result<()>) {
        self.reply(id, result.map(|()| Box::default()).map_err(Error::into_fault));
    }

    /// Returns the value, or sends the error to the shell. Use it where no caller waits for a result.
    pub fn report_error<T>(&self, result: crate::Result<T>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.send(&Message::Fault { instance: None, fault: error.into_fault() });
                None
            }
        }
    }

    /// Sends a part's state if it differs from `sent` or some fields could not be restored.
    pub fn send_state(
        &self,
        instance: u64,
        sent: &mut StateValues,
        values: StateValues,
        incompatible_fields: Vec<String>,
    ) {
        if *sent != values || !incompatible_fields.is_empty() {
            sent.clone_from(&values);
            self.send(&Message::State { instance, values, unfit: incompatible_fields });
        }
    }

    /// Fails every pending request, and every later one.
    pub fn close(&self) {
        *self.pending.lock() = None;
    }

    fn remove_pending(&self, id: u64) -> Option<SyncSender<Outcome>> {
        self.pending.lock().as_mut()?.remove(&id)
    }
}
