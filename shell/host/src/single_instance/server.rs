//! The side of the main window: it holds the lock, and responds to requests.

use super::{
    json_lines,
    messages::{IpcRequest, IpcResponse, QueryOutput},
};
use crate::platform::{self, IpcListener, IpcStream};
use std::{
    fs::{self, File, TryLockError},
    io::{self, BufReader, Read as _, Write as _},
    path::{Path, PathBuf},
    sync::Arc,
    thread,
};

const LOCK_FILE: &str = "window.lock";
const MAX_REQUEST_BYTES: u64 = 1 << 20;
/// A request that cannot be parsed most likely comes from a newer version of the app.
const UNKNOWN_REQUEST: &str = "the open window is an older version; close it and start it again";

type Handler = dyn Fn(IpcRequest) -> IpcResponse + Send + Sync;

/// Makes this process the main window until it is dropped.
pub struct InstanceLock {
    folder: PathBuf,
    _lock: File,
    /// `None` once [`Self::listen`] has moved it to its thread.
    listener: Option<IpcListener>,
}

/// Whether a main window holds the lock in `folder`.
pub fn is_locked(folder: &Path) -> bool {
    let lock = File::open(folder.join(LOCK_FILE));
    lock.is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

impl InstanceLock {
    /// Takes the lock and binds the socket. Returns `None` if another process holds the lock.
    pub(super) fn try_acquire(folder: &Path) -> io::Result<Option<Self>> {
        fs::create_dir_all(folder)?;
        platform::make_private(folder)?;
        let lock = File::create(folder.join(LOCK_FILE))?;
        match lock.try_lock() {
            Ok(()) => {
                let listener = Some(IpcListener::bind(folder)?);
                Ok(Some(Self { folder: folder.into(), _lock: lock, listener }))
            }
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Starts passing requests to `handler`. Each connection gets its own thread, so a client that
    /// stops reading blocks no other.
    pub fn listen(&mut self, handler: Arc<Handler>) {
        let Some(listener) = self.listener.take() else { return };
        thread::spawn(move || {
            while let Ok(stream) = listener.accept() {
                let handler = handler.clone();
                thread::spawn(move || respond(&stream, &*handler));
            }
        });
    }

    /// Acquires a new lock if this one's file has been deleted. Call [`Self::listen`] on it.
    pub fn replacement(&self) -> Option<Self> {
        if self.folder.join(LOCK_FILE).exists() {
            return None;
        }
        Self::try_acquire(&self.folder).ok().flatten()
    }
}

fn respond(mut stream: &IpcStream, handler: &Handler) -> io::Result<()> {
    let response = match json_lines::read(BufReader::new(stream.take(MAX_REQUEST_BYTES))) {
        Ok(request) => handler(request),
        Err(_) => Some(Err(UNKNOWN_REQUEST.into())),
    };
    json_lines::write(stream, &response)?;
    if let Some(Ok(Some(QueryOutput { stream: Some(lines), .. }))) = response {
        for line in lines {
            stream.write_all((line + "\n").as_bytes())?;
        }
    }
    Ok(())
}
