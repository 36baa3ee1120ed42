//! `tabshell new`: a plugin project that carries its own copy of the SDK, so it builds anywhere.

use super::common::print;
use crate::config::Config;
use std::{
    fs,
    path::{Path, PathBuf},
};
use tab_protocol::manifest::{SHELL_ID, check_id};
use tab_sdk::{Error, Result};

/// The SDK's files, by their paths in the repository. `build.rs` lists them.
const SDK: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sdk_files.rs"));
/// The folder with a project's copy of the SDK is named after the app, and ends like this.
const SDK_SUFFIX: &str = "-sdk";

const TEMPLATE: [(&str, &str); 5] = [
    ("Cargo.toml", include_str!("../../../assets/template/Cargo.toml.in")),
    ("README.md", include_str!("../../../assets/template/README.md")),
    (".gitignore", "/target\n"),
    ("src/lib.rs", include_str!("../../../assets/template/lib.rs")),
    ("src/tests.rs", include_str!("../../../assets/template/tests.rs")),
];

pub fn run(name: &str, config: &Config) -> Result<()> {
    check_name(name)?;
    if Path::new(name).symlink_metadata().is_ok() {
        return Err(Error::new(format!(
            "./{name} exists already; choose another name, or move it away"
        )));
    }
    let failed = |error| Error::new(format!("cannot create ./{name}: {error}"));
    let staging = tempfile::tempdir_in(".").map_err(failed)?;
    let project = staging.path().join(name);
    write_project(&project, name, config)
        .and_then(|()| fs::rename(&project, name))
        .map_err(failed)?;
    print(format!("Created ./{name}. Next:\n\n    cd {name}\n    {} dev\n", config.app.name))
}

/// The copy of the SDK in the project at `root`, whichever app created the project.
pub fn find_sdk(root: &Path) -> Option<PathBuf> {
    let mut folders = fs::read_dir(root).ok()?.flatten().map(|entry| entry.path());
    folders.find(|folder| {
        folder.to_string_lossy().ends_with(SDK_SUFFIX) && folder.join("tab-sdk").is_dir()
    })
}

fn check_name(name: &str) -> Result<()> {
    check_id(name).map_err(Error::new)?;
    let library = name.replace('-', "_").to_lowercase();
    let reserved = [
        SHELL_ID,
        "std",
        "core",
        "alloc",
        "test",
        "self",
        "super",
        "crate",
        "tab_sdk",
        "tab_bridge",
        "tab_core",
        "tab_compose",
        "tab_macros",
        "tab_protocol",
        "tab_contracts",
    ];
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || reserved.contains(&&*library) {
        return Err(Error::new(format!(
            "{name:?} cannot name a plugin's crate; try something like my-notes"
        )));
    }
    Ok(())
}

fn write_project(root: &Path, name: &str, config: &Config) -> std::io::Result<()> {
    let write = |path: &Path, contents: &[u8]| {
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, contents))
    };
    let title = tab_host::text::sentence(&name.replace(['-', '_'], " "));
    let sdk = format!("{}{SDK_SUFFIX}", config.app.name);
    let mut modules = "";
    if let Some(source) = config.project.contracts {
        write(&root.join("src/contracts.rs"), source.as_bytes())?;
        modules = "pub mod contracts;\n\n";
    }
    let values = [
        ("{{name}}", name),
        ("{{title}}", title.trim_end_matches('.')),
        ("{{library}}", &name.replace('-', "_")),
        ("{{app}}", &config.app.title),
        ("{{command}}", &config.app.name),
        ("{{sdk}}", &sdk),
        ("{{modules}}", modules),
        ("{{dependencies}}", config.project.dependencies),
    ];
    for (path, template) in TEMPLATE {
        let text = values.iter().fold(template.to_owned(), |text, (key, to)| text.replace(key, to));
        write(&root.join(path), text.as_bytes())?;
    }
    for (path, contents) in SDK {
        // The lock file starts the project on the versions that the SDK was tested with.
        let folder = if *path == "Cargo.lock" { root.into() } else { root.join(&sdk) };
        write(&folder.join(path), contents)?;
    }
    Ok(())
}
