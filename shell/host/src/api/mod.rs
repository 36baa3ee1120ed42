//! The crate's public API, which is a thin layer over the other modules.
//!
//! `builder` starts a [`Host`], once `entry` has seen the program call [`run_helper_if_asked`].
//! `imports` gives the program typed proxies for plugins' services. `monitor` follows the host's
//! changes, and reports them as the events that `event` defines.

mod builder;
mod entry;
mod error;
mod event;
mod handle;
mod imports;
mod install;
mod monitor;
mod plugin_info;

pub use crate::host::ConsentRequest;
pub use builder::{HostBuilder, check_setup};
pub use entry::{enter_before_main, run_helper_if_asked, run_if_helper};
pub use error::Error;
pub use event::HostEvent;
pub use handle::Host;
pub use plugin_info::{PluginInfo, PluginState};
