//! The way into the open window, for the same user's other processes.
//!
//! Whoever holds the lock is the main window, and listens. The system frees the lock however that
//! process ends. A visitor sends one line of JSON, and gets one back.

use crate::platform::{self, DoorListener, DoorStream};
use serde::{Deserialize, Serialize};
use std::{
    ffi::OsString,
    fs::{self, File, TryLockError},
    io::{self, BufRead as _, BufReader, Read as _, Write as _},
    path::{Path, PathBuf},
    sync::{Arc, mpsc},
    thread,
    time::{Duration, Instant},
};
use tab_sdk::{Error, Result};

const LOCK: &str = "window.lock";
const MAX_REQUEST: u64 = 1 << 20;
/// A window that is starting or closing has the lock, and does not answer.
const PATIENCE: Duration = Duration::from_secs(15);

/// What a start of the app was asked for. The two ends may be different versions.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Arrival {
    /// Plugin files to offer for installing.
    pub files: Vec<OsString>,
    /// Further folders to load plugins from.
    pub folders: Vec<OsString>,
    pub tab: Option<String>,
    pub location: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Visit {
    Arrive(Arrival),
}

/// `None` from a window that is closing.
type Answer = Option<Result<(), String>>;

pub enum Claim {
    Ours(Door),
    HandedOver,
    /// There can be no lock, as in a read-only home.
    Unguarded(io::Error),
}

pub struct Door {
    folder: PathBuf,
    _lock: File,
    listener: Option<DoorListener>,
}

pub fn is_taken(folder: &Path) -> bool {
    let lock = File::open(folder.join(LOCK));
    lock.is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// Becomes the main window, or else hands `arrival` to the one that is open.
pub fn claim(folder: &Path, arrival: &Arrival) -> Result<Claim> {
    let start = Instant::now();
    while let Some(left) = PATIENCE.checked_sub(start.elapsed()) {
        match Door::take(folder) {
            Ok(Some(door)) => return Ok(Claim::Ours(door)),
            Ok(None) => {}
            Err(error) => return Ok(Claim::Unguarded(error)),
        }
        let (sender, answer) = mpsc::channel();
        let (folder, visit) = (folder.to_owned(), Visit::Arrive(arrival.clone()));
        thread::spawn(move || sender.send(call(&folder, &visit)));
        if let Ok(Ok(Some(answer))) = answer.recv_timeout(left) {
            return answer.map(|()| Claim::HandedOver).map_err(Error::new);
        }
        thread::sleep(Duration::from_millis(50));
    }
    Err(Error::new(
        "Tabshell is open already, but does not answer; end that process, and start it again",
    ))
}

fn call(folder: &Path, visit: &Visit) -> io::Result<Answer> {
    let stream = platform::knock(folder)?;
    write_line(&stream, visit)?;
    read_line(&stream)
}

fn write_line(mut stream: &DoorStream, value: &impl Serialize) -> io::Result<()> {
    stream.write_all((serde_json::to_string(value)? + "\n").as_bytes())
}

fn read_line<T: serde::de::DeserializeOwned>(stream: &DoorStream) -> io::Result<T> {
    let mut line = String::new();
    BufReader::new(stream.take(MAX_REQUEST)).read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}

impl Door {
    /// `None` if another process has it.
    fn take(folder: &Path) -> io::Result<Option<Self>> {
        fs::create_dir_all(folder)?;
        platform::make_private(folder)?;
        let lock = File::create(folder.join(LOCK))?;
        match lock.try_lock() {
            Ok(()) => {
                let listener = Some(DoorListener::bind(folder)?);
                Ok(Some(Self { folder: folder.into(), _lock: lock, listener }))
            }
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Has `welcome` answer each visitor, on a thread of its own.
    pub fn open(&mut self, welcome: Arc<dyn Fn(Visit) -> Answer + Send + Sync>) {
        let Some(listener) = self.listener.take() else { return };
        let answer = move |stream: DoorStream| {
            let unknown = "the open window is an older Tabshell; close it and start it again";
            let answer = read_line(&stream).map_or_else(|_| Some(Err(unknown.into())), &*welcome);
            write_line(&stream, &answer)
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
