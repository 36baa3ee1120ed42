//! The byte streams to a helper, and to the open window.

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

pub type ToHelper = PipeWriter;
pub type IpcStream = socket::Stream;

/// All users' pipes share one list of names. So the name is one that cannot be guessed and taken
/// first, and this file in the private folder has it.
const PIPE_NAME: &str = "window.pipe";

/// Gives the command its standard input and output.
pub fn channel(command: &mut Command) -> io::Result<(ToHelper, PipeReader)> {
    let ((input, to_helper), (from_helper, output)) = (pipe()?, pipe()?);
    command.stdin(input).stdout(output);
    Ok((to_helper, from_helper))
}

/// With the usual 4 KiB of room, a frame would take hundreds of turns between the two processes.
fn pipe() -> io::Result<(PipeReader, PipeWriter)> {
    let (mut reader, mut writer) = (std::ptr::null_mut(), std::ptr::null_mut());
    // SAFETY: it writes two new handles, which nothing else owns.
    unsafe {
        let create = windows_sys::Win32::System::Pipes::CreatePipe;
        super::checked(create(&mut reader, &mut writer, std::ptr::null(), 1 << 20))?;
        Ok((super::owned(reader)?.into(), super::owned(writer)?.into()))
    }
}

/// A pipe here cannot be written without the risk of waiting, so the outbox's thread writes it all.
pub fn write_now(_: &ToHelper, _: &[u8]) -> io::Result<usize> {
    Ok(0)
}

/// A helper's children do not inherit its pipes, so those close with it.
pub fn hang_up<Pipe>(_: &Pipe) {}

pub struct IpcListener(socket::Listener);

impl IpcListener {
    /// The folder must be private, and the caller the only one that listens in it. Other users
    /// cannot write to the pipe.
    pub fn bind(folder: &Path) -> io::Result<Self> {
        let name = format!("tabshell-{:x}", RandomState::new().hash_one(folder));
        let options = socket::ListenerOptions::new();
        let listener =
            options.name(name.as_str().to_ns_name::<GenericNamespaced>()?).create_sync()?;
        fs::write(folder.join(PIPE_NAME), &name).map(|()| Self(listener))
    }

    pub fn accept(&self) -> io::Result<IpcStream> {
        self.0.accept()
    }
}

pub fn connect(folder: &Path) -> io::Result<IpcStream> {
    // Only the process that the user has just started may bring a window to the front.
    // SAFETY: it takes a plain number.
    unsafe { AllowSetForegroundWindow(ASFW_ANY) };
    let name = fs::read_to_string(folder.join(PIPE_NAME))?;
    IpcStream::connect(name.to_ns_name::<GenericNamespaced>()?)
}
