//! Reads the shell's messages, on the thread that is most likely to need the next one.
//!
//! Waking a thread costs more than the rest of a call. So a thread that waits for a message reads
//! the stream itself, and a call is served by the thread that read it. While no thread is reading,
//! the stream's [`Watch`] is armed, and the next message wakes one of two standby threads. Only one
//! of them at a time may serve, so the other is always free to read.
//!
//! Where the shell offers no watch, one thread reads every message and a pool runs every job.

#[cfg(test)]
mod tests;

use crate::{panics::catch_panic, thread_pool::ThreadPool};
use parking_lot::Mutex;
use std::{
    io::Read,
    sync::{
        Arc,
        mpsc::{Receiver, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};
use tab_protocol::{message::Message, wire::Reader};

/// Work that a message causes, and that may block.
pub(crate) type Job = Box<dyn FnOnce() + Send>;

/// Passes a message on without blocking. It is dropped when the stream closes.
type Dispatch = Box<dyn FnMut(Message) -> Option<Job> + Send>;

/// Waits for the stream without reading it. `tab_protocol::entry::Watch` describes the methods.
pub(crate) trait Watch: Send + Sync {
    fn wait_readable(&self, timeout: Duration) -> bool;
    fn set_armed(&self, is_armed: bool);
    fn wait_armed(&self) -> bool;
}

/// The stream. Only the thread that holds this value can read, so messages stay in order.
struct Stream {
    reader: Reader<Box<dyn Read + Send>>,
    dispatch: Dispatch,
}

impl Stream {
    /// Dispatches the next message, and returns its job. Returns `None` if the stream has closed.
    fn dispatch_next(&mut self) -> Option<Option<Job>> {
        let (message, _) = self.reader.receive().ok()??;
        Some((self.dispatch)(message))
    }
}

/// The receiving half of the connection to the shell.
pub(crate) struct Inbox {
    watch: Option<Box<dyn Watch>>,
    /// The stream, while no thread is reading it. The watch is armed and disarmed under this lock.
    unread: Mutex<Option<Stream>>,
    /// Held by the standby thread that is running a job.
    serving: Mutex<()>,
    pool: ThreadPool,
}

impl Inbox {
    pub fn new(watch: Option<Box<dyn Watch>>) -> Arc<Self> {
        let pool = ThreadPool::default();
        Arc::new(Self { watch, unread: Mutex::default(), serving: Mutex::default(), pool })
    }

    /// Starts passing the messages from `reader` to `dispatch`.
    pub fn start(
        self: &Arc<Self>,
        reader: impl Read + Send + 'static,
        dispatch: impl FnMut(Message) -> Option<Job> + Send + 'static,
    ) {
        let stream = Stream { reader: Reader::new(Box::new(reader)), dispatch: Box::new(dispatch) };
        if self.watch.is_none() {
            let inbox = self.clone();
            thread::spawn(move || inbox.read_until_closed(stream));
            return;
        }
        self.put_back(stream);
        for _ in 0..2 {
            let inbox = self.clone();
            thread::spawn(move || inbox.stand_by());
        }
    }

    /// Waits for a value that `dispatch` sends to `mailbox`.
    ///
    /// If no thread is reading, this one reads what arrives next. Should that be for another
    /// thread, this one stops reading, because the message after it probably is too.
    pub fn receive<T>(
        &self,
        mailbox: &Receiver<T>,
        timeout: Duration,
    ) -> Result<T, RecvTimeoutError> {
        let start = Instant::now();
        if let Some(watch) = &self.watch
            && let Some(stream) = self.take_stream()
        {
            // Another thread may have read the value before this one took the stream.
            if let Ok(value) = mailbox.try_recv() {
                self.put_back(stream);
                return Ok(value);
            }
            if !watch.wait_readable(timeout) {
                self.put_back(stream);
            } else if let Some(job) = self.read_arrived(stream) {
                // This thread may hold locks that the job needs.
                self.pool.run(job);
            }
        }
        mailbox.recv_timeout(timeout.saturating_sub(start.elapsed()))
    }

    fn read_until_closed(&self, mut stream: Stream) {
        while let Some(job) = stream.dispatch_next() {
            if let Some(job) = job {
                self.pool.run(job);
            }
        }
    }

    /// The body of a standby thread.
    fn stand_by(&self) {
        while self.watch.as_ref().is_some_and(|watch| watch.wait_armed()) {
            let Some(stream) = self.take_stream() else { continue };
            let Some(job) = self.read_arrived(stream) else { continue };
            match self.serving.try_lock() {
                // The panic hook has already printed any panic.
                Some(_serving) => drop(catch_panic(job)),
                None => self.pool.run(job),
            }
        }
        // A broken watch ends the connection, as a broken stream does.
        drop(self.take_stream());
    }

    /// Dispatches at least one message, and then puts the stream back unless it has closed.
    /// Returns the last message's job. The pool runs the earlier ones.
    fn read_arrived(&self, mut stream: Stream) -> Option<Job> {
        loop {
            let job = stream.dispatch_next()?;
            // The watch cannot see messages that are already in the reader's buffer.
            if !stream.reader.has_buffered() {
                self.put_back(stream);
                return job;
            }
            if let Some(job) = job {
                self.pool.run(job);
            }
        }
    }

    fn take_stream(&self) -> Option<Stream> {
        let mut unread = self.unread.lock();
        let stream = unread.take()?;
        self.set_armed(false);
        Some(stream)
    }

    fn put_back(&self, stream: Stream) {
        let mut unread = self.unread.lock();
        *unread = Some(stream);
        self.set_armed(true);
    }

    fn set_armed(&self, is_armed: bool) {
        if let Some(watch) = &self.watch {
            watch.set_armed(is_armed);
        }
    }
}
