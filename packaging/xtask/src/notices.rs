//! The manual and the licences that every package carries.

use crate::{
    Result, cargo, output,
    release::{Release, TABS},
    root,
};
use serde_json::Value;
use std::{collections::BTreeMap, fs, path::Path};

const FILES: [&str; 4] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "assets/font-notices.txt"];

pub fn copy_documents(release: &Release, folder: &Path) -> Result {
    fs::create_dir_all(folder.join("docs"))?;
    for page in fs::read_dir(root().join("docs"))? {
        let page = page?;
        fs::copy(page.path(), folder.join("docs").join(page.file_name()))?;
    }
    for file in FILES.map(|file| root().join(file)) {
        fs::copy(&file, folder.join(file.file_name().ok_or("no name")?))?;
    }
    Ok(fs::write(folder.join("crate-notices.txt"), crate_notices(release.triple)?)?)
}

fn crate_notices(triple: &str) -> Result<String> {
    let mut tree =
        cargo(&["tree", "--locked", "--edges=normal", "--prefix=none", "--package=tabshell"]);
    let used = output(
        tree.args(["--target", triple]).args(TABS.map(|tab| format!("--package=tab-{tab}"))),
    )?;
    let metadata: Value = serde_json::from_str(&output(&mut cargo(&[
        "metadata",
        "--locked",
        "--format-version=1",
        "--filter-platform",
        triple,
    ]))?)?;

    let mut list = String::new();
    let mut users_of = BTreeMap::<String, Vec<String>>::new();
    for package in metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|package| !package["source"].is_null())
    {
        let field = |name: &str| package[name].as_str().unwrap_or("see its text");
        let name = format!("{} v{}", field("name"), field("version"));
        if !used.lines().any(|line| line.starts_with(&name)) {
            continue;
        }
        list += &format!("{name}: {}\n", field("license"));
        for file in fs::read_dir(Path::new(field("manifest_path")).with_file_name(""))?.flatten() {
            let file_name = file.file_name().to_string_lossy().to_uppercase();
            if ["LICEN", "COPYING", "NOTICE"].iter().any(|start| file_name.starts_with(start))
                && let Ok(text) = fs::read_to_string(file.path())
            {
                users_of.entry(text).or_default().push(name.clone());
            }
        }
    }
    let texts: String = users_of
        .iter()
        .map(|(text, users)| format!("\n==== {} ====\n\n{text}", users.join(", ")))
        .collect();
    Ok(format!(
        "Tabshell contains these crates, unchanged. Their source is published under these names.\n\n{list}{texts}"
    ))
}
