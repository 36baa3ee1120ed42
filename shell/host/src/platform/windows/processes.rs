//! Information about processes and the system.

use super::ffi::{checked, owned};
use std::{
    os::windows::io::{AsRawHandle as _, OwnedHandle, RawHandle},
    process::{Child, ExitStatus},
    time::Duration,
};
use windows_sys::Win32::{
    Foundation::{
        DBG_TERMINATE_PROCESS, FILETIME, STATUS_ACCESS_VIOLATION, STATUS_CONTROL_C_EXIT,
        STATUS_ILLEGAL_INSTRUCTION, STATUS_INTEGER_DIVIDE_BY_ZERO, STATUS_STACK_BUFFER_OVERRUN,
        STATUS_STACK_OVERFLOW,
    },
    System::{
        Diagnostics::Debug::IsDebuggerPresent,
        ProcessStatus::{GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS},
        SystemInformation::{GetVersionExW, OSVERSIONINFOW},
        Threading::{
            GetProcessTimes, INFINITE, OpenProcess, PROCESS_QUERY_LIMITED_INFORMATION,
            WaitForSingleObject,
        },
    },
};

/// Waits for a process to end. Its `Child` must outlive the wait.
pub struct ExitWaiter(RawHandle);

impl ExitWaiter {
    pub fn of(child: &Child) -> Self {
        Self(child.as_raw_handle())
    }

    pub fn wait(self) {
        // SAFETY: the `Child` keeps the handle open.
        unsafe { WaitForSingleObject(self.0, INFINITE) };
    }
}

/// Whether the process was ended by Ctrl+C or a logout.
pub fn was_ended_externally(status: ExitStatus) -> bool {
    matches!(status.code(), Some(STATUS_CONTROL_C_EXIT | DBG_TERMINATE_PROCESS))
}

/// Describes how a process ended, as a phrase that completes the sentence "it ...".
pub fn describe_exit(status: ExitStatus) -> String {
    let code = status.code().unwrap_or_default();
    let cause = match code {
        0.. => return format!("exited with status {code}"),
        STATUS_ACCESS_VIOLATION => " (a bad memory access)",
        STATUS_STACK_OVERFLOW => " (a stack overflow)",
        STATUS_STACK_BUFFER_OVERRUN => " (it aborted)",
        STATUS_ILLEGAL_INSTRUCTION => " (an illegal instruction)",
        STATUS_INTEGER_DIVIDE_BY_ZERO => " (a division by zero)",
        STATUS_CONTROL_C_EXIT => " (it was told to end)",
        _ => "",
    };
    format!("was ended by exception {code:#X}{cause}")
}

fn open(pid: u32) -> Option<OwnedHandle> {
    // SAFETY: it takes plain numbers, and returns a new handle or null.
    unsafe { owned(OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, 0, pid)) }.ok()
}

/// The memory that a process uses, in bytes. This is its working set.
pub fn memory_of(pid: u32) -> Option<u64> {
    let process = open(pid)?;
    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: it writes at most `size` bytes.
    checked(unsafe { GetProcessMemoryInfo(process.as_raw_handle(), &mut counters, size) }).ok()?;
    Some(counters.WorkingSetSize as u64)
}

/// The processor time that a process has used.
pub fn processor_time_of(pid: u32) -> Option<Duration> {
    let process = open(pid)?;
    let mut times = [FILETIME::default(); 4];
    let [started, ended, kernel, user] = &mut times;
    // SAFETY: it writes one `FILETIME` to each.
    checked(unsafe { GetProcessTimes(process.as_raw_handle(), started, ended, kernel, user) })
        .ok()?;
    let ticks =
        |time: &FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    Some(Duration::from_nanos(100 * (ticks(kernel) + ticks(user))))
}

/// The version of Windows.
pub fn system_name() -> Option<String> {
    let size = size_of::<OSVERSIONINFOW>() as u32;
    let mut version = OSVERSIONINFOW { dwOSVersionInfoSize: size, ..Default::default() };
    // SAFETY: it writes at most the size that the structure states.
    checked(unsafe { GetVersionExW(&mut version) }).ok()?;
    let OSVERSIONINFOW {
        dwMajorVersion: major, dwMinorVersion: minor, dwBuildNumber: build, ..
    } = version;
    Some(format!("Windows {major}.{minor}.{build}"))
}

/// Whether no debugger is attached to this process.
pub(in crate::platform) fn lacks_debugger() -> bool {
    // SAFETY: it only reads a flag.
    unsafe { IsDebuggerPresent() == 0 }
}
