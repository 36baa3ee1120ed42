//! IPC: the byte streams between the shell and a helper, and between a command and the open window.

use super::ffi::{checked, owned};
use interprocess::local_socket::{
    self as socket, GenericNamespaced, ToNsName as _,
    traits::{Listener as _, Stream as _},
};
use std::{
    fs,
    hash::{BuildHasher as _, RandomState},
    io::{self, PipeReader, PipeWriter},
    path::Path,
    process::Command,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{ASFW_ANY, AllowSetForegroundWindow};

/// The shell's end of a helper's standard input.
pub type ToHelper = PipeWriter;
/// A connection between the open window and another Tabshell process.
pub type IpcStream = socket::Stream;

/// The file in the private folder that holds the pipe's name. All users share one namespace for
/// pipes, so the name is random, to stop another user from taking it first.
const PIPE_NAME_FILE: &str = "window.pipe";

/// Sets the command's standard input and output, and returns the shell's ends of them.
pub fn channel(command: &mut Command) -> io::Result<(ToHelper, PipeReader)> {
    let (input, to_helper) = pipe()?;
    let (from_helper, output) = pipe()?;
    command.stdin(input).stdout(output);
    Ok((to_helper, from_helper))
}

/// Creates a pipe with a 1 MiB buffer. With the default 4 KiB, one frame would take hundreds of
/// context switches.
fn pipe() -> io::Result<(PipeReader, PipeWriter)> {
    let mut reader = std::ptr::null_mut();
    let mut writer = std::ptr::null_mut();
    // SAFETY: it writes two new handles, which nothing else owns.
    unsafe {
        let create = windows_sys::Win32::System::Pipes::CreatePipe;
        checked(create(&mut reader, &mut writer, std::ptr::null(), 1 << 20))?;
        Ok((owned(reader)?.into(), owned(writer)?.into()))
    }
}

/// Writes nothing, because any write to a Windows pipe may block. The caller's writer thread then
/// writes all of the bytes.
pub fn write_now(_: &ToHelper, _: &[u8]) -> io::Result<usize> {
    Ok(0)
}

/// Does nothing. A helper's children do not inherit its pipes, so the pipes close when it ends.
pub fn hang_up<Pipe>(_: &Pipe) {}

/// Accepts connections to the open window.
pub struct IpcListener(socket::Listener);

impl IpcListener {
    /// Starts listening. `folder` must be private to the user, and have no other listener.
    /// Other users cannot write to the pipe.
    pub fn bind(folder: &Path) -> io::Result<Self> {
        let name = format!("tabshell-{:x}", RandomState::new().hash_one(folder));
        let options = socket::ListenerOptions::new();
        let listener =
            options.name(name.as_str().to_ns_name::<GenericNamespaced>()?).create_sync()?;
        fs::write(folder.join(PIPE_NAME_FILE), &name)?;
        Ok(Self(listener))
    }

    pub fn accept(&self) -> io::Result<IpcStream> {
        self.0.accept()
    }
}

/// Connects to the [`IpcListener`] that is bound to `folder`.
pub fn connect(folder: &Path) -> io::Result<IpcStream> {
    // Only the process that the user has just started may bring a window to the front, so pass
    // that right on to the open window.
    // SAFETY: it takes a plain number.
    unsafe { AllowSetForegroundWindow(ASFW_ANY) };
    let name = fs::read_to_string(folder.join(PIPE_NAME_FILE))?;
    IpcStream::connect(name.to_ns_name::<GenericNamespaced>()?)
}
