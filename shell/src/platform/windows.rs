#![expect(unsafe_code, reason = "the loader's calls into Windows")]

use interprocess::local_socket::{
    self as socket, ToNsName as _,
    traits::{Listener as _, Stream as _},
};
use std::{
    fs::{File, Metadata},
    io::{self, PipeReader, PipeWriter},
    os::windows::io::{AsHandle as _, AsRawHandle as _, IntoRawHandle as _, RawHandle},
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus},
};

#[link(name = "kernel32")]
unsafe extern "system" {
    fn SetStdHandle(which: u32, handle: RawHandle) -> i32;
    fn SetHandleInformation(handle: RawHandle, mask: u32, flags: u32) -> i32;
    fn OpenProcess(access: u32, inherit: i32, pid: u32) -> RawHandle;
    fn WaitForSingleObject(handle: RawHandle, milliseconds: u32) -> u32;
}

const STD_INPUT_HANDLE: u32 = -10i32 as u32;
const STD_OUTPUT_HANDLE: u32 = -11i32 as u32;
const HANDLE_FLAG_INHERIT: u32 = 1;
const SYNCHRONIZE: u32 = 0x0010_0000;

/// Takes standard input and output for the protocol, so that a plugin's prints go to its log.
pub fn take_channel() -> io::Result<(File, File)> {
    let input = io::stdin().as_handle().try_clone_to_owned()?;
    let output = io::stdout().as_handle().try_clone_to_owned()?;
    let nothing = File::open("NUL")?.into_raw_handle();
    // SAFETY: every handle is open, and stays so until the process ends.
    unsafe {
        SetHandleInformation(io::stdin().as_raw_handle(), HANDLE_FLAG_INHERIT, 0);
        SetHandleInformation(io::stdout().as_raw_handle(), HANDLE_FLAG_INHERIT, 0);
        SetStdHandle(STD_INPUT_HANDLE, nothing);
        SetStdHandle(STD_OUTPUT_HANDLE, io::stderr().as_raw_handle());
    }
    Ok((input.into(), output.into()))
}

/// Ends this helper when the shell ends, even if the plugin is stuck or the shell was killed.
pub fn become_helper(parent: u32) -> io::Result<()> {
    std::thread::spawn(move || {
        // SAFETY: plain numbers go in, and a null handle only makes the wait return at once.
        unsafe { WaitForSingleObject(OpenProcess(SYNCHRONIZE, 0, parent), u32::MAX) };
        std::process::exit(1);
    });
    Ok(())
}

pub fn keep_frame_buffers() {}

pub struct Executable(PathBuf, Option<Metadata>);

impl Executable {
    pub fn open(path: &Path) -> Self {
        Self(path.into(), path.metadata().ok())
    }

    pub fn metadata(&self) -> io::Result<Metadata> {
        self.1.clone().ok_or(io::ErrorKind::NotFound.into())
    }

    pub fn command(&self) -> io::Result<Command> {
        super::unchanged_program(&self.0, &self.metadata()?)
    }
}

pub type ToHelper = PipeWriter;

/// Gives the command its standard input and output.
pub fn channel(command: &mut Command) -> io::Result<(ToHelper, PipeReader)> {
    let ((input, to_helper), (from_helper, output)) = (io::pipe()?, io::pipe()?);
    command.stdin(input).stdout(output);
    Ok((to_helper, from_helper))
}

/// A pipe here cannot be written without the risk of waiting, so a thread does all the writing.
pub fn write_now(_: &ToHelper, _: &[u8]) -> io::Result<usize> {
    Ok(0)
}

/// A helper's children do not inherit its pipes, so those close with it.
pub fn hang_up<Pipe>(_: &Pipe) {}

/// Waits for a process to end. Its `Child` must outlive the wait.
pub struct Exit(RawHandle);

impl Exit {
    pub fn of(child: &Child) -> Self {
        Self(child.as_raw_handle())
    }

    pub fn wait(self) {
        // SAFETY: the `Child` keeps the handle open.
        unsafe { WaitForSingleObject(self.0, u32::MAX) };
    }
}

pub type DoorStream = socket::Stream;

/// By default, other users cannot write to a named pipe.
fn pipe_name(folder: &Path) -> io::Result<socket::Name<'static>> {
    let digest = blake3::hash(folder.as_os_str().as_encoded_bytes());
    format!("tabshell-{digest}").to_ns_name::<socket::GenericNamespaced>()
}

pub struct DoorListener(socket::Listener);

impl DoorListener {
    pub fn bind(folder: &Path) -> io::Result<Self> {
        socket::ListenerOptions::new().name(pipe_name(folder)?).create_sync().map(Self)
    }

    pub fn accept(&self) -> io::Result<DoorStream> {
        self.0.accept()
    }
}

pub fn knock(folder: &Path) -> io::Result<DoorStream> {
    DoorStream::connect(pipe_name(folder)?)
}

/// A logout closes the window in the ordinary way.
pub fn on_termination(_close: impl FnOnce() + Send + 'static) -> io::Result<()> {
    Ok(())
}

pub fn is_terminating() -> bool {
    false
}

pub fn end_gently_on_exit<T>(window: impl FnOnce() -> T) -> T {
    window()
}

pub fn symlink(target: impl AsRef<Path>, link: impl AsRef<Path>) -> io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    if target.as_ref().is_dir() { symlink_dir(target, link) } else { symlink_file(target, link) }
}

/// Folders in the user's profile are closed to others already.
pub fn make_private(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn keep_to_owner(_: &File) {}

pub fn is_piped_input(_: &Path) -> bool {
    false
}

/// The loader is told to look beside the library instead.
pub const LIBRARY_PATH: Option<&str> = None;

pub fn allows_code(_: &Path) -> bool {
    true
}

/// Whether the process was ended by Ctrl+C or a logout.
pub fn was_imposed(status: ExitStatus) -> bool {
    matches!(status.code().unwrap_or_default() as u32, 0xC000_013A | 0x4001_0004)
}

pub fn file_identity(file: &Metadata) -> [i64; 3] {
    [std::os::windows::fs::MetadataExt::creation_time(file) as i64, 0, 0]
}

/// Completes the sentence "it ...".
pub fn describe_exit(status: ExitStatus) -> String {
    match status.code().unwrap_or_default() as u32 {
        0xC000_0005 => "was ended by a bad memory access".into(),
        0xC000_00FD => "was ended by a stack overflow".into(),
        0xC000_0409 => "aborted".into(),
        code => format!("exited with status {code}"),
    }
}
