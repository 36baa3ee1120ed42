//! Converts between egui's types and those of the plugin protocol.
//!
//! Most conversions come in pairs, `x_to_wire` and `x_from_wire`. The plugin uses one and the shell
//! the other, and both are in the same module. [`Viewport`], [`RepeatDetector`] and
//! `MemoryPersistence` hold the state that a tab needs between frames.
//!
//! egui's structs and enums are destructured with no `..` and no `_` arm. When a new egui adds a
//! field or variant, this crate does not compile until it is forwarded or marked unsupported.
//! `docs/egui.md` lists both kinds.

#[cfg(feature = "egui-0-38")]
extern crate egui_0_38 as egui;

mod actions;
mod events;
mod geometry;
mod images;
mod input;
mod logging;
#[cfg(feature = "memory")]
mod memory;
mod names;
mod nodes;
mod output;
mod paint;
mod properties;
mod repeat_detector;
mod viewport;

pub use actions::action_to_wire;
pub use events::{event_from_wire, event_to_wire};
pub use geometry::rect_from_wire;
pub use images::{image_from_wire, image_to_wire};
pub use input::{raw_input, window_to_wire};
#[cfg(feature = "memory")]
pub use memory::MemoryPersistence;
pub use nodes::node_from_wire;
pub use output::{cursor_from_wire, ime_from_wire, platform_output_to_wire};
#[cfg(not(feature = "egui-0-38"))]
pub use paint::read_image;
pub use paint::{Blob, paint_to_wire, read_list};
pub use properties::retain_relations;
pub use repeat_detector::RepeatDetector;
pub use viewport::{Viewport, attention_from_wire};
