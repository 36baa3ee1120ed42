//! The sandbox on Linux.
//!
//! In the child, `confine` opens the `grants`, enters a `private_root`, applies `file_rules`, and
//! installs the `allow_list` as a `bpf` program. In the parent, `monitor` takes calls from the
//! `listener`, has the `broker` answer them, and measures `usage` whenever the `cpu_timer` fires.

#![expect(unsafe_code, reason = "these system calls have no safe interface")]

mod allow_list;
mod bpf;
mod broker;
mod child;
mod cpu_timer;
mod file_rules;
mod filter;
mod grants;
mod listener;
mod monitor;
mod private_root;
mod usage;

pub use monitor::monitor;
pub use private_root::check_private_root;

use crate::{Enforcement, Sandbox};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities, set_no_new_privs};
use std::{fs::File, io};

/// Whether this build has a sandbox at all.
pub const IS_SUPPORTED: bool = true;

pub(crate) fn enforcement() -> Enforcement {
    Enforcement { landlock: file_rules::abi_version(), seccomp: bpf::is_available() }
}

/// Closes every inherited descriptor but the standard three. Call it before opening anything.
pub fn close_inherited() {
    let open = std::fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    let numbers: Vec<i32> =
        open.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
    for number in numbers.into_iter().filter(|number| *number > 2) {
        // SAFETY: nothing in this process owns it.
        unsafe { libc::close(number) };
    }
}

/// Restricts this process permanently, as far as the system can. It must have only one thread.
///
/// `parent` is a Unix socket whose other end the parent passes to [`monitor`].
pub fn confine(sandbox: &Sandbox, parent: &File) -> io::Result<()> {
    let here = Enforcement::here();
    set_no_new_privs(true)?;
    let has_namespaces =
        sandbox.private_root && private_root::enter_namespaces(sandbox.network).is_ok();
    // A descriptor can be mounted only in the namespace where it was opened.
    let grants = grants::open(sandbox);
    let has_private_root = has_namespaces && private_root::enter(&grants, &sandbox.links)?;
    // Root has capabilities, and so does anyone who has just created a user namespace.
    let none = CapabilitySet::empty();
    set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
    if here.landlock > 0 {
        file_rules::apply(&grants)?;
    }
    // In a private root, these descriptors would lead back to the old one.
    if has_private_root {
        drop(grants);
    } else {
        grants::close_except_proc(grants);
    }

    let mut listener = None;
    if here.seccomp {
        listener = bpf::install(&allow_list::filter(sandbox, std::process::id(), here.landlock))?;
    }
    listener::send(parent, listener)
}
