//! The entry point and the messages between Tabshell and a plugin. It knows nothing of egui.
//!
//! The wire format, described in `docs/protocol.md`, is the promise. These Rust types are internal
//! to the shell and the SDK, and gain fields without notice.

#![expect(missing_docs, reason = "the fields are the wire's, which docs/protocol.md describes")]

pub mod entry;
pub mod frame;
pub mod input;
pub mod manifest;
pub mod message;
pub mod wire;

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
