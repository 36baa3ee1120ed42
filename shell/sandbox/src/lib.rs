//! Restricts a process to the files, network access and resources that a policy lists.
//!
//! Two processes take part. The child calls [`confine`] with a [`Sandbox`] before it runs any
//! untrusted code. Its parent calls [`monitor`] with the same policy, and that call lasts as long
//! as the child does. [`Enforcement`] says how much this system can enforce. The crate does not
//! know what a plugin is.
//!
//! On Linux the sandbox has three layers:
//!
//! - A private root, in which only the granted paths exist. It needs user namespaces.
//! - Landlock, which refuses access to all other files.
//! - A seccomp allow-list, which refuses all other system calls.
//!
//! The last two are safe without the first. Some calls are safe only for certain files, such as
//! `chmod`. The kernel passes those to the parent, which checks them and makes them itself.

mod enforcement;
mod event;
mod limits;
mod policy;
mod resource;

#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")
))]
#[path = "linux/mod.rs"]
mod system;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")
)))]
#[path = "unsupported.rs"]
mod system;

pub use enforcement::Enforcement;
pub use event::{Attempt, Event};
pub use limits::Limits;
pub use policy::{FileAccess, Grant, Sandbox, TrackedFile};
pub use resource::Resource;
pub use system::{IS_SUPPORTED, check_private_root, close_inherited, confine, monitor};
