//! What differs between one shell and another.

use std::sync::Arc;
use tab_host::{Policy, Service, host::Options, ids::AppInfo, loader::Builtin, store::Paths};
use tab_protocol::entry::Entry;
use tab_sdk::Result;

/// A plugin that is linked into the executable. [`builtin!`](crate::builtin) makes one.
#[derive(Clone, Copy)]
pub struct BuiltinPlugin(pub(crate) Builtin);

impl BuiltinPlugin {
    #[doc(hidden)]
    pub fn __new(name: &'static str, entry: Entry, permissions: &'static str) -> Self {
        Self(Builtin { name, entry, permissions })
    }
}

/// Names a plugin that is linked into the executable, for [`Shell::builtin`](crate::Shell::builtin).
///
/// It takes the plugin's id, and the crate or module that calls `plugin!`, as in
/// `builtin!("notes", acme_notes)`. That call must declare `permissions`.
#[macro_export]
macro_rules! builtin {
    ($id:literal, $($module:ident)::+) => {
        $crate::BuiltinPlugin::__new(
            $id,
            $($module)::+::__tabshell_entry,
            $($module)::+::__TABSHELL_PERMISSIONS,
        )
    };
}

/// A starting point for a plugin with no tab.
#[derive(Clone, Copy)]
pub struct ServiceTemplate {
    pub name: &'static str,
    /// Lines for the project's `[dependencies]`.
    pub dependencies: &'static str,
    /// The project's `src/lib.rs`.
    pub source: &'static str,
}

/// What `new` adds to a plugin project.
#[derive(Default)]
pub struct ProjectExtras {
    /// The source of the project's `contracts` module.
    pub contracts: Option<&'static str>,
    /// Lines for the project's `[dependencies]`.
    pub dependencies: &'static str,
    pub templates: Vec<ServiceTemplate>,
}

/// A shell's configuration, as its commands use it.
pub struct Config {
    pub app: Arc<AppInfo>,
    pub builtins: &'static [Builtin],
    pub services: Vec<Service>,
    /// The links of its own indexes.
    pub indexes: Vec<String>,
    pub policy: Policy,
    pub project: ProjectExtras,
}

impl Config {
    /// The options for a host with no command-line flags.
    pub fn options(&self) -> Result<Options> {
        Ok(Options {
            builtins: self.builtins,
            services: self.services.clone(),
            indexes: self.indexes.iter().map(|link| link.parse()).collect::<Result<_, _>>()?,
            policy: self.policy,
            ..Options::new(Paths::of_user(self.app.clone())?)
        })
    }
}
