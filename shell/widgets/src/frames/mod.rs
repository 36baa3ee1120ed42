//! Requests frames from a plugin's tab, and decodes them into egui's meshes and images.
//!
//! A [`LiveTab`] pairs a tab's instance with its [`FrameChannel`], which talks to the helper.
//! `decoder` checks each frame, with `mesh_reader` for its meshes, and `budget` limits the cost of
//! painting it.

mod budget;
mod channel;
mod decoder;
mod live_tab;
mod mesh_reader;

pub use budget::{PaintLoad, PaintTarget};
pub use channel::FrameChannel;
pub(crate) use channel::SLOW_FRAME;
pub use decoder::DecodedFrame;
pub use live_tab::LiveTab;
