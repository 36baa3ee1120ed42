use crate::{loader::Builtin, store::Paths};
use std::{ffi::OsString, path::PathBuf};

#[derive(Clone)]
pub struct Options {
    pub paths: Paths,
    /// Where `paths` are stand-ins: the real ones, whose permissions and secrets still count.
    pub users_paths: Option<Paths>,
    /// Folders and files named on the command line.
    pub extra: Vec<PathBuf>,
    pub builtins: &'static [Builtin],
    pub safe_mode: bool,
    /// Whether there is a window, which watches the folders and shows the notices.
    pub windowed: bool,
    /// Whether it leaves the layout and the plugins' state alone once the main window is open.
    pub is_guest: bool,
    /// Whether authors are told which permission each refusal lacks.
    pub explains: bool,
    /// Variables to set for helpers.
    pub environment: Vec<(OsString, OsString)>,
}

impl Options {
    pub fn new(paths: Paths) -> Self {
        Self {
            paths,
            users_paths: None,
            extra: Vec::new(),
            builtins: &[],
            safe_mode: false,
            windowed: false,
            is_guest: false,
            explains: false,
            environment: Vec::new(),
        }
    }
}
