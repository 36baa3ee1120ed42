//! Confinement: Landlock for files, and seccomp for everything else.

#![expect(unsafe_code, reason = "these system calls have no safe interface")]

mod attempts;
mod seccomp;

pub use attempts::watch_attempts;

use crate::{Enforcement, Sandbox};
use landlock::{
    ABI, Access as _, AccessFs, Ruleset, RulesetAttr as _, RulesetCreatedAttr as _, RulesetStatus,
    Scope, path_beneath_rules,
};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities, set_no_new_privs};
use std::{fs::File, io};

/// Rights that the running kernel lacks are left out, and the filter stands in for them.
const NEWEST_ABI: ABI = ABI::V6;

pub(super) fn enforcement() -> Enforcement {
    const ASK_VERSION: u32 = 1;
    let action = libc::SECCOMP_RET_ERRNO;
    // SAFETY: both only ask, and the one pointer outlives its call.
    let (landlock, seccomp) = unsafe {
        (
            libc::syscall(
                libc::SYS_landlock_create_ruleset,
                std::ptr::null::<u8>(),
                0usize,
                ASK_VERSION,
            ),
            libc::syscall(libc::SYS_seccomp, libc::SECCOMP_GET_ACTION_AVAIL, 0, &raw const action),
        )
    };
    Enforcement {
        landlock: landlock.max(0) as u32,
        seccomp: seccomp == 0 && seccomp::architecture().is_some(),
    }
}

/// Closes what the shell itself had inherited. Call it before this process opens anything.
pub fn close_inherited() {
    let open = std::fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    let numbers: Vec<i32> =
        open.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
    for number in numbers.into_iter().filter(|number| *number > 2) {
        // SAFETY: nothing in this process owns it.
        unsafe { libc::close(number) };
    }
}

/// Confines this process for good, as far as the system can. It must have one thread so far.
pub fn confine(sandbox: &Sandbox, shell: &File) -> io::Result<()> {
    let here = Enforcement::here();
    set_no_new_privs(true)?;
    // Only root has any.
    let none = CapabilitySet::empty();
    set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
    if here.landlock > 0
        && confine_files(sandbox).map_err(io::Error::other)? == RulesetStatus::NotEnforced
    {
        return Err(io::Error::other("Landlock did not take effect"));
    }
    if !here.seccomp {
        return Ok(());
    }
    let (mut refused, declarable) =
        (seccomp::always_refused(here.landlock)?, seccomp::declarable(sandbox.network)?);
    // Where the shell cannot be told, they are refused all the same.
    if !sandbox.explains || attempts::report_to(shell, declarable.clone()).is_err() {
        refused.extend(declarable);
    }
    seccomp::refuse(refused)
}

fn confine_files(sandbox: &Sandbox) -> Result<RulesetStatus, landlock::RulesetError> {
    use AccessFs::{
        MakeDir, MakeReg, ReadDir, ReadFile, Refer, RemoveDir, RemoveFile, Truncate, WriteFile,
    };
    let read = ReadFile | ReadDir;
    // No links, pipes or sockets: programs that look into the plugin's folders would follow them.
    let write = read | WriteFile | Truncate | MakeReg | MakeDir | RemoveFile | RemoveDir | Refer;
    let status = Ruleset::default()
        .handle_access(AccessFs::from_all(NEWEST_ABI))?
        .scope(Scope::from_all(NEWEST_ABI))?
        .create()?
        .add_rules(path_beneath_rules(["/proc/self", "/proc/self/exe"], read))?
        .add_rules(path_beneath_rules(&sandbox.read, read))?
        .add_rules(path_beneath_rules(&sandbox.write, write))?
        .restrict_self()?;
    Ok(status.ruleset)
}
