//! What other threads leave for the user, and how they wake the window. It knows nothing of egui.

mod notices;
mod requests;
mod wake;

pub use notices::{Notice, Notices};
pub use requests::{Desk, DevStatus, DialogKind, PathQuestion, Request};
pub use wake::Wake;
