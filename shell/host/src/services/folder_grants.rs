//! The interface through which the `FileDialogs` service makes a chosen folder a lasting grant.

use crate::{composition::Caller, permissions::AccessMode};
use std::path::{Path, PathBuf};
use tab_core::Result;

/// Stores the folders that the user has chosen for plugins. The host implements it, because only
/// the host can change a plugin's permissions.
pub trait FolderGrants: Send + Sync {
    /// Gives the caller lasting access to `folder`, and stores the choice under `key`. Returns
    /// `None` if the caller is being restarted to get that access.
    fn grant(
        &self,
        caller: &Caller,
        key: &str,
        folder: &Path,
        mode: AccessMode,
    ) -> Result<Option<PathBuf>>;

    /// The folder that is stored under `key`, if the caller still has access to it.
    fn find(&self, caller: &Caller, key: &str) -> Result<Option<PathBuf>>;
}
