//! Fetches an index's files. HTTP and TLS run in a sandboxed helper that has only the network.
//!
//! The helper writes the file to its standard output, and then its outcome as JSON to its standard
//! error. It is not trusted: this side enforces the limits on size and time.

use super::progress::Progress;
use crate::{catalog::HelperStarter, supervisor::Pipes};
use std::{
    io::{self, Read, Write},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};
use tab_index::{Error, Fetcher, FolderFetcher, Location, Result, copy_limited, http::Failure};

/// The number of seconds after which a download counts as stalled.
const TIMEOUT_VARIABLE: &str = "TABSHELL_DOWNLOAD_TIMEOUT";
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(20);
/// This much must arrive within each timeout, so that a trickle cannot last for ever.
const MIN_BYTES_PER_TIMEOUT: usize = 16 << 10;
const CANCEL_CHECK_INTERVAL: Duration = Duration::from_millis(50);
const MAX_OUTCOME_BYTES: u64 = 16 << 10;

/// Fetches files from one index.
pub struct Downloader<'a> {
    pub location: &'a Location,
    pub starter: &'a HelperStarter,
    pub progress: &'a Progress,
}

impl Fetcher for Downloader<'_> {
    fn fetch(&self, file: &str, limit: u64, output: &mut dyn Write) -> Result<()> {
        if self.progress.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let base = match self.location {
            Location::Web(base) => base,
            Location::Folder(path) => {
                return FolderFetcher(path.clone()).fetch(file, limit, output);
            }
        };
        let failed = |reason: String| Error::FetchFailed { file: file.into(), reason };
        let url = base.join(file).map_err(|error| failed(error.to_string()))?;
        let timeout = self.timeout();
        // The lookup and the connection must both time out before the download counts as stalled.
        let connect_timeout = timeout * 2 / 5;
        let (helper, pipes, _broker) = self
            .starter
            .start_download(url.into(), connect_timeout)
            .map_err(|error| failed(format!("its helper process did not start: {error}")))?;
        let body = Body {
            file,
            messages: read_in_background(pipes),
            chunk: io::Cursor::default(),
            progress: self.progress,
            timeout,
            deadline: Instant::now() + timeout,
            bytes_since_deadline_moved: 0,
        };
        let result = copy_limited(file, body, limit, output);
        drop(helper);
        result
    }
}

impl Downloader<'_> {
    fn timeout(&self) -> Duration {
        let environment = self.starter.supervisor.environment();
        let variable = environment.iter().find(|(name, _)| name == TIMEOUT_VARIABLE);
        let seconds = variable.and_then(|(_, value)| value.to_str()?.parse::<u32>().ok());
        seconds.map_or(DEFAULT_TIMEOUT, |seconds| Duration::from_secs(seconds.into()))
    }
}

enum Message {
    Chunk(Vec<u8>),
    End(std::result::Result<(), Failure>),
}

/// Reads the pipes on a thread, because a read of a pipe cannot time out.
fn read_in_background(Pipes { mut output, stderr }: Pipes) -> Receiver<Message> {
    let (sender, messages) = mpsc::sync_channel(4);
    thread::spawn(move || {
        let mut buffer = vec![0; 64 << 10];
        loop {
            match output.read(&mut buffer) {
                Ok(count @ 1..) => {
                    if sender.send(Message::Chunk(buffer[..count].into())).is_err() {
                        return;
                    }
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
        let text = io::read_to_string(stderr.take(MAX_OUTCOME_BYTES)).unwrap_or_default();
        let last_line = text.lines().last().unwrap_or("it was stopped");
        let outcome = serde_json::from_str(last_line).unwrap_or_else(|_| {
            Err(Failure::Other(format!("its helper process failed: {last_line}")))
        });
        let _ = sender.send(Message::End(outcome));
    });
    messages
}

/// A helper's output. Reading it fails if the download stalls or is cancelled.
struct Body<'a> {
    file: &'a str,
    messages: Receiver<Message>,
    chunk: io::Cursor<Vec<u8>>,
    progress: &'a Progress,
    timeout: Duration,
    deadline: Instant,
    bytes_since_deadline_moved: usize,
}

impl Body<'_> {
    /// Returns an empty chunk at the end.
    fn next_chunk(&mut self) -> Result<Vec<u8>> {
        loop {
            if self.progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
            if Instant::now() > self.deadline {
                return Err(Error::Stalled { file: self.file.into() });
            }
            match self.messages.recv_timeout(CANCEL_CHECK_INTERVAL) {
                Ok(Message::Chunk(chunk)) => {
                    self.record(chunk.len());
                    return Ok(chunk);
                }
                Ok(Message::End(Err(failure))) => return Err(failure.into_error(self.file)),
                Ok(Message::End(Ok(()))) | Err(RecvTimeoutError::Disconnected) => {
                    return Ok(Vec::new());
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    fn record(&mut self, bytes: usize) {
        self.progress.advance(bytes);
        self.bytes_since_deadline_moved += bytes;
        if self.bytes_since_deadline_moved >= MIN_BYTES_PER_TIMEOUT {
            self.bytes_since_deadline_moved = 0;
            self.deadline = Instant::now() + self.timeout;
        }
    }
}

impl Read for Body<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            self.chunk = io::Cursor::new(self.next_chunk().map_err(io::Error::other)?);
        }
        self.chunk.read(buffer)
    }
}
