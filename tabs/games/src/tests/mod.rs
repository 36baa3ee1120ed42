//! Tests on real files, in a home folder that each test makes for itself.

mod damage;
mod edits;
mod home;
mod host;
mod launchers;
mod merging;
#[cfg(unix)]
mod play;
mod search;
mod services;
mod steam;
mod storage;
mod tab;
