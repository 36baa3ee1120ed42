//! Runs a plugin inside its helper process.
//!
//! `entry` receives the byte stream from the helper and starts `server`, which reads the shell's
//! messages and passes them to `tabs`, `services` and `imports`. Those modules look parts up in
//! `loaded_plugin`, and send messages through `channel`. A process runs one plugin, so each module
//! keeps its state in a static.
//!
//! The main thread creates and draws tabs. One thread reads messages and never waits for anything
//! else, and another delivers events in order. A thread pool serves calls, so plugin A may call
//! plugin B while B calls A.

mod call_timing;
mod entry;
mod imports;
mod loaded_plugin;
#[cfg(feature = "log")]
mod logger;
mod server;
mod services;
mod shell_fonts;
mod tabs;

pub use entry::run;
pub use shell_fonts::shell_font;
pub use tabs::TabChannel;
