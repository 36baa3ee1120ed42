//! The part of Tabshell's SDK that needs no egui: parts, contracts, the shell's service traits, and
//! the runtime that serves them inside a helper process.
//!
//! Plugins use these items through `tab-sdk`, which re-exports them and adds tabs. The host uses
//! this crate directly, so it shares the service traits with plugins and does not depend on egui.
//!
//! `plugin!` exports the entry point, which starts `runtime`. The runtime learns about each part
//! from `part`, which `#[derive(Part)]` fills in, and makes and serves calls through `rpc`, which
//! `#[contract]` builds on.

// The macros write paths that start with `::tab_sdk`.
extern crate self as tab_sdk;

mod access;
mod background;
mod channel;
mod error;
mod event;
mod file_access;
mod inbox;
mod panics;
#[doc(hidden)]
pub mod part;
mod plugin;
mod repaint;
#[doc(hidden)]
pub mod rpc;
#[doc(hidden)]
pub mod runtime;
pub mod services;
#[doc(hidden)]
pub mod subscribers;
#[doc(hidden)]
pub mod thread_pool;

pub use background::Background;
pub use error::{Error, ErrorKind, Result};
pub use event::{Event, Subscription};
pub use part::Part;
pub use plugin::assets_dir;
pub use repaint::wake;
pub use tab_compose as compose;
pub use tab_macros::{PluginPart as Part, plugin_contract as contract};

/// What the macros expand to. It is not part of the API, and changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::{
        part::{PartSpec, ServiceSpec, State},
        rpc::{EventSink, Remote, Service, decode, encode, no_such_method},
        runtime::run,
    };
    pub use serde;
    pub use serde_json::value::RawValue;
    pub use tab_protocol::{entry::Host, manifest::Manifest};

    pub type Outcome = crate::Result<Box<RawValue>>;
}
