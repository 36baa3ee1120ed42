//! The side of a new process: it sends a request to the open window, or becomes that window.

use super::{
    json_lines,
    messages::{IpcRequest, IpcResponse, OpenRequest, Query, QueryOutput},
    server::{InstanceLock, is_locked},
};
use crate::platform;
use std::{
    io::{self, BufRead as _, BufReader},
    path::Path,
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};
use tab_core::{Error, Result};

/// This is long because a window that is starting or closing holds the lock but does not respond.
const RESPONSE_TIMEOUT: Duration = Duration::from_secs(15);
const RETRY_DELAY: Duration = Duration::from_millis(50);

/// The outcome of trying to become the main window.
pub enum Claim {
    /// This process is now the main window.
    Acquired(InstanceLock),
    /// Another process is the main window, and has handled the request.
    Forwarded,
    /// The lock cannot be created, for example in a read-only home folder.
    LockUnavailable(io::Error),
}

/// Makes this process the main window, or forwards `request` to the window that is open.
pub fn claim(folder: &Path, request: &OpenRequest) -> Result<Claim> {
    let start = Instant::now();
    while let Some(remaining) = RESPONSE_TIMEOUT.checked_sub(start.elapsed()) {
        match InstanceLock::try_acquire(folder) {
            Ok(Some(lock)) => return Ok(Claim::Acquired(lock)),
            Ok(None) => {}
            Err(error) => return Ok(Claim::LockUnavailable(error)),
        }
        match send_with_timeout(folder, IpcRequest::Open(request.clone()), remaining) {
            Ok(Some(Ok(_))) => return Ok(Claim::Forwarded),
            Ok(Some(Err(message))) => return Err(Error::new(message)),
            // The window is closing, or is not listening yet.
            Ok(None) | Err(_) => thread::sleep(RETRY_DELAY),
        }
    }
    Err(Error::new(
        "the app is open already, but does not answer; end that process, and start it again",
    ))
}

/// Runs `query` in the open window. Returns `None` if there is no window, or if it is closing.
/// `extra_time` is how long the query itself may take.
pub fn query_window(
    folder: &Path,
    query: Query,
    extra_time: Duration,
) -> Result<Option<QueryOutput>> {
    match send_with_timeout(folder, IpcRequest::Query(query), RESPONSE_TIMEOUT + extra_time) {
        Ok(Some(result)) => result.map_err(Error::new),
        Ok(None) => Ok(None),
        Err(_) if !is_locked(folder) => Ok(None),
        Err(error) => Err(Error::new(format!(
            "the open window does not answer ({error}); try again, or end its process"
        ))),
    }
}

/// Streams do not support timeouts on every system, so the request runs on a separate thread.
fn send_with_timeout(
    folder: &Path,
    request: IpcRequest,
    timeout: Duration,
) -> io::Result<IpcResponse> {
    let folder = folder.to_owned();
    let (sender, response) = mpsc::channel();
    thread::spawn(move || drop(sender.send(send(&folder, &request))));
    response.recv_timeout(timeout).map_err(|_| io::ErrorKind::TimedOut)?
}

fn send(folder: &Path, request: &IpcRequest) -> io::Result<IpcResponse> {
    let stream = platform::connect(folder)?;
    json_lines::write(&stream, request)?;
    let mut reader = BufReader::new(stream);
    let mut response: IpcResponse = json_lines::read(&mut reader)?;
    if let Some(Ok(Some(output))) = &mut response
        && output.has_stream
    {
        output.stream = Some(Box::new(reader.lines().map_while(Result::ok)));
    }
    Ok(response)
}
