//! The app and its three tabs, as they are shipped.

use crate::{Result, cargo, run, target};
use std::{env::consts, fs, path::PathBuf, process::Command};

pub const TABS: [&str; 3] = ["home", "games", "wishlist"];
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// What cargo calls the system that it runs on.
const HOST: &str = "host-tuple";
/// The cargo profile of the tabs' libraries, and so the name of the folder that they are built in.
const TAB_PROFILE: &str = "plugin";

/// An optimised build of the app, with its tabs as libraries.
pub struct Release {
    pub folder: PathBuf,
    pub triple: &'static str,
}

impl Release {
    pub fn native() -> Result<Self> {
        Self::build(native_cargo, target()?.join("release"), HOST)
    }

    /// Builds the app with no built-in tabs, and lays the tabs' libraries in its plugins folder.
    /// `cargo` returns the command that runs one of cargo's subcommands for `triple`.
    pub fn build(
        cargo: impl Fn(&str) -> Result<Command>,
        folder: PathBuf,
        triple: &'static str,
    ) -> Result<Self> {
        let release = Self { folder, triple };
        let mut app = cargo("build")?;
        app.args(["--release", "--no-default-features", "--package=tabshell"]);
        run(app.args(release.is_for_windows().then_some("--package=tabshell-console")))?;
        build_tabs(cargo)?;
        let plugins = release.plugins_folder();
        fs::create_dir_all(&plugins)?;
        for name in release.library_names() {
            let built = release.folder.with_file_name(TAB_PROFILE).join(&name);
            let installed = plugins.join(&name);
            // An unchanged file keeps its cached probe result, and does not reload in an open window.
            if fs::read(&installed).ok() != Some(fs::read(&built)?) {
                fs::copy(built, installed)?;
            }
        }
        Ok(release)
    }

    /// The folder with the tabs' libraries.
    pub fn plugins_folder(&self) -> PathBuf {
        self.folder.join("plugins")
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

pub fn native_cargo(subcommand: &str) -> Result<Command> {
    Ok(cargo(&[subcommand, "--locked"]))
}

/// Builds the tabs' libraries as they are shipped: with link-time optimisation, and with no fonts.
pub fn build_tabs(cargo: impl Fn(&str) -> Result<Command>) -> Result {
    for tab in TABS {
        // Cargo does no link-time optimisation on a library that is also an `rlib`.
        let mut library = cargo("rustc")?;
        library.args(["--lib", "--crate-type=cdylib", "--no-default-features"]);
        run(library.args(["--profile", TAB_PROFILE, "--package", &format!("tab-{tab}")]))?;
    }
    Ok(())
}
