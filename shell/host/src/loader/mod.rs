//! The code that runs in a helper process: it inspects or loads one plugin.
//!
//! The host starts its own executable again, with [`HelperArgs`] in the environment, and [`run`]
//! takes over in that process. `library` finds and loads the file, `inspect` parses it without
//! running it, [`package`] unpacks zip packages, and `channel` connects the plugin to the host.

#![expect(unsafe_code, reason = "loading a library and calling into it cannot be checked")]

mod channel;
mod download;
mod helper_args;
mod helper_main;
mod inspect;
mod library;
pub mod package;
mod package_contents;

pub use helper_args::{HELPER_FLAG, HelperArgs, HelperTask, LibraryInfo, Source, has_helper_args};
pub use helper_main::{Builtin, run};
pub use inspect::{ARCHITECTURES, BuildRange, builds_in};
pub use package_contents::PackageContents;
