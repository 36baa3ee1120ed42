//! The app and its three tabs, as they are shipped.

use crate::{Result, cargo, run, target};
use std::{env::consts, fs, path::PathBuf, process::Command};

pub const TABS: [&str; 3] = ["home", "games", "wishlist"];
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// What cargo calls the system that it runs on.
const HOST: &str = "host-tuple";

/// An optimised build of the app, with its tabs as libraries.
pub struct Release {
    pub folder: PathBuf,
    pub triple: &'static str,
}

impl Release {
    pub fn native() -> Result<Self> {
        Self::build(cargo(&["build", "--locked"]), target()?.join("release"), HOST)
    }

    /// Has `cargo build` make the app with no built-in tabs, and lays the tabs' libraries in its
    /// plugins folder.
    pub fn build(mut cargo: Command, folder: PathBuf, triple: &'static str) -> Result<Self> {
        let release = Self { folder, triple };
        cargo.args(["--release", "--no-default-features", "--package=tabshell"]);
        cargo.args(release.is_for_windows().then_some("--package=tabshell-console"));
        run(cargo.args(TABS.map(|tab| format!("--package=tab-{tab}"))))?;
        let plugins = release.folder.join("plugins");
        fs::create_dir_all(&plugins)?;
        for name in release.library_names() {
            let built = release.folder.join(&name);
            let installed = plugins.join(&name);
            // An unchanged file keeps its cached probe result, and does not reload in an open window.
            if fs::read(&installed).ok() != Some(fs::read(&built)?) {
                fs::copy(built, installed)?;
            }
        }
        Ok(release)
    }

    pub fn is_native(&self) -> bool {
        self.triple == HOST
    }

    fn is_for_windows(&self) -> bool {
        if self.is_native() { cfg!(windows) } else { self.triple.contains("windows") }
    }

    pub fn executable(&self) -> PathBuf {
        self.folder.join(if self.is_for_windows() { "tabshell.exe" } else { "tabshell" })
    }

    pub fn library_names(&self) -> [String; 3] {
        TABS.map(|tab| {
            if self.is_for_windows() {
                format!("tab_{tab}.dll")
            } else {
                format!("{}tab_{tab}{}", consts::DLL_PREFIX, consts::DLL_SUFFIX)
            }
        })
    }
}
