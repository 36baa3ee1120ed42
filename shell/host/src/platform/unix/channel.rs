//! IPC: the byte streams between the shell and a helper, and between a command and the open window.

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

/// The shell's end of a helper's standard input.
pub type ToHelper = UnixStream;
/// A connection between the open window and another Tabshell process.
pub type IpcStream = UnixStream;

const SOCKET_NAME: &str = "window.socket";

/// Sets the command's standard input and output, and returns the shell's ends of them.
///
/// They are sockets because, unlike a pipe, a socket can be shut down while a child of the helper
/// still holds its other end.
pub fn channel(command: &mut Command) -> io::Result<(ToHelper, UnixStream)> {
    let (to_helper, input) = UnixStream::pair()?;
    let (from_helper, output) = UnixStream::pair()?;
    // A large buffer lets a frame fit in one write. If the system refuses, it takes several.
    let _ = sockopt::set_socket_send_buffer_size(&output, 1 << 20);
    command.stdin(OwnedFd::from(input)).stdout(OwnedFd::from(output));
    Ok((to_helper, from_helper))
}

/// Writes as many bytes as possible without blocking, and returns their number.
pub fn write_now(stream: &ToHelper, bytes: &[u8]) -> io::Result<usize> {
    match send(stream, bytes, SendFlags::DONTWAIT) {
        Err(rustix::io::Errno::AGAIN | rustix::io::Errno::INTR) => Ok(0),
        written => Ok(written?),
    }
}

/// Shuts the stream down, which ends any read or write that is blocked on it.
pub fn hang_up(stream: &UnixStream) {
    // The other end may have done so first.
    let _ = stream.shutdown(Shutdown::Both);
}

/// Calls `act` with the path of the socket in `folder`. Such a path is limited to about 100 bytes,
/// so if it is too long, this tries again through the folder's file descriptor.
fn with_socket_path<T>(folder: &Path, act: impl Fn(PathBuf) -> io::Result<T>) -> io::Result<T> {
    match act(folder.join(SOCKET_NAME)) {
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
            let folder = File::open(folder)?;
            act(format!("/proc/self/fd/{}/{SOCKET_NAME}", folder.as_raw_fd()).into())
        }
        outcome => outcome,
    }
}

/// Accepts connections to the open window.
pub struct IpcListener(UnixListener);

impl IpcListener {
    /// Starts listening. `folder` must be private to the user, and have no other listener.
    pub fn bind(folder: &Path) -> io::Result<Self> {
        // Remove the socket that a crashed window may have left.
        let _ = std::fs::remove_file(folder.join(SOCKET_NAME));
        with_socket_path(folder, UnixListener::bind).map(Self)
    }

    pub fn accept(&self) -> io::Result<IpcStream> {
        Ok(self.0.accept()?.0)
    }
}

/// Connects to the [`IpcListener`] that is bound to `folder`.
pub fn connect(folder: &Path) -> io::Result<IpcStream> {
    with_socket_path(folder, UnixStream::connect)
}
