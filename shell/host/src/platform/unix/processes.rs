//! Information about processes and the system. The functions that read `/proc` return `None` on
//! systems that do not have it.

use std::{
    os::unix::process::ExitStatusExt as _,
    process::{Child, ExitStatus},
};

/// Waits for a child process to end without reaping it, so its `Child` can still get the status.
pub struct ExitWaiter(rustix::process::Pid);

impl ExitWaiter {
    pub fn of(child: &Child) -> Self {
        Self(rustix::process::Pid::from_child(child))
    }

    pub fn wait(self) {
        use rustix::process::{WaitId, WaitIdOptions, waitid};
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        // Apart from an interruption, this fails only if the process has already been reaped.
        let _ = rustix::io::retry_on_intr(|| waitid(WaitId::Pid(self.0), options));
    }
}

/// Whether the user or the system ended the process, as opposed to an exit or a crash.
pub fn was_ended_externally(status: ExitStatus) -> bool {
    matches!(status.signal(), Some(libc::SIGKILL | libc::SIGTERM | libc::SIGINT | libc::SIGHUP))
}

/// Describes how a process ended, as a phrase that completes the sentence "it ...".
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

/// The memory that a process uses, in bytes. This is its proportional set size.
pub fn memory_of(pid: u32) -> Option<u64> {
    let rollup = std::fs::read_to_string(format!("/proc/{pid}/smaps_rollup")).ok()?;
    let line = rollup.lines().find_map(|line| line.strip_prefix("Pss:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

/// The processor time that a process has used.
pub fn processor_time_of(pid: u32) -> Option<std::time::Duration> {
    // `/proc` counts in ticks of this length, whatever the kernel's own tick rate is.
    const TICK_MS: u64 = 10;
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    // The process's name is in parentheses and may contain spaces, so count the fields after it.
    let (_, after_name) = stat.rsplit_once(") ")?;
    let user_and_system = after_name.split(' ').skip(11).take(2);
    let ticks: u64 = user_and_system.map(|ticks| ticks.parse::<u64>().ok()).sum::<Option<_>>()?;
    Some(std::time::Duration::from_millis(ticks * TICK_MS))
}

/// The distribution's name and the kernel's version.
pub fn system_name() -> Option<String> {
    let kernel = std::fs::read_to_string("/proc/sys/kernel/osrelease").ok()?;
    let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
    let name = release.lines().find_map(|line| line.strip_prefix("PRETTY_NAME="));
    Some(format!("{}, kernel {}", name.unwrap_or("Linux").trim_matches('"'), kernel.trim()))
}

/// Whether it is certain that no debugger is attached to this process.
pub(in crate::platform) fn lacks_debugger() -> bool {
    let has_no_tracer = |status: String| status.lines().any(|line| line == "TracerPid:\t0");
    std::fs::read_to_string("/proc/self/status").is_ok_and(has_no_tracer)
}
