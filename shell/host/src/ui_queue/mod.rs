//! How background threads communicate with the window, without depending on egui.
//!
//! A thread adds a request to the [`UiQueue`] or a notification to the [`NotificationCenter`].
//! Both use the [`UiWaker`] to request a repaint, and the window reads them in its next frame.

mod activation;
mod notification_center;
mod requests;
mod waker;

pub use activation::UserActivation;
pub use notification_center::{Notice, NoticeOutput, NotificationCenter};
pub use requests::{DevStatus, DialogKind, PathPrompt, UiQueue, UiRequest};
pub use waker::UiWaker;
