//! The way into the open window, for the same user's other processes.
//!
//! Whoever holds the lock is the main window, and listens. The system frees the lock however that
//! process ends. A visitor sends one line of JSON, and gets one back, which may be followed by
//! lines of text for as long as both ends stay.

mod messages;

pub use messages::{CallRequest, Format, IpcRequest, OpenRequest, Query, QueryOutput};

use crate::platform::{self, IpcListener, IpcStream};
use serde::Serialize;
use std::{
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, Read as _, Write as _},
    path::{Path, PathBuf},
    sync::{Arc, mpsc},
    thread,
    time::{Duration, Instant},
};
use tab_core::{Error, Result};

const LOCK: &str = "window.lock";
const MAX_REQUEST: u64 = 1 << 20;
/// A window that is starting or closing has the lock, and does not answer.
const PATIENCE: Duration = Duration::from_secs(15);

/// `None` from a window that is closing. Only a question has a printout.
pub type Answer = Option<Result<Option<QueryOutput>, String>>;

pub enum Claim {
    Ours(InstanceLock),
    HandedOver,
    /// There can be no lock, as in a read-only home.
    Unguarded(io::Error),
}

pub struct InstanceLock {
    folder: PathBuf,
    _lock: File,
    listener: Option<IpcListener>,
}

pub fn is_taken(folder: &Path) -> bool {
    let lock = File::open(folder.join(LOCK));
    lock.is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// Becomes the main window, or else hands `arrival` to the one that is open.
pub fn claim(folder: &Path, arrival: &OpenRequest) -> Result<Claim> {
    let start = Instant::now();
    while let Some(left) = PATIENCE.checked_sub(start.elapsed()) {
        match InstanceLock::take(folder) {
            Ok(Some(single_instance)) => return Ok(Claim::Ours(single_instance)),
            Ok(None) => {}
            Err(error) => return Ok(Claim::Unguarded(error)),
        }
        if let Ok(Some(answer)) = call(folder, IpcRequest::Arrive(arrival.clone()), left) {
            return answer.map(|_| Claim::HandedOver).map_err(Error::new);
        }
        thread::sleep(Duration::from_millis(50));
    }
    Err(Error::new(
        "Tabshell is open already, but does not answer; end that process, and start it again",
    ))
}

/// The open window's answer, or `None` if there is no window. `work` is how long it may think.
pub fn ask(folder: &Path, question: Query, work: Duration) -> Result<Option<QueryOutput>> {
    match call(folder, IpcRequest::Ask(question), PATIENCE + work) {
        Ok(answer) => Ok(answer.transpose().map_err(Error::new)?.flatten()),
        Err(_) if !is_taken(folder) => Ok(None),
        Err(error) => Err(Error::new(format!(
            "the open window does not answer ({error}); try again, or end its process"
        ))),
    }
}

/// Not every system's stream has a time limit, so a thread does the waiting.
fn call(folder: &Path, visit: IpcRequest, limit: Duration) -> io::Result<Answer> {
    let converse = move |folder: PathBuf| {
        let stream = platform::connect(&folder)?;
        write_line(&stream, &visit)?;
        let mut reader = BufReader::new(stream);
        let mut answer: Answer = read_line(&mut reader)?;
        if let Some(Ok(Some(printout))) = &mut answer
            && printout.goes_on
        {
            printout.more = Some(Box::new(reader.lines().map_while(Result::ok)));
        }
        Ok(answer)
    };
    let ((sender, answer), folder) = (mpsc::channel(), folder.to_owned());
    thread::spawn(move || drop(sender.send(converse(folder))));
    answer.recv_timeout(limit).map_err(|_| io::ErrorKind::TimedOut)?
}

fn write_line(mut stream: &IpcStream, value: &impl Serialize) -> io::Result<()> {
    stream.write_all((serde_json::to_string(value)? + "\n").as_bytes())
}

fn read_line<T: serde::de::DeserializeOwned>(mut reader: impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    reader.read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}

impl InstanceLock {
    /// `None` if another process has it.
    fn take(folder: &Path) -> io::Result<Option<Self>> {
        fs::create_dir_all(folder)?;
        platform::make_private(folder)?;
        let lock = File::create(folder.join(LOCK))?;
        match lock.try_lock() {
            Ok(()) => {
                let listener = Some(IpcListener::bind(folder)?);
                Ok(Some(Self { folder: folder.into(), _lock: lock, listener }))
            }
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Has `welcome` answer each visitor, on a thread of its own.
    pub fn open(&mut self, welcome: Arc<dyn Fn(IpcRequest) -> Answer + Send + Sync>) {
        let Some(listener) = self.listener.take() else { return };
        let answer = move |stream: IpcStream| -> io::Result<()> {
            let unknown = "the open window is an older Tabshell; close it and start it again";
            let visit = read_line(BufReader::new((&stream).take(MAX_REQUEST)));
            let answer = visit.map_or_else(|_| Some(Err(unknown.into())), &*welcome);
            write_line(&stream, &answer)?;
            // A visitor that stops reading holds up this thread alone.
            if let Some(Ok(Some(QueryOutput { more: Some(lines), .. }))) = answer {
                for line in lines {
                    (&stream).write_all((line + "\n").as_bytes())?;
                }
            }
            Ok(())
        };
        thread::spawn(move || {
            while let Ok(stream) = listener.accept() {
                let answer = answer.clone();
                thread::spawn(move || answer(stream));
            }
        });
    }

    /// A door in place of this one, if its folder has been deleted. It has yet to be opened.
    pub fn replacement(&self) -> Option<Self> {
        if self.folder.join(LOCK).exists() { None } else { Self::take(&self.folder).ok()? }
    }
}
