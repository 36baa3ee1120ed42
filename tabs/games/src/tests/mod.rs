//! Tests on real files, each in its own temporary home folder.
//!
//! `temp_home`, `steam_files`, `host`, `driver` and `wait` are fixtures. The other modules hold the
//! tests.

#[cfg(unix)] // Bottles runs only on Linux.
mod bottles;
#[cfg(unix)] // Shell scripts stand in for games.
mod consent;
#[cfg(unix)] // The commands hold Unix paths.
mod copies;
mod covers;
mod damage;
mod driver;
mod edits;
mod emulators;
mod gamepad;
mod heroic;
mod history;
mod host;
mod launchers;
mod merging;
mod migration;
mod organising;
#[cfg(unix)] // Shell scripts stand in for games.
mod play;
mod playable;
mod recent;
mod refresh;
mod rescans;
#[cfg(unix)] // The playlists hold Unix paths.
mod retroarch;
#[cfg(target_os = "linux")] // Only Linux shows enough of other processes.
mod running;
mod saved_filters;
mod search;
mod selecting;
mod services;
mod steam;
mod steam_files;
mod steam_library;
mod steam_user_data;
mod storage;
mod tab;
mod temp_home;
#[cfg(unix)] // The commands hold Unix paths.
mod upgrades;
pub(crate) mod wait;
mod windows;
