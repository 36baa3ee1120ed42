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

mod background;
#[expect(missing_docs, reason = "`__private` exposes its internals")]
mod bridge;
mod error;
mod event;
#[expect(missing_docs, reason = "`__private` exposes its internals")]
mod fonts;
#[expect(missing_docs, reason = "`__private` exposes its internals")]
mod part;
mod plugin;
#[expect(missing_docs, reason = "`__private` exposes its internals")]
mod remote;
#[expect(missing_docs, reason = "`__private` exposes its internals")]
mod runtime;
pub mod services;
#[expect(missing_docs, reason = "`__private` exposes its internals")]
mod tab;
#[cfg(feature = "testing")]
pub mod testing;
pub mod theme;
pub mod widgets;

pub use background::Background;
pub use egui;
pub use error::{Error, ErrorKind, Result};
pub use event::{Event, Subscription};
pub use part::Part;
pub use plugin::assets_dir;
pub use runtime::wake;
pub use tab::Tab;
pub use tab_compose as compose;
pub use tab_macros::{PluginPart as Part, plugin_contract as contract};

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

/// For the macros and the shell. It is no part of the API, and changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::{
        bridge::*,
        fonts::install as install_fonts,
        part::{PartSpec, ServiceSpec, State},
        remote::{EventSink, Foreign, Link, Remote, Service, decode, encode, no_such_method},
        runtime::{Pool, run},
        tab::{SETTINGS, tab_contract, tab_export},
        theme::{apply as apply_theme, tokens as theme_tokens},
    };
    pub use serde;
    pub use serde_json::value::RawValue;
    pub use tab_protocol::{entry::Host, manifest::Manifest};

    pub type Outcome = crate::Result<Box<RawValue>>;
}
