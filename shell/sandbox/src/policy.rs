//! What a helper is confined to, and how much of that this system can enforce.

use serde::{Deserialize, Serialize};
use std::{ffi::OsString, path::PathBuf, sync::LazyLock};

/// Elsewhere a plugin is started as one with full access is, whatever it has declared.
pub const IS_SUPPORTED: bool = cfg!(target_os = "linux");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sandbox {
    pub read: Vec<OsString>,
    pub write: Vec<OsString>,
    pub network: bool,
    /// Whether the shell hears of each [`Attempt`], which slows the opening of files.
    pub explains: bool,
}

/// Something that a confined plugin has tried. A file may be one that it is allowed.
pub enum Attempt {
    File { path: PathBuf, write: bool },
    NewFolder(PathBuf),
    Network,
    OtherSocket,
    Program,
}

#[derive(Clone, Copy, Debug)]
pub struct Enforcement {
    /// The version of Landlock's interface, which confines files. 0 is none.
    pub landlock: u32,
    /// Whether system calls can be filtered, which confines the rest.
    pub seccomp: bool,
}

impl Enforcement {
    pub fn here() -> Self {
        #[cfg(target_os = "linux")]
        static HERE: LazyLock<Enforcement> = LazyLock::new(crate::linux::enforcement);
        #[cfg(not(target_os = "linux"))]
        static HERE: LazyLock<Enforcement> =
            LazyLock::new(|| Enforcement { landlock: 0, seccomp: false });
        *HERE
    }

    /// Each completes the sentence "this system cannot stop it from ...".
    pub fn gaps(self) -> Vec<&'static str> {
        let files = (self.landlock == 0).then_some("reading and changing your files");
        let rest = (!self.seccomp)
            .then_some("using the network, starting programs or reaching other processes");
        files.into_iter().chain(rest).collect()
    }
}

#[cfg(not(target_os = "linux"))]
pub fn confine(_: &Sandbox, _shell: &std::fs::File) -> std::io::Result<()> {
    Ok(())
}

#[cfg(not(target_os = "linux"))]
pub fn close_inherited() {}

#[cfg(not(target_os = "linux"))]
pub fn watch_attempts<Stream>(_: &Stream, _: impl FnMut(Attempt) + Send + 'static) {}
