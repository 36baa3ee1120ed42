//! The shell's own parts. Each is built from just what it needs, and none knows the host.

mod dialogs;
mod logger;
mod navigation;
mod notifications;
mod part;
mod pictures;
mod storage;
mod terminal;

pub use dialogs::Dialogs;
pub use logger::Log;
pub use navigation::Navigator;
pub use notifications::Notifier;
pub use pictures::Gallery;
pub use storage::Storeroom;
pub use terminal::Console;
