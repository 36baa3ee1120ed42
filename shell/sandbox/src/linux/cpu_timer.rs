//! A timer that counts another process's processor time, so that it never fires for an idle one.

use std::{
    io,
    os::fd::{AsFd, BorrowedFd, FromRawFd as _, OwnedFd},
    ptr::null_mut,
    time::Duration,
};

/// Becomes readable when it fires. It belongs to the thread that created it.
///
/// Such a timer can only send a signal. The signal goes to this thread alone, which blocks it and
/// reads it from a descriptor. The program's own signal handling is not affected.
pub struct CpuTimer {
    timer: libc::timer_t,
    signals: OwnedFd,
}

impl CpuTimer {
    pub fn new(pid: u32) -> io::Result<Self> {
        let signal = libc::SIGRTMAX();
        // SAFETY: the structs hold only numbers and pointers, so zeroes are valid. Each call gets
        // pointers to live values, and `signalfd` returns a new descriptor.
        unsafe {
            let mut set: libc::sigset_t = std::mem::zeroed();
            libc::sigaddset(&raw mut set, signal);
            libc::pthread_sigmask(libc::SIG_BLOCK, &raw const set, null_mut());
            let signals =
                match libc::signalfd(-1, &raw const set, libc::SFD_CLOEXEC | libc::SFD_NONBLOCK) {
                    -1 => return Err(io::Error::last_os_error()),
                    number => OwnedFd::from_raw_fd(number),
                };

            let mut clock = 0;
            match libc::clock_getcpuclockid(pid.cast_signed(), &raw mut clock) {
                0 => {}
                error => return Err(io::Error::from_raw_os_error(error)),
            }
            let mut event: libc::sigevent = std::mem::zeroed();
            event.sigev_notify = libc::SIGEV_THREAD_ID;
            event.sigev_signo = signal;
            event.sigev_notify_thread_id = rustix::thread::gettid().as_raw_pid();
            let mut timer = null_mut();
            if libc::timer_create(clock, &raw mut event, &raw mut timer) != 0 {
                return Err(io::Error::last_os_error());
            }
            Ok(Self { timer, signals })
        }
    }

    /// Clears the timer, and has it fire once the process has used this much more processor time.
    pub fn start(&self, after: Duration) {
        let _ = rustix::io::read(&self.signals, &mut [0; size_of::<libc::signalfd_siginfo>()]);
        let time = libc::itimerspec {
            it_interval: libc::timespec { tv_sec: 0, tv_nsec: 0 },
            it_value: libc::timespec {
                tv_sec: after.as_secs().cast_signed(),
                tv_nsec: after.subsec_nanos().into(),
            },
        };
        // SAFETY: the timer exists until it is dropped. This fails only if the process has ended.
        unsafe { libc::timer_settime(self.timer, 0, &raw const time, null_mut()) };
    }
}

impl AsFd for CpuTimer {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.signals.as_fd()
    }
}

impl Drop for CpuTimer {
    fn drop(&mut self) {
        // SAFETY: the timer exists, and is not used again.
        unsafe { libc::timer_delete(self.timer) };
    }
}
