#![expect(unsafe_code, reason = "the loader's calls into Windows")]

use std::{
    fs::{File, Metadata},
    io::{self, Write as _},
    os::windows::io::{AsHandle as _, AsRawHandle as _, IntoRawHandle as _, RawHandle},
    path::{Path, PathBuf},
    process::{ChildStdin, ChildStdout, ExitStatus},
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
pub fn end_with_parent(parent: u32) -> io::Result<()> {
    std::thread::spawn(move || {
        // SAFETY: plain numbers go in, and a null handle only makes the wait return at once.
        unsafe { WaitForSingleObject(OpenProcess(SYNCHRONIZE, 0, parent), u32::MAX) };
        std::process::exit(1);
    });
    Ok(())
}

pub fn keep_frame_buffers() {}

pub fn helper_executable(executable: &Path) -> PathBuf {
    executable.into()
}

pub fn prepare_pipes(_: &ChildStdin, _: &ChildStdout) -> io::Result<()> {
    Ok(())
}

/// A pipe here cannot be written without the risk of waiting, so a thread does all the writing.
pub fn write_now(_: &ChildStdin, _: &[u8]) -> io::Result<usize> {
    Ok(0)
}

pub fn write_waiting(mut pipe: &ChildStdin, bytes: &[u8]) -> io::Result<()> {
    pipe.write_all(bytes)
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
