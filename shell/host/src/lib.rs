//! Lets a program load plugins. Each runs in a sandboxed helper process, and exchanges services
//! with the program and with other plugins. This crate does not depend on egui.
//!
//! ```no_run
//! # extern crate tab_core as tab_sdk;
//! #[tab_sdk::contract(id = "example.greeter")]
//! trait Greeter {
//!     fn greet(&self, name: &str) -> tab_sdk::Result<String>;
//! }
//!
//! fn main() -> tab_sdk::Result<()> {
//!     tab_host::run_helper_if_asked();
//!     let host = tab_host::Host::builder("acme").folder("plugins").start()?;
//!     host.wait_for_plugins();
//!     for greeter in &host.container().get_many::<dyn Greeter>()? {
//!         println!("{}", greeter.greet("world")?);
//!     }
//!     Ok(())
//! }
//! ```
//!
//! `docs/hosting.md` is the guide. Items that are hidden from this reference are internal.
// `api` is the public API. The other modules are public only for the window, the command line and
// the tests. `docs/architecture.md` says what each owns, and which others it may use.

mod api;
#[doc(hidden)]
pub mod catalog;
#[doc(hidden)]
pub mod composition;
#[doc(hidden)]
pub mod concurrency;
#[doc(hidden)]
pub mod diagnostics;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod ids;
#[doc(hidden)]
pub mod indexes;
#[doc(hidden)]
pub mod loader;
#[doc(hidden)]
pub mod permissions;
#[doc(hidden)]
pub mod platform;
#[doc(hidden)]
pub mod services;
#[doc(hidden)]
pub mod single_instance;
#[doc(hidden)]
pub mod snapshot;
#[doc(hidden)]
pub mod store;
#[doc(hidden)]
pub mod supervisor;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod ui_queue;

pub use api::{
    ConsentRequest, Error, Host, HostBuilder, HostEvent, PluginInfo, PluginState,
    run_helper_if_asked,
};
#[doc(hidden)]
pub use api::{check_setup, enter_before_main, run_if_helper};
#[doc(inline)]
pub use permissions::Policy;
#[doc(inline)]
pub use services::{Caller, Service};
#[doc(inline)]
pub use ui_queue::DialogKind;
