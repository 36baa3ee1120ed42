//! Restricts a process to the files and network access that a policy lists.
//!
//! A process calls [`confine`] on itself with a [`Sandbox`], before it runs any untrusted code.
//! [`Enforcement`] says how much of that this system can enforce. The crate does not know what a
//! plugin is.

#![expect(missing_docs, reason = "the crate is internal, and only its types are documented")]

mod limits;
#[cfg(target_os = "linux")]
mod linux;
mod policy;

pub use limits::Limits;
#[cfg(target_os = "linux")]
pub use linux::{close_inherited, confine, watch_attempts};
pub use policy::*;
