use std::{
    fs::{File, Metadata},
    io::{self, Write as _},
    os::{
        fd::AsFd as _,
        unix::{fs::MetadataExt as _, process::ExitStatusExt as _},
    },
    path::{Path, PathBuf},
    process::{ChildStdin, ChildStdout, ExitStatus},
};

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
pub fn end_with_parent(parent: u32) -> io::Result<()> {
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
    let path = format!("/proc/self/fd/{}", copy.as_raw_fd()).into();
    Ok(super::PrivateCopy { path, _owner: Box::new(copy) })
}

/// Stops glibc from handing a frame's large buffers back to the system, only to fault them in again.
pub fn keep_frame_buffers() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "the allocator has no other interface")]
    // SAFETY: `mallopt` takes plain numbers, and may be called at any time.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 8 << 20);
    }
}

/// What to start as a helper. An upgrade may have replaced the file since this process started.
pub fn helper_executable(executable: &Path) -> PathBuf {
    if cfg!(target_os = "linux") && !executable.exists() {
        "/proc/self/exe".into()
    } else {
        executable.into()
    }
}

pub fn prepare_pipes(to_helper: &ChildStdin, _from_helper: &ChildStdout) -> io::Result<()> {
    // A frame then fits in one write. If the user's quota of pipe memory is spent, it takes several.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_from_helper, 512 << 10);
    Ok(rustix::io::ioctl_fionbio(to_helper, true)?)
}

/// Writes as much as fits without waiting.
pub fn write_now(mut pipe: &ChildStdin, bytes: &[u8]) -> io::Result<usize> {
    match pipe.write(bytes) {
        Err(error)
            if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) =>
        {
            Ok(0)
        }
        written => written,
    }
}

pub fn write_waiting(pipe: &ChildStdin, mut bytes: &[u8]) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};
    while !bytes.is_empty() {
        rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(pipe, PollFlags::OUT)], None))?;
        bytes = &bytes[write_now(pipe, bytes)?..];
    }
    Ok(())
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
