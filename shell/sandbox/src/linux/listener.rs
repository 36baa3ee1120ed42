//! The seccomp listener, through which the kernel passes the child's calls to the parent.

use libc::{c_long, seccomp_notif, seccomp_notif_addfd, seccomp_notif_resp};
use rustix::{
    io::Errno,
    net::{
        RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
        SendAncillaryMessage, SendFlags, recvmsg, sendmsg,
    },
};
use std::{
    fs::File,
    io::{self, IoSlice, IoSliceMut},
    mem::MaybeUninit,
    os::fd::{AsFd, AsRawFd as _, BorrowedFd, OwnedFd},
};

/// A system call that waits for an answer.
pub struct Call {
    id: u64,
    pub number: c_long,
    pub arguments: [u64; 6],
}

/// How a waiting call ends.
pub enum Answer {
    /// The kernel runs the call. The child can change a path after the parent has read it, so this
    /// must never be the result of checking one. Landlock checks the path that is really used.
    Continue,
    /// The parent has made the call, and it succeeded.
    Done,
    Error(Errno),
    /// The call returns a copy of this descriptor.
    Descriptor {
        file: OwnedFd,
        closes_on_exec: bool,
    },
}

/// In the child: sends the listener to the parent, or one byte alone if there is none. This also
/// closes the listener, with which untrusted code could answer its own calls.
pub fn send(parent: &File, listener: Option<OwnedFd>) -> io::Result<()> {
    let descriptors = Vec::from_iter(listener.iter().map(AsFd::as_fd));
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
    let mut control = SendAncillaryBuffer::new(&mut space);
    if !descriptors.is_empty() {
        control.push(SendAncillaryMessage::ScmRights(&descriptors));
    }
    sendmsg(parent, &[IoSlice::new(&[0])], &mut control, SendFlags::empty())?;
    Ok(())
}

/// The parent's end of the child's filter.
pub struct Listener(OwnedFd);

impl Listener {
    /// Waits for the child's call to [`send`], or for its exit.
    pub fn receive(child: BorrowedFd) -> Option<Self> {
        /// `SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP` makes a request switch straight to the parent.
        const SYNC_WAKE_UP: u64 = 1;
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
        let mut control = RecvAncillaryBuffer::new(&mut space);
        rustix::io::retry_on_intr(|| {
            recvmsg(child, &mut [IoSliceMut::new(&mut [0])], &mut control, RecvFlags::CMSG_CLOEXEC)
        })
        .ok()?;
        let Some(RecvAncillaryMessage::ScmRights(mut received)) = control.drain().next() else {
            return None;
        };
        let listener = received.next()?;
        // SAFETY: the argument is a number. Kernels before 6.6 refuse it, and are only slower.
        unsafe {
            libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SET_FLAGS, SYNC_WAKE_UP)
        };
        Some(Self(listener))
    }

    /// Takes the waiting call. Returns `None` if a signal has interrupted it meanwhile.
    pub fn next_call(&self) -> Option<Call> {
        // SAFETY: the struct holds only numbers, and the kernel requires it to be zeroed.
        let mut call: seccomp_notif = unsafe { std::mem::zeroed() };
        self.request(libc::SECCOMP_IOCTL_NOTIF_RECV, &mut call).ok()?;
        Some(Call { id: call.id, number: call.data.nr.into(), arguments: call.data.args })
    }

    pub fn answer(&self, call: &Call, answer: Answer) {
        let mut response = seccomp_notif_resp { id: call.id, val: 0, error: 0, flags: 0 };
        match answer {
            Answer::Continue => response.flags = libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32,
            Answer::Done => {}
            Answer::Error(error) => response.error = -error.raw_os_error(),
            Answer::Descriptor { file, closes_on_exec } => {
                let mut copy = seccomp_notif_addfd {
                    id: call.id,
                    // This answers in the same step, so that a signal cannot leak the descriptor.
                    flags: libc::SECCOMP_ADDFD_FLAG_SEND as u32,
                    srcfd: file.as_raw_fd().cast_unsigned(),
                    newfd: 0,
                    newfd_flags: if closes_on_exec { libc::O_CLOEXEC as u32 } else { 0 },
                };
                if self.request(libc::SECCOMP_IOCTL_NOTIF_ADDFD, &mut copy).is_ok() {
                    return;
                }
                // Linux 5.13 lacks that flag.
                copy.flags = 0;
                match self.request(libc::SECCOMP_IOCTL_NOTIF_ADDFD, &mut copy) {
                    Ok(number) => response.val = number.into(),
                    Err(error) => response.error = -error.raw_os_error(),
                }
            }
        }
        // This fails only if the call is no longer waiting.
        let _ = self.request(libc::SECCOMP_IOCTL_NOTIF_SEND, &mut response);
    }

    fn request<T>(&self, request: libc::Ioctl, argument: &mut T) -> Result<i32, Errno> {
        rustix::io::retry_on_intr(|| {
            // SAFETY: each caller passes the struct that belongs to its request.
            match unsafe { libc::ioctl(self.0.as_raw_fd(), request, &raw mut *argument) } {
                -1 => Err(Errno::from_io_error(&io::Error::last_os_error()).unwrap_or(Errno::IO)),
                result => Ok(result),
            }
        })
    }
}

impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
