//! Tells the shell what a confined plugin tries, so that its author can be told what to declare.
//!
//! The kernel holds each such call until the shell has looked at it. The shell decides nothing:
//! a file goes on to Landlock, and anything else is refused.

use super::seccomp::{self, MKDIR, OPEN, Rules};
use crate::Attempt;
use rustix::{
    event::{PollFd, PollFlags, poll},
    net::{
        RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
        SendAncillaryMessage, SendFlags, recvmsg, sendmsg,
    },
};
use seccompiler::SeccompAction;
use std::{
    ffi::{CStr, OsStr},
    fs::{self, File},
    io::{self, IoSlice, IoSliceMut},
    mem::MaybeUninit,
    os::{
        fd::{AsFd as _, AsRawFd as _, FromRawFd as _, OwnedFd},
        unix::{ffi::OsStrExt as _, fs::FileExt as _},
    },
    path::PathBuf,
};

/// In the helper: has `refused`, and the opening of files, reported to the other end of `shell`.
pub(super) fn report_to(shell: &File, mut refused: Rules) -> io::Result<()> {
    // A kernel with Landlock is new enough to let a held call go on.
    if crate::Enforcement::here().landlock == 0 {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let files = [libc::SYS_openat, libc::SYS_mkdirat].into_iter().chain(OPEN).chain(MKDIR);
    refused.extend(files.map(|call| (call, Vec::new())));
    // `seccompiler` has no such action, so another stands in for it.
    let mut program = seccomp::compile(refused, SeccompAction::Trace(0))?;
    for step in &mut program {
        if (u32::from(step.code), step.k) == (libc::BPF_RET | libc::BPF_K, libc::SECCOMP_RET_TRACE)
        {
            step.k = libc::SECCOMP_RET_USER_NOTIF;
        }
    }
    let program =
        libc::sock_fprog { len: program.len() as u16, filter: program.as_mut_ptr().cast() };
    let (mode, flags) = (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER);
    // SAFETY: the kernel copies the program, and what it returns is a descriptor of our own.
    let listener = unsafe {
        match libc::syscall(libc::SYS_seccomp, mode, flags, &raw const program) {
            -1 => return Err(io::Error::last_os_error()),
            number => OwnedFd::from_raw_fd(number as i32),
        }
    };
    let (mut space, sent) =
        ([MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))], [listener.as_fd()]);
    let mut control = SendAncillaryBuffer::new(&mut space);
    control.push(SendAncillaryMessage::ScmRights(&sent));
    // The plugin must never hold the listener, or it could allow its own calls.
    sendmsg(shell, &[IoSlice::new(&[0])], &mut control, SendFlags::empty())?;
    Ok(())
}

/// In the shell: tells `heard` of each attempt, on a thread that ends with the helper.
pub fn watch_attempts(
    helper: &std::os::unix::net::UnixStream,
    mut heard: impl FnMut(Attempt) + Send + 'static,
) {
    let Ok(stream) = helper.try_clone() else { return };
    std::thread::spawn(move || {
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
        let mut control = RecvAncillaryBuffer::new(&mut space);
        let _ = recvmsg(
            stream,
            &mut [IoSliceMut::new(&mut [0])],
            &mut control,
            RecvFlags::CMSG_CLOEXEC,
        );
        if let Some(RecvAncillaryMessage::ScmRights(mut received)) = control.drain().next()
            && let Some(listener) = received.next()
        {
            while is_waiting(&listener) {
                answer(&listener, &mut heard);
            }
        }
    });
}

/// `false` once the helper has ended.
fn is_waiting(listener: &OwnedFd) -> bool {
    let mut watched = [PollFd::new(listener, PollFlags::IN)];
    rustix::io::retry_on_intr(|| poll(&mut watched, None)).is_ok()
        && watched[0].revents() == PollFlags::IN
}

fn answer(listener: &OwnedFd, heard: &mut impl FnMut(Attempt)) {
    // SAFETY: zeroes are what the kernel asks for, and it fills in no more than this struct.
    let held = unsafe {
        let mut held: libc::seccomp_notif = std::mem::zeroed();
        // It fails if a signal has cut the call short.
        if libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_RECV, &raw mut held) != 0 {
            return;
        }
        held
    };
    let ([a, b, c, ..], call) = (held.data.args, libc::c_long::from(held.data.nr));
    let here = libc::AT_FDCWD as u64;
    let file = match call {
        libc::SYS_openat => Some((a, b, c as i32)),
        libc::SYS_mkdirat => Some((a, b, libc::O_CREAT)),
        _ if Some(call) == OPEN => Some((here, a, b as i32)),
        _ if Some(call) == MKDIR => Some((here, a, libc::O_CREAT)),
        _ => None,
    };
    let attempt = match file {
        Some((_, _, flags)) if flags & libc::O_PATH != 0 => None,
        Some((folder, name, flags)) => {
            let write = flags & (libc::O_WRONLY | libc::O_RDWR | libc::O_CREAT) != 0;
            let is_folder = call == libc::SYS_mkdirat || Some(call) == MKDIR;
            let attempt = |path| {
                if is_folder { Attempt::NewFolder(path) } else { Attempt::File { path, write } }
            };
            path_in(held.pid, folder as i32, name).map(attempt)
        }
        None if call != libc::SYS_socket => Some(Attempt::Program),
        None if [libc::AF_INET, libc::AF_INET6].contains(&(a as i32)) => Some(Attempt::Network),
        None => (a as i32 == libc::AF_UNIX).then_some(Attempt::OtherSocket),
    };
    if let Some(attempt) = attempt {
        heard(attempt);
    }
    let (error, flags) = match file {
        Some(_) => (0, libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32),
        None => (-libc::EPERM, 0),
    };
    let reply = libc::seccomp_notif_resp { id: held.id, val: 0, error, flags };
    // SAFETY: the kernel only reads the reply.
    unsafe { libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &raw const reply) };
}

/// The path whose name lies at `address` in that thread's memory.
fn path_in(thread: u32, folder: i32, address: u64) -> Option<PathBuf> {
    let mut bytes = [0; libc::PATH_MAX as usize];
    File::open(format!("/proc/{thread}/mem")).ok()?.read_at(&mut bytes, address).ok()?;
    let name = OsStr::from_bytes(CStr::from_bytes_until_nul(&bytes).ok()?.to_bytes());
    let base = if folder == libc::AT_FDCWD { "cwd".into() } else { format!("fd/{folder}") };
    Some(fs::read_link(format!("/proc/{thread}/{base}")).unwrap_or_default().join(name))
}
