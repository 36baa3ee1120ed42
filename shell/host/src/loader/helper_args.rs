//! What the shell tells a helper, and what an inspection answers. Both are always the same build.

use crate::{ids::Digest, permissions::Permissions, platform};
use serde::{Deserialize, Serialize};
use std::{ffi::OsString, io, process::Command};
use tab_sandbox::Sandbox;

pub const FLAG: &str = "--plugin-helper";
pub(super) const VARIABLE: &str = "TABSHELL_ORDERS";

/// Paths are `OsString`s, which JSON can carry even where they are no text.
#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    pub original: OsString,
    pub digest: Digest,
    /// The cache's copy. Without one, the helper makes its own.
    pub copy: Option<OsString>,
}

#[derive(Serialize, Deserialize)]
pub struct HelperArgs {
    pub job: HelperTask,
    /// `None` is full access.
    pub sandbox: Option<Sandbox>,
}

#[derive(Serialize, Deserialize)]
pub enum HelperTask {
    /// Runs none of it, and answers with `Result<Findings, String>`.
    Inspect(Source),
    Load {
        source: Source,
        symbol: String,
        /// An empty folder on the search path for libraries. The package's own are linked into it
        /// once the helper has started, since it must not be started with them.
        links: Option<OsString>,
        awaits_debugger: bool,
    },
    BuiltIn {
        name: String,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LibraryInfo {
    /// The entry point's name.
    pub symbol: String,
    pub declared: Option<Permissions>,
    pub is_package: bool,
    /// Whether its package has further libraries.
    pub has_siblings: bool,
}

pub fn instruct(command: &mut Command, args: &HelperArgs) -> io::Result<()> {
    // The second argument is for whoever reads a list of processes.
    match &args.job {
        HelperTask::Inspect(source) | HelperTask::Load { source, .. } => {
            command.arg(FLAG).arg(&source.original)
        }
        HelperTask::BuiltIn { name } => command.args([FLAG, name]),
    };
    if let (HelperTask::Load { links: Some(links), .. }, Some(variable)) =
        (&args.job, platform::LIBRARY_PATH)
    {
        let before =
            command.get_envs().find(|(name, _)| *name == variable).and_then(|(_, paths)| paths);
        let paths =
            [links.into()].into_iter().chain(before.into_iter().flat_map(std::env::split_paths));
        let paths = std::env::join_paths(paths).map_err(io::Error::other)?;
        command.env(variable, paths);
    }
    command.env(VARIABLE, serde_json::to_string(&(std::process::id(), args))?);
    Ok(())
}

/// The shell's process id, and its orders.
pub(super) fn received() -> io::Result<(u32, HelperArgs)> {
    let args = std::env::var(VARIABLE).ok().and_then(|json| serde_json::from_str(&json).ok());
    args.ok_or_else(|| {
        io::Error::other("Tabshell has been updated while its window was open; start it again")
    })
}
