//! Lines for a plugin's log.
//!
//! They go to standard error, so that they stay in order with whatever else the plugin prints. Each
//! starts with a syslog priority such as `<4>`, from which the shell takes its level.

use std::{fmt::Display, io::Write as _};

/// The syslog priorities that the SDK uses.
#[derive(Clone, Copy)]
pub enum Priority {
    Error = 3,
    Warning = 4,
    Info = 6,
    Debug = 7,
}

/// Writes each line of `message` to the plugin's log.
pub fn write(priority: Priority, message: impl Display) {
    let priority = priority as u8;
    let message = message.to_string();
    let lines: String = message.lines().map(|line| format!("<{priority}>{line}\n")).collect();
    // Writing fails if the shell has exited, and then there is nowhere to report the error.
    let _ = std::io::stderr().write_all(lines.as_bytes());
}
