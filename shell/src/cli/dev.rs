//! `tabshell dev`: builds the project here, and builds and reloads it on every save.

use crate::{
    catalog::{self, Watch},
    composition::find_tab,
    desk::{DevStatus, Request},
    host::{Host, Options},
    window,
};
use parking_lot::Mutex;
use serde::Deserialize;
use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::Arc,
};
use tab_sdk::{Error, Result};

struct Project {
    manifest: PathBuf,
    cargo_arguments: Vec<OsString>,
    /// Guards the build folder, and whether the plugin's tab has been opened.
    building: Mutex<bool>,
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

pub fn run(options: Options, cargo_arguments: Vec<OsString>) -> Result<()> {
    let here = std::env::current_dir()?;
    let root = here.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
    let root = root.ok_or_else(|| {
        Error::new("there is no Cargo.toml here; make a project with `tabshell new NAME`")
    })?;
    window::require_display()?;
    let project = Arc::new(Project {
        manifest: root.join("Cargo.toml"),
        cargo_arguments,
        building: Mutex::new(false),
    });
    // The first build may take minutes, so it shows its progress here. Its errors come again below.
    let first = project.cargo().status();
    first.map_err(|error| {
        Error::new(format!("cannot run cargo: {error}; install Rust from rustup.rs"))
    })?;
    window::open_guest(options, |host| {
        let watch = watch(root, host, &project)?;
        host.in_background(move |host| project.build(host));
        Ok(watch)
    })
}

fn is_source(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // Editors keep swap and backup files beside the source.
    !(name.starts_with(['.', '#'])
        || name.ends_with('~')
        || name == "target"
        || name == "Cargo.lock")
}

fn watch(root: &Path, host: &Arc<Host>, project: &Arc<Project>) -> Result<Watch> {
    let (host, project) = (Arc::downgrade(host), project.clone());
    let mut watch = Watch::new(is_source, move || {
        if let Some(host) = host.upgrade() {
            project.build(&host);
        }
    })?;
    watch.add(root, false)?;
    // Cargo marks its build folder, wherever it is, and that holds too much to watch.
    for folder in std::fs::read_dir(root)?.flatten().map(|entry| entry.path()) {
        if folder.is_dir() && is_source(&folder) && !folder.join("CACHEDIR.TAG").exists() {
            watch.add(&folder, true)?;
        }
    }
    Ok(watch)
}

impl Project {
    fn cargo(&self) -> Command {
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        cargo.arg("build").args(&self.cargo_arguments).stdin(Stdio::null());
        cargo
    }

    fn build(&self, host: &Arc<Host>) {
        let mut opened = self.building.lock();
        host.desk.set_dev_status(DevStatus::Building);
        match self.library() {
            Ok(library) => {
                host.add_source(library.clone());
                host.settle();
                let roster = host.composition.roster();
                let plugin = roster.plugins.values().find(|plugin| plugin.library.path == library);
                if let Some(tab) = plugin
                    .and_then(|plugin| find_tab(&host.composition.container, plugin.id()).ok())
                    && !std::mem::replace(&mut *opened, true)
                {
                    host.desk.request(Request::Open { tab, location: None });
                }
                host.desk.set_dev_status(DevStatus::Succeeded);
            }
            Err(error) => host.desk.set_dev_status(DevStatus::Failed(error.to_string())),
        }
    }

    fn library(&self) -> Result<PathBuf> {
        let output = self
            .cargo()
            .args(["--quiet", "--color=never", "--message-format=json-render-diagnostics"])
            .output()?;
        let diagnostics = String::from_utf8_lossy(&output.stderr);
        eprint!("{diagnostics}");
        if !output.status.success() {
            return Err(Error::new(diagnostics.trim()));
        }
        let messages = output
            .stdout
            .split(|byte| *byte == b'\n')
            .filter_map(|line| serde_json::from_slice::<CargoMessage>(line).ok());
        let libraries = messages
            .filter(|message| message.target.crate_types.iter().any(|kind| kind == "cdylib"));
        let own = libraries.max_by_key(|message| message.manifest_path == self.manifest);
        own.and_then(|message| message.filenames.into_iter().find(|file| catalog::is_library_name(file))).ok_or_else(|| {
            Error::new("the build made no plugin library; put `crate-type = [\"cdylib\"]` under `[lib]` in Cargo.toml")
        })
    }
}
