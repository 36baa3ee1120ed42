//! What the parent learns about a sandboxed process.

use crate::{FileAccess, Resource};
use std::path::PathBuf;

/// Something that [`monitor`](crate::monitor) noticed.
#[derive(Debug, PartialEq, Eq)]
pub enum Event {
    /// Sent only if the policy has `reports_attempts` set.
    Attempt(Attempt),
    /// The process has used too much. It is still running, and the receiver should kill it.
    LimitExceeded(Resource),
}

/// Something that a sandboxed process tried. A path may be one that it is allowed to use.
#[derive(Debug, PartialEq, Eq)]
pub enum Attempt {
    /// It opened a file or folder.
    Open(PathBuf, FileAccess),
    /// It asked whether a path exists, or for its size or times.
    Metadata(PathBuf),
    /// It created a folder.
    NewFolder(PathBuf),
    /// It was refused an internet socket.
    Network,
    /// It was refused a Unix socket.
    UnixSocket,
    /// It was refused a new process or program.
    Program,
    /// It was refused another system call, which the text names.
    SystemCall(String),
}
