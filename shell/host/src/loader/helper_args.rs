//! The arguments that the host passes to a helper, and the result of an inspection.

use crate::{ids::Digest, permissions::Permissions, platform};
use serde::{Deserialize, Serialize};
use std::{
    env,
    ffi::{OsStr, OsString},
    io,
    path::PathBuf,
    process::Command,
};
use tab_sandbox::Sandbox;

/// The first argument that makes the executable run as a helper.
pub const HELPER_FLAG: &str = "--plugin-helper";
/// The environment variable that holds the host's process id and the [`HelperArgs`], as JSON.
pub(super) const ARGS_VARIABLE: &str = "TABSHELL_ORDERS";

/// A plugin's file. Paths are `OsString`s, because those serialise even when they are not UTF-8.
#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    /// The file in the plugins folder.
    pub original: OsString,
    /// The digest that its contents must have.
    pub digest: Digest,
    /// The cache's copy. Without one, the helper makes its own.
    pub copy: Option<OsString>,
}

/// What a helper process must do, and with what access.
#[derive(Serialize, Deserialize)]
pub struct HelperArgs {
    #[serde(rename = "job")]
    pub task: HelperTask,
    /// `None` means full access.
    pub sandbox: Option<Sandbox>,
}

/// The task of a helper process.
#[derive(Serialize, Deserialize)]
pub enum HelperTask {
    /// Parse the library without running it, and print a `Result<LibraryInfo, String>` as JSON.
    Inspect(Source),
    /// Load the library, and call its entry point `symbol`.
    Load {
        source: Source,
        symbol: String,
        /// An empty folder that goes on the library search path. The helper links the package's
        /// other libraries into it only after starting, so that they cannot be loaded into it at
        /// startup.
        links: Option<OsString>,
        awaits_debugger: bool,
    },
    /// Run a plugin that is linked into the executable.
    BuiltIn { name: String },
    /// Fetch a file over HTTP or HTTPS, and write it to the channel.
    Download { url: String, connect_timeout: std::time::Duration },
}

/// What inspecting a library found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LibraryInfo {
    /// The entry point's name.
    pub symbol: String,
    /// The permissions that it declares, if it declares any.
    pub declared: Option<Permissions>,
    pub is_package: bool,
    /// Whether its package contains other libraries.
    pub has_siblings: bool,
}

impl HelperArgs {
    /// Makes `command` start a helper with these arguments. Set its environment first.
    pub fn apply_to(&self, command: &mut Command) -> io::Result<()> {
        // The helper ignores the second argument. It identifies the plugin in process lists.
        command.arg(HELPER_FLAG);
        match &self.task {
            HelperTask::Inspect(source) | HelperTask::Load { source, .. } => {
                command.arg(&source.original)
            }
            HelperTask::BuiltIn { name } => command.arg(name),
            // Other users can see arguments, so any password in the address is left out.
            HelperTask::Download { url, .. } => {
                command.arg(url.rsplit('@').next().unwrap_or_default())
            }
        };
        if let HelperTask::Load { links: Some(links), .. } = &self.task {
            prepend_to_library_path(command, links)?;
        }
        command.env(ARGS_VARIABLE, serde_json::to_string(&(std::process::id(), self))?);
        Ok(())
    }
}

fn prepend_to_library_path(command: &mut Command, folder: &OsStr) -> io::Result<()> {
    let Some(variable) = platform::LIBRARY_PATH else { return Ok(()) };
    let mut paths = vec![PathBuf::from(folder)];
    if let Some((_, Some(existing))) = command.get_envs().find(|(name, _)| *name == variable) {
        paths.extend(env::split_paths(existing));
    }
    command.env(variable, env::join_paths(paths).map_err(io::Error::other)?);
    Ok(())
}

/// Returns the host's process id and this helper's arguments. They fail to parse only if the host
/// is a different build, which happens when the executable is replaced while the host runs.
pub(super) fn from_environment() -> io::Result<(u32, HelperArgs)> {
    let args = env::var(ARGS_VARIABLE).ok().and_then(|json| serde_json::from_str(&json).ok());
    args.ok_or_else(|| {
        io::Error::other("the app has been updated while its window was open; start it again")
    })
}

/// Whether a host started this process as a helper.
pub fn has_helper_args() -> bool {
    env::var_os(ARGS_VARIABLE).is_some()
}
