//! Tests on real files, in a home folder that each test makes for itself.

mod damage;
mod edits;
mod home;
mod launchers;
mod merging;
#[cfg(unix)]
mod play;
mod search;
mod steam;
mod storage;
