//! What the shell tells a helper, and what an inspection answers. Both are always the same build.

use crate::ids::Digest;
use serde::{Deserialize, Serialize};
use std::{ffi::OsString, io, process::Command};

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
pub enum Orders {
    /// Runs none of it, and answers with `Result<Findings, String>`.
    Inspect(Source),
    Load {
        source: Source,
        symbol: String,
    },
    BuiltIn {
        name: String,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    /// The entry point's name.
    pub symbol: String,
}

pub fn instruct(command: &mut Command, orders: &Orders) -> io::Result<()> {
    // The second argument is for whoever reads a list of processes.
    match orders {
        Orders::Inspect(source) | Orders::Load { source, .. } => {
            command.arg(FLAG).arg(&source.original)
        }
        Orders::BuiltIn { name } => command.args([FLAG, name]),
    };
    command.env(VARIABLE, serde_json::to_string(&(std::process::id(), orders))?);
    Ok(())
}

/// The shell's process id, and its orders.
pub(super) fn received() -> io::Result<(u32, Orders)> {
    let orders = std::env::var(VARIABLE).ok().and_then(|json| serde_json::from_str(&json).ok());
    orders.ok_or_else(|| {
        io::Error::other("Tabshell has been updated while its window was open; start it again")
    })
}
