//! The cargo project in the working folder.

use super::egui_versions::Metadata;
use serde::Deserialize;
use std::{
    ffi::OsString,
    path::PathBuf,
    process::{Command, Stdio},
};
use tab_host::catalog;
use tab_sdk::{Error, Result};

/// A plugin's cargo project.
pub struct Project {
    pub root: PathBuf,
    cargo_arguments: Vec<OsString>,
}

/// The parts of cargo's JSON messages that matter here.
#[derive(Default, Deserialize)]
#[serde(default)]
struct CargoMessage {
    manifest_path: PathBuf,
    filenames: Vec<PathBuf>,
    target: CargoTarget,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct CargoTarget {
    crate_types: Vec<String>,
}

/// What a successful build made.
pub struct BuildOutput {
    pub library: PathBuf,
    /// The folders of all the crates that went into it.
    pub crates: Vec<PathBuf>,
}

impl Project {
    pub fn here(cargo_arguments: Vec<OsString>) -> Result<Self> {
        let here = std::env::current_dir()?;
        let root = here.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
        let root = root.ok_or_else(|| {
            Error::new("there is no Cargo.toml here; make a project with the command `new NAME`")
        })?;
        Ok(Self { root: root.into(), cargo_arguments })
    }

    pub fn assets(&self) -> Option<PathBuf> {
        Some(self.root.join("assets")).filter(|folder| folder.is_dir())
    }

    fn cargo_build(&self) -> Command {
        let mut cargo = cargo("build");
        cargo.args(&self.cargo_arguments);
        cargo
    }

    /// Builds with cargo's progress on the terminal, since a first build takes minutes. Compile errors
    /// are not reported here: call [`Self::build`] afterwards.
    pub fn build_with_progress(&self) -> Result<()> {
        let missing =
            |error| Error::new(format!("cannot run cargo: {error}; install Rust from rustup.rs"));
        // In JSON format the compiler's messages go to standard output, which is discarded.
        let mut cargo = self.cargo_build();
        cargo.arg("--message-format=json").stdout(Stdio::null()).status().map(drop).map_err(missing)
    }

    pub fn build(&self) -> Result<BuildOutput> {
        let output = self
            .cargo_build()
            .args(["--quiet", "--color=never", "--message-format=json-render-diagnostics"])
            .output()?;
        let mut errors = String::from_utf8_lossy(&output.stderr).into_owned();
        if !output.status.success()
            && let Some(advice) = egui_clashes()
        {
            errors = format!("error: {advice}\n");
        }
        eprint!("{errors}");
        if !output.status.success() {
            return Err(Error::new(errors.trim()));
        }
        let lines = output.stdout.split(|byte| *byte == b'\n');
        let messages: Vec<CargoMessage> =
            lines.filter_map(|line| serde_json::from_slice(line).ok()).collect();
        let has_type = |message: &CargoMessage, kind: &str| {
            message.target.crate_types.iter().any(|own| own == kind)
        };
        let manifest = self.root.join("Cargo.toml");
        let libraries = messages.iter().filter(|message| has_type(message, "cdylib"));
        let own = libraries.max_by_key(|message| message.manifest_path == manifest);
        let library = own.and_then(|message| {
            message.filenames.iter().find(|file| catalog::is_library_name(file))
        });
        let library = library.ok_or_else(|| {
            Error::new("the build made no plugin library; put `crate-type = [\"cdylib\"]` under `[lib]` in Cargo.toml")
        })?;
        let linked =
            messages.iter().filter(|message| has_type(message, "lib") || has_type(message, "rlib"));
        let crates = linked.map(|message| message.manifest_path.with_file_name("")).collect();
        Ok(BuildOutput { library: library.clone(), crates })
    }
}

fn cargo(command: &str) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.arg(command).stdin(Stdio::null());
    cargo
}

/// Advice for a project that has two versions of egui, whose type errors do not name that cause.
fn egui_clashes() -> Option<String> {
    // Crates for other systems have not been downloaded.
    let arguments = ["--format-version=1", "--filter-platform=host-tuple"];
    let output = cargo("metadata").args(arguments).output().ok()?;
    serde_json::from_slice::<Metadata>(&output.stdout).ok()?.clashes()
}
