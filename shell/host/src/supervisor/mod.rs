//! Starts helper processes, exchanges messages with them, and reports how they exit.
//!
//! The [`Supervisor`] starts each process and returns a [`Helper`], the handle through which the
//! rest of the host uses it. Each helper has three threads in the host: one waits for the process
//! to exit (`spawn`), one reads its messages (`reader`), and one logs its stderr (`output_log`).
//! Messages to it go through `outbox`, and `lifecycle` tracks its phase.
//!
//! This module knows nothing about the container, and a helper knows nothing about other helpers.

mod exit;
mod helper;
mod lifecycle;
mod outbox;
mod output_log;
mod piped;
mod reader;
mod spawn;
mod tabs;

pub use exit::{ExitInfo, KillReason};
pub use helper::Helper;
pub use lifecycle::Hello;
pub use piped::{PipedHelper, Pipes};
pub use spawn::{SpawnOptions, Supervisor};
pub use tabs::FrameReceiver;
