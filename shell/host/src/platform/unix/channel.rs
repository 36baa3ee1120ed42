//! The byte streams to a helper, and to the open window.

use rustix::net::{SendFlags, send, sockopt};
use std::{
    fs::File,
    io,
    net::Shutdown,
    os::{
        fd::{AsRawFd as _, OwnedFd},
        unix::net::{UnixListener, UnixStream},
    },
    path::{Path, PathBuf},
    process::Command,
};

pub type ToHelper = UnixStream;
pub type IpcStream = UnixStream;

const SOCKET: &str = "window.socket";

/// Gives the command its standard input and output. Unlike a pipe, a socket can be hung up while
/// a child of the helper still holds its other end.
pub fn channel(command: &mut Command) -> io::Result<(ToHelper, UnixStream)> {
    let ((to_helper, input), (from_helper, output)) = (UnixStream::pair()?, UnixStream::pair()?);
    // A frame then fits in one write. Where the system allows less, it takes several.
    let _ = sockopt::set_socket_send_buffer_size(&output, 1 << 20);
    command.stdin(OwnedFd::from(input)).stdout(OwnedFd::from(output));
    Ok((to_helper, from_helper))
}

/// Writes as much as fits without waiting.
pub fn write_now(stream: &ToHelper, bytes: &[u8]) -> io::Result<usize> {
    match send(stream, bytes, SendFlags::DONTWAIT) {
        Err(rustix::io::Errno::AGAIN | rustix::io::Errno::INTR) => Ok(0),
        written => Ok(written?),
    }
}

/// Ends any read or write that is waiting on the stream.
pub fn hang_up(stream: &UnixStream) {
    // The other end may have done so first.
    let _ = stream.shutdown(Shutdown::Both);
}

/// A socket's path has room for about 100 bytes, so a deep folder is reached by its descriptor.
fn at_socket<T>(folder: &Path, act: impl Fn(PathBuf) -> io::Result<T>) -> io::Result<T> {
    match act(folder.join(SOCKET)) {
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
            let folder = File::open(folder)?;
            act(format!("/proc/self/fd/{}/{SOCKET}", folder.as_raw_fd()).into())
        }
        outcome => outcome,
    }
}

pub struct IpcListener(UnixListener);

impl IpcListener {
    /// The folder must be private, and the caller the only one that listens in it.
    pub fn bind(folder: &Path) -> io::Result<Self> {
        // A crash leaves one behind.
        let _ = std::fs::remove_file(folder.join(SOCKET));
        at_socket(folder, UnixListener::bind).map(Self)
    }

    pub fn accept(&self) -> io::Result<IpcStream> {
        Ok(self.0.accept()?.0)
    }
}

pub fn connect(folder: &Path) -> io::Result<IpcStream> {
    at_socket(folder, UnixStream::connect)
}
