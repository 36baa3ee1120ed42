//! The errors of the public API.

use std::{io, path::PathBuf};
use tab_compose::ContractId;

/// Why a host did not start, or did not carry out a request.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program has not called [`run_helper_if_asked`](crate::run_helper_if_asked).
    #[error(
        "plugins run in copies of this program, so the first line of `main` must be \
         `tab_host::run_helper_if_asked();`. In a test, put `tab_host::helper_entry_for_tests!();` \
         beside the test functions"
    )]
    MissingHelperEntry,
    /// The program's name cannot be the name of a folder.
    #[error("{0:?} cannot name a program's folders; use ASCII letters, digits, '-' and '_'")]
    InvalidName(String),
    /// The user has no home folder to keep the host's files in.
    #[error("there is no home folder; set HOME")]
    NoHomeFolder,
    /// A folder of plugins does not exist.
    #[error("there is no folder {0}; check the path")]
    MissingFolder(PathBuf),
    /// The link of the program's own index is malformed. The text says how.
    #[error("{0}")]
    InvalidIndexLink(String),
    /// The program exports two services with this contract.
    #[error("the contract {0} is exported twice; export it once")]
    DuplicateService(ContractId),
    /// The [`Policy`](crate::Policy) requires a sandbox, and this system cannot enforce one.
    #[error(
        "this system cannot enforce a sandbox, so no plugin was run; to run plugins anyway, use \
         `Policy::allow_unenforced`"
    )]
    NoSandbox,
    /// No plugin has this id.
    #[error("there is no plugin {0:?}")]
    UnknownPlugin(String),
    /// The program's consent function returned `false`, or it has none.
    #[error("the plugin was not installed, because there was no consent")]
    NoConsent,
    /// The request failed. The text is for the user, and names the cause.
    #[error("{0}")]
    Failed(String),
    /// The system refused a resource, such as a thread.
    #[error("the plugin host could not start: {0}")]
    Io(#[from] io::Error),
}

impl Error {
    pub(super) fn failed(error: tab_core::Error) -> Self {
        Self::Failed(error.to_string())
    }
}
