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

extern crate self as tab_sdk;

mod fonts;
mod renderer;
mod tab;
#[cfg(feature = "testing")]
pub mod testing;
pub mod theme;
pub mod widgets;

pub use egui;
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
        Background, Error, ErrorKind, Event, Part, Result, Subscription, Tab,
        compose::{ContainerHandle, Factory, Import, Lazy, Many},
        contract, egui, plugin,
        services::{
            Action, ActionSource, CommandOutput, FileDialog, FileDialogs, Level, Logger,
            Navigation, Notification, Notifications, Startup, Storage, Subcommand,
        },
        theme::Colors,
        widgets,
    };
}

/// What the macros expand to. It is not part of the API, and changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::renderer::{tab_export, tab_spec};
    pub use tab_core::__private::*;
}
