//! What a sandboxed process may use.
//!
//! Paths are `OsString`s, because those can be serialised even when they are not UTF-8.

use crate::Limits;
use serde::{Deserialize, Serialize};
use std::{ffi::OsString, path::Path};

/// The policy for one process. Whatever it does not list is refused.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sandbox {
    /// The files and folders that the process may use. Those that do not exist are skipped.
    pub grants: Vec<Grant>,
    /// Symbolic links on the way to the grants. The private root gets a copy of each.
    pub links: Vec<OsString>,
    /// Files that stay usable after another program has replaced them.
    pub tracked_files: Vec<TrackedFile>,
    /// Where temporary files go. It must be inside a writable grant, and contain no links.
    pub temp_folder: OsString,
    /// Whether the process may use TCP and UDP.
    pub network: bool,
    /// The most that the process may use of each resource.
    pub limits: Limits,
    /// Whether to use a private root where the system allows one. Debuggers cannot see into it.
    pub private_root: bool,
    /// Whether the parent hears of each [`Attempt`](crate::Attempt). This slows file access.
    pub reports_attempts: bool,
}

/// What may be done with a file or folder. Writing includes reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum FileAccess {
    /// Read files and list folders.
    Read,
    /// Also create, change, rename and delete files and folders.
    Write,
}

/// Access to one file, or to a folder and everything in it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Grant {
    /// An absolute path with no symbolic links. If it has one, the grant is skipped, so a link
    /// that appears after the caller checked the path cannot redirect it.
    pub path: OsString,
    /// What may be done there.
    pub access: FileAccess,
}

/// A file that the parent opens on the process's behalf.
///
/// The kernel ties a [`Grant`] to an inode. Editors and network managers save by replacing the
/// file, and the grant does not cover the new one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TrackedFile {
    /// The absolute path that the process asks for.
    pub name: OsString,
    /// The path to open instead, with no symbolic links. `None` opens `name` and follows its
    /// links, which is safe only where no sandboxed process can write, such as in `/etc`.
    pub target: Option<OsString>,
    /// What may be done with it.
    pub access: FileAccess,
}

impl Sandbox {
    /// Whether a grant gives `access` to `path`, which must contain no symbolic links.
    pub fn allows(&self, path: &Path, access: FileAccess) -> bool {
        self.grants.iter().any(|grant| grant.access >= access && path.starts_with(&grant.path))
    }
}
