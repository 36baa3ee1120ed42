//! Write a plugin for Tabshell: a page of ordinary egui, and services that it shares.
//!
//! ```
//! use tab_sdk::prelude::*;
//!
//! #[derive(Part)]
//! #[export(Tab, title = "Hello", icon = "hand")]
//! struct Hello {
//!     #[import]
//!     log: Import<dyn Logger>,
//!     #[state]
//!     name: String,
//! }
//!
//! impl Tab for Hello {
//!     fn ui(&mut self, ui: &mut egui::Ui) {
//!         widgets::text_field(ui, "Your name", &mut self.name);
//!         if ui.button("Greet").clicked() {
//!             self.log.info(format!("Hello, {}", self.name));
//!         }
//!     }
//! }
//!
//! plugin!(Hello);
//! ```
//!
//! Build it as a `cdylib`, and never with `panic = "abort"`. It runs in a process of its own.
//!
//! The feature `egui-0-37` (the default) or `egui-0-38` chooses the version of egui. A plugin with no
//! tabs needs neither.

extern crate self as tab_sdk;

#[cfg(all(feature = "egui-0-37", not(feature = "egui-0-38")))]
pub extern crate egui;
#[cfg(feature = "egui-0-38")]
pub extern crate egui_0_38 as egui;

#[cfg(all(feature = "egui-0-37", not(feature = "egui-0-38")))]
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

#[cfg(all(doctest, feature = "testing"))]
#[doc = include_str!("../../docs/writing-a-tab.md")]
#[doc = include_str!("../../docs/contracts.md")]
struct Manual;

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
