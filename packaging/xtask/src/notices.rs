//! The licences of the crates that are compiled into the packages.

use crate::{Result, TABS, cargo, output};
use serde_json::Value;
use std::{collections::BTreeMap, fs, path::Path};

pub fn of_crates() -> Result<String> {
    let mut tree =
        cargo(&["tree", "--locked", "--edges=normal", "--prefix=none", "--package=tabshell"]);
    let used = output(tree.args(TABS.map(|tab| format!("--package=tab-{tab}"))))?;
    let metadata: Value = serde_json::from_str(&output(&mut cargo(&[
        "metadata",
        "--locked",
        "--format-version=1",
        "--filter-platform=host-tuple",
    ]))?)?;

    let (mut list, mut users_of) = (String::new(), BTreeMap::<String, Vec<String>>::new());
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
