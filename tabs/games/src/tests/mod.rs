//! Tests on real files, in a home folder that each test makes for itself.

#[cfg(unix)] // Shell scripts stand in for games.
mod confined;
mod covers;
mod damage;
mod driver;
mod edits;
mod emulators;
mod gamepad;
mod heroic;
mod history;
mod home;
mod host;
mod launchers;
mod merging;
mod migration;
#[cfg(unix)] // Shell scripts stand in for games.
mod play;
mod playable;
mod rescans;
mod search;
mod services;
mod steam;
mod steam_files;
mod steam_library;
mod storage;
mod tab;
mod windows;
