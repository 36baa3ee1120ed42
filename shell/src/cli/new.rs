//! `tabshell new`: a plugin project that carries its own copy of the SDK, so it builds anywhere.

use super::common::print;
use std::{fs, path::Path};
use tab_protocol::manifest::{SHELL_ID, check_id};
use tab_sdk::{Error, Result};

/// The SDK's files, by their paths in the repository. `build.rs` lists them.
const SDK: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sdk_files.rs"));
const SDK_FOLDER: &str = "tabshell-sdk";

const TEMPLATE: [(&str, &str); 5] = [
    ("Cargo.toml", include_str!("../../../assets/template/Cargo.toml.in")),
    ("README.md", include_str!("../../../assets/template/README.md")),
    (".gitignore", "/target\n"),
    ("src/lib.rs", include_str!("../../../assets/template/lib.rs")),
    ("src/tests.rs", include_str!("../../../assets/template/tests.rs")),
];

pub fn run(name: &str) -> Result<()> {
    check_name(name)?;
    if Path::new(name).symlink_metadata().is_ok() {
        return Err(Error::new(format!(
            "./{name} exists already; choose another name, or move it away"
        )));
    }
    let failed = |error| Error::new(format!("cannot create ./{name}: {error}"));
    let staging = tempfile::tempdir_in(".").map_err(failed)?;
    let project = staging.path().join(name);
    write_project(&project, name).and_then(|()| fs::rename(&project, name)).map_err(failed)?;
    print(format!("Created ./{name}. Next:\n\n    cd {name}\n    tabshell dev\n"))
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

fn write_project(root: &Path, name: &str) -> std::io::Result<()> {
    let write = |path: &Path, contents: &[u8]| {
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, contents))
    };
    let title = tab_host::text::sentence(&name.replace(['-', '_'], " "));
    for (path, template) in TEMPLATE {
        let text =
            template.replace("{{name}}", name).replace("{{title}}", title.trim_end_matches('.'));
        write(&root.join(path), text.replace("{{library}}", &name.replace('-', "_")).as_bytes())?;
    }
    for (path, contents) in SDK {
        // The lock file starts the project on the versions that the SDK was tested with.
        let folder = if *path == "Cargo.lock" { root.into() } else { root.join(SDK_FOLDER) };
        write(&folder.join(path), contents)?;
    }
    Ok(())
}
