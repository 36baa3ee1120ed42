//! The entry point and the messages between Tabshell and a plugin. It knows nothing of egui.
//!
//! The wire format is stable, and `docs/protocol.md` describes it. These Rust types are internal to
//! the shell and the SDK, and gain fields without notice.
//!
//! A plugin exports the function in [`entry`] and gets a byte stream. [`wire`] splits that stream
//! into the messages in [`message`]. The largest messages have modules of their own: [`manifest`],
//! [`input`] and [`frame`].

#![expect(missing_docs, reason = "docs/protocol.md describes the fields")]

pub mod allocator;
pub mod entry;
pub mod frame;
pub mod input;
pub mod lent;
pub mod log;
pub mod manifest;
pub mod message;
pub mod metadata;
mod serde_helpers;
mod shared_types;
pub mod wire;
