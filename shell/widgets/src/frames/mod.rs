//! Requests frames from a plugin's tab, and decodes them into egui's meshes and images.
//!
//! A [`LiveTab`] pairs a tab's instance with its [`FrameChannel`], which talks to the helper.
//! `decoder` checks each frame, and `budget` limits the cost of painting it.

mod budget;
mod channel;
mod decoder;
mod live_tab;

pub use budget::{PaintLoad, PaintTarget};
pub use channel::FrameChannel;
pub use decoder::DecodedFrame;
pub use live_tab::LiveTab;
