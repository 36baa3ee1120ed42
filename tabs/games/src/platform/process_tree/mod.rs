//! Follows and stops the processes of a running game.
//!
//! Linux shows enough of each process to tell a game from the apps that it opened. Other systems
//! follow less, and `portable` says what.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod portable;
#[cfg(target_os = "linux")]
mod process;
#[cfg(target_os = "linux")]
mod rules;

#[cfg(target_os = "linux")]
pub use linux::ProcessTree;
#[cfg(not(target_os = "linux"))]
pub use portable::ProcessTree;

use std::path::PathBuf;

/// What helps to recognise a game's own programs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GameHints {
    pub title: String,
    pub folder: Option<PathBuf>,
}

/// A sign by which the processes of a launcher's game can be found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProcessMark {
    /// Steam's id of the game or shortcut.
    SteamApp(u32),
    /// An entry of the environment, as `NAME=value`.
    Variable(String),
    /// The program is in [`GameHints::folder`].
    InGameFolder,
}

/// How a game is told to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopSignal {
    /// The game may save first, or refuse.
    Ask,
    Force,
}
