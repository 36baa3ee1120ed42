//! The paths of an index's files, and the limits on their sizes.

use crate::hash::Sha256;

pub const INDEX: &str = "index.json";
pub const INDEX_SIGNATURE: &str = "index.json.sig";
/// The signature of the next `index.json`. It exists only while a change is being published.
pub const PENDING_SIGNATURE: &str = "index.json.new.sig";

pub const MAX_INDEX_BYTES: u64 = 64 << 20;
pub const MAX_KEY_SET_BYTES: u64 = 256 << 10;
pub const MAX_SIGNATURE_BYTES: u64 = 8 << 10;
pub const MAX_PACKAGE_BYTES: u64 = 2 << 30;
/// How often the keys may change. It bounds the requests that one refresh can make.
pub const MAX_KEY_SETS: u64 = 1000;

pub fn key_set(serial: u64) -> String {
    format!("keys/{serial}.json")
}

pub fn package(hash: Sha256) -> String {
    format!("packages/{hash}.tabshell")
}

/// An icon or a README.
pub fn attachment(hash: Sha256) -> String {
    format!("files/{hash}")
}

pub fn signature(file: &str) -> String {
    format!("{file}.sig")
}
