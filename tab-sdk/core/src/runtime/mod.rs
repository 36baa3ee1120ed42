//! Runs a plugin inside its helper process.
//!
//! `entry` receives the byte stream from the helper and starts `server`, which reads the shell's
//! messages and passes them to `tabs`, `services` and `imports`. Those modules look parts up in
//! `loaded_plugin`, and send messages through `channel`. A process runs one plugin, so each module
//! keeps its state in a static.
//!
//! The main thread creates and draws tabs, and another thread delivers events in order. `inbox`
//! decides which thread reads a message and which serves a call. Every call gets a thread, so plugin
//! A may call plugin B while B calls A.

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
