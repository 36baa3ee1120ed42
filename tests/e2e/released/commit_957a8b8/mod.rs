//! The stored files, packages and JSON output of the second release.
//!
//! `record.sh`, beside the recordings, shows where each expected value comes from.

mod games;
mod home;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))] // They run the recorded binaries.
mod installed_plugins;
mod interfaces;
mod shell_files;
mod wishlist;
