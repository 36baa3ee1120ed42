//! The shell's own parts. Each is built from just what it needs, and none knows the host.

mod dialogs;
mod logger;
mod navigation;
mod notifications;
mod part;
mod pictures;
mod storage;
mod terminal;

pub use dialogs::{DialogService, NativeDialogs};
pub use logger::LoggerService;
pub use navigation::NavigationService;
pub use notifications::NotificationsService;
pub use pictures::PicturesService;
pub use storage::StorageService;
pub use terminal::TerminalService;
