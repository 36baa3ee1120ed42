//! Stands in for the sandbox on systems that have none. Nothing is restricted.

use crate::{Enforcement, Event, Sandbox};
use std::{fs::File, io};

/// Whether this build has a sandbox at all.
pub const IS_SUPPORTED: bool = false;

pub(crate) fn enforcement() -> Enforcement {
    Enforcement { landlock: 0, seccomp: false }
}

/// Always fails.
pub fn check_private_root() -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Does nothing.
pub fn close_inherited() {}

/// Does nothing.
pub fn confine(_: &Sandbox, _parent: &File) -> io::Result<()> {
    Ok(())
}

/// Returns at once.
pub fn monitor<Channel>(_: &Sandbox, _pid: u32, _: Channel, _: impl FnMut(Event)) {}
