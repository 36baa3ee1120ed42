//! The life of helper processes. A helper knows nothing of the container, or of other helpers.

mod helper;
mod lifecycle;
mod outbox;
mod output_log;
mod reader;
mod spawn;
mod tabs;

pub use helper::Helper;
pub use lifecycle::{ExitInfo, Hello};
pub use spawn::{SpawnOptions, Supervisor};
pub use tabs::FrameReceiver;
