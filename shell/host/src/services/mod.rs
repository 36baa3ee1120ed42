//! The services that the shell provides to plugins, one in each file. `part` turns a service into a
//! part of the container. Each service is given only what it needs, and none depends on `Host`.

mod access;
mod app_service;
mod dialogs;
mod folder_grants;
mod logger;
mod navigation;
mod notifications;
mod part;
mod pictures;
mod storage;
mod terminal;

pub use access::AccessService;
pub use app_service::{Caller, Service};
pub use dialogs::{DialogService, NativeDialogs};
pub use folder_grants::FolderGrants;
pub use logger::LoggerService;
pub use navigation::NavigationService;
pub use notifications::NotificationsService;
pub use pictures::PicturesService;
pub use storage::StorageService;
pub use terminal::TerminalService;
