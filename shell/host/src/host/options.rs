//! The options with which a host is started.

use super::AskConsent;
use crate::{loader::Builtin, permissions::Policy, services::Service, store::Paths};
use std::{ffi::OsString, path::PathBuf};

/// The configuration of one host.
#[derive(Clone)]
pub struct Options {
    pub paths: Paths,
    /// If `paths` are temporary, the user's real paths, whose permissions and secrets still apply.
    pub real_paths: Option<Paths>,
    /// Folders and files named on the command line.
    pub extra: Vec<PathBuf>,
    pub builtins: &'static [Builtin],
    /// The most that any plugin may do.
    pub policy: Policy,
    /// The hosting program's own services.
    pub services: Vec<Service>,
    /// The app's own plugin indexes. The user cannot remove them, and they may update bundled plugins.
    pub indexes: Vec<tab_index::Link>,
    /// If set, it is asked about every plugin from an index, in place of the usual question.
    pub consent: Option<AskConsent>,
    pub safe_mode: bool,
    /// Whether there is a window. If so, folders are watched and notifications are shown in it.
    pub windowed: bool,
    /// Whether this is a secondary window, which stops saving its layout and plugins' state once
    /// the main window is open.
    pub is_guest: bool,
    /// Whether plugins named on the command line get permission hints, backtraces and debugging.
    pub author_mode: bool,
    /// Variables to set for helpers.
    pub environment: Vec<(OsString, OsString)>,
}

impl Options {
    pub fn new(paths: Paths) -> Self {
        Self {
            paths,
            real_paths: None,
            extra: Vec::new(),
            builtins: &[],
            policy: Policy::default().allow_full_access(),
            services: Vec::new(),
            indexes: Vec::new(),
            consent: None,
            safe_mode: false,
            windowed: false,
            is_guest: false,
            author_mode: false,
            environment: Vec::new(),
        }
    }
}
