//! What other threads leave for the user, and how they wake the window. It knows nothing of egui.

mod notification_center;
mod requests;
mod waker;

pub use notification_center::{Notice, NotificationCenter};
pub use requests::{DevStatus, DialogKind, PathPrompt, UiQueue, UiRequest};
pub use waker::UiWaker;
