mod channel;
mod executable;
mod processes;
mod signals;

pub use channel::*;
pub use executable::Executable;
pub use processes::*;
pub use signals::end_gently_on_exit;
pub(super) use signals::heed_termination;
pub use std::os::unix::fs::symlink;

use std::{
    fs::{File, Metadata},
    io,
    os::{
        fd::AsFd as _,
        unix::{
            fs::{MetadataExt as _, PermissionsExt as _},
            process::ExitStatusExt as _,
        },
    },
    path::{Path, PathBuf},
    process::{Child, ExitStatus},
};

/// Call it first in the shell.
pub fn join_terminal() {}

/// Says why the app cannot go on.
pub fn report_failure(message: &str) {
    crate::text::eprint(format_args!("tabshell: {message}"));
}

/// The folders for configuration, data and the cache.
pub fn own_folders() -> Option<[PathBuf; 3]> {
    let project = directories::ProjectDirs::from("", "", "tabshell")?;
    Some([project.config_dir(), project.data_dir(), project.cache_dir()].map(Into::into))
}

/// Does something to a file, for which no other process is ever in the way here.
pub fn with_retries<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    attempt()
}

/// The error completes the sentence "it ...".
///
/// # Safety
/// It runs the library's initialisers.
#[expect(unsafe_code, reason = "this is the loader")]
pub unsafe fn load_library(path: &Path) -> Result<libloading::Library, String> {
    // SAFETY: the caller's promise.
    unsafe { libloading::Library::new(path) }.map_err(|error| {
        let detail =
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
        format!(
            "needs a system library that is missing or too old ({detail}); install that library"
        )
    })
}

/// Call it first in a helper.
pub fn become_helper(parent: u32) -> io::Result<()> {
    end_with_parent(parent)?;
    signals::leave_time_for_shutdown();
    // Started through a descriptor, it would be listed under that number.
    #[cfg(target_os = "linux")]
    rustix::thread::set_name(c"tabshell")?;
    Ok(())
}

/// Takes standard input and output for the protocol, so that a plugin's prints go to its log.
/// Programs that the plugin starts inherit neither.
pub fn take_channel() -> io::Result<(File, File)> {
    let input = io::stdin().as_fd().try_clone_to_owned()?;
    let output = io::stdout().as_fd().try_clone_to_owned()?;
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok((input.into(), output.into()))
}

/// Ends this helper when the shell ends, even if the plugin is stuck or the shell was killed.
fn end_with_parent(parent: u32) -> io::Result<()> {
    let end_if_orphaned = move || {
        if std::os::unix::process::parent_id() != parent {
            std::process::exit(1);
        }
    };
    // Linux sends the signal when the thread that started us ends, so the shell keeps that thread.
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
    #[cfg(not(target_os = "linux"))]
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(std::time::Duration::from_secs(2));
            end_if_orphaned();
        }
    });
    end_if_orphaned();
    Ok(())
}

/// The copy has no name, so nothing is left behind however the helper ends.
#[cfg(target_os = "linux")]
pub fn private_copy(library: &Path) -> io::Result<super::PrivateCopy> {
    use std::os::fd::AsRawFd as _;
    let mut copy = File::from(rustix::fs::memfd_create("plugin", rustix::fs::MemfdFlags::CLOEXEC)?);
    io::copy(&mut File::open(library)?, &mut copy)?;
    // A debugger opens this name too, and to it `self` would be the debugger.
    let path = format!("/proc/{}/fd/{}", std::process::id(), copy.as_raw_fd()).into();
    Ok(super::PrivateCopy { path, _owner: Box::new(copy) })
}

/// Waits for a process to end, and leaves it to be reaped.
pub struct Exit(rustix::process::Pid);

impl Exit {
    pub fn of(child: &Child) -> Self {
        Self(rustix::process::Pid::from_child(child))
    }

    pub fn wait(self) {
        use rustix::process::{WaitId, WaitIdOptions, waitid};
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        // The only other error is that it has been reaped.
        let _ = rustix::io::retry_on_intr(|| waitid(WaitId::Pid(self.0), options));
    }
}

/// Closes a file to other users, where its file system can.
pub fn keep_to_owner(file: &File) {
    let _ = file.set_permissions(std::fs::Permissions::from_mode(0o600));
}

/// Closes a folder to other users.
pub fn make_private(folder: &Path) -> io::Result<()> {
    std::fs::set_permissions(folder, std::fs::Permissions::from_mode(0o700))
}

/// Whether it is such as a shell's `<(command)` gives.
pub fn is_piped_input(path: &Path) -> bool {
    let is_readable = |end: Metadata| end.mode() & 0o600 == 0o400;
    (path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd"))
        && path.symlink_metadata().is_ok_and(is_readable)
}

/// Where the loader looks first for the libraries that a library links to.
pub const LIBRARY_PATH: Option<&str> =
    Some(if cfg!(target_os = "macos") { "DYLD_LIBRARY_PATH" } else { "LD_LIBRARY_PATH" });

/// Whether libraries in the folder can be loaded.
pub fn allows_code(folder: &Path) -> bool {
    #[cfg(target_os = "linux")]
    let forbids =
        |system: rustix::fs::StatVfs| system.f_flag.contains(rustix::fs::StatVfsMountFlags::NOEXEC);
    #[cfg(not(target_os = "linux"))]
    let forbids = |_| false;
    !rustix::fs::statvfs(folder).is_ok_and(forbids)
}

/// Whether the user or the system ended the process.
pub fn was_imposed(status: ExitStatus) -> bool {
    matches!(status.signal(), Some(libc::SIGKILL | libc::SIGTERM | libc::SIGINT | libc::SIGHUP))
}

/// Differs between two builds even where a tool kept the length and the modification time.
pub fn file_identity(file: &Metadata) -> [i64; 3] {
    [file.ino() as i64, file.ctime(), file.ctime_nsec()]
}

/// Completes the sentence "it ...".
pub fn describe_exit(status: ExitStatus) -> String {
    let name = match status.signal() {
        None => return format!("exited with status {}", status.code().unwrap_or_default()),
        Some(libc::SIGSEGV) => "SIGSEGV (a bad memory access or a stack overflow)",
        Some(libc::SIGABRT) => "SIGABRT (it aborted)",
        Some(libc::SIGBUS) => "SIGBUS (a bad memory access)",
        Some(libc::SIGILL) => "SIGILL (an illegal instruction)",
        Some(libc::SIGFPE) => "SIGFPE (an arithmetic fault)",
        Some(libc::SIGKILL) => "SIGKILL (it was killed, perhaps for lack of memory)",
        Some(libc::SIGTERM) => "SIGTERM (it was told to end)",
        Some(other) => return format!("was ended by signal {other}"),
    };
    format!("was ended by signal {name}")
}
