//! Tabshell's SDK, on the version of egui that a feature chooses: `egui-0-37` or `egui-0-38`. A
//! plugin with no tabs needs neither.
//!
//! The macros write paths that start with `tab_sdk`, so depend on this crate under that name:
//!
//! ```toml
//! tab-sdk = { package = "tab-sdk-base", path = "...", features = ["egui-0-38"] }
//! ```
//!
//! The crate `tab-sdk` re-exports this one with egui 0.37, and its overview has an example.

extern crate self as tab_sdk;

#[cfg(all(feature = "egui-0-37-no-fonts", not(feature = "egui-0-38")))]
pub extern crate egui;
#[cfg(feature = "egui-0-38")]
pub extern crate egui_0_38 as egui;

#[cfg(all(feature = "egui-0-37-no-fonts", not(feature = "egui-0-38")))]
use tab_egui_0_37 as companions;
#[cfg(feature = "egui-0-38")]
use tab_egui_0_38 as companions;

#[cfg(feature = "_tabs")]
mod fonts;
#[cfg(feature = "_tabs")]
mod renderer;
#[cfg(feature = "_tabs")]
mod tab;
#[cfg(feature = "testing")]
pub mod testing;
#[cfg(feature = "_tabs")]
pub mod theme;
#[cfg(feature = "_tabs")]
pub mod widgets;

#[cfg(feature = "_tabs")]
pub use tab::Tab;
pub use tab_compose as compose;
#[doc(inline)]
pub use tab_core::{
    Background, Error, ErrorKind, Event, Part, Result, Subscription, assets_dir, contract, plugin,
    services, wake,
};

/// What nearly every plugin uses.
pub mod prelude {
    pub use crate::{
        Background, Error, ErrorKind, Event, Part, Result, Subscription,
        compose::{ContainerHandle, Factory, Import, Lazy, Many},
        contract, plugin,
        services::{
            Action, ActionSource, CommandOutput, FileDialog, FileDialogs, Level, Logger,
            Navigation, Notification, Notifications, Startup, Storage, Subcommand,
        },
    };
    #[cfg(feature = "_tabs")]
    pub use crate::{Tab, egui, theme::Colors, widgets};
}

/// What the macros expand to. It is not part of the API, and changes without notice.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "_tabs")]
    pub use crate::renderer::{tab_export, tab_spec};
    pub use tab_core::__private::*;
}
