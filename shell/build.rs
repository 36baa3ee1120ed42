//! Embeds the SDK's source in the app, for `tabshell new`, and the icon and manifest for Windows.

use std::{
    env,
    fmt::Write as _,
    fs,
    hash::{DefaultHasher, Hash as _, Hasher as _},
    io,
    path::{Path, PathBuf},
};

const CRATES: &[&str] = &[
    "tab-sdk",
    "tab-sdk/base",
    "tab-sdk/bridge",
    "tab-sdk/compose",
    "tab-sdk/core",
    "tab-sdk/egui/0.37",
    "tab-sdk/egui/0.38",
    "tab-sdk/fonts",
    "tab-sdk/kit",
    "tab-sdk/macros",
    "tab-sdk/protocol",
    "tabs/contracts",
];
const FILES: [&str; 5] =
    ["Cargo.lock", "assets/theme.json", "assets/font-notices.txt", "LICENSE-APACHE", "LICENSE-MIT"];

fn collect(path: PathBuf, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| collect(entry?.path(), files));
    }
    files.push(path);
    Ok(())
}

/// The repository's manifest, with only the SDK's crates as members, and no profiles.
///
/// Projects share a build folder, where cargo tells two copies of the SDK apart only by their
/// versions. So the version ends in `digest`, a hash of the SDK's files.
fn sdk_workspace(manifest: &str, digest: u64) -> String {
    let (_, shared) = manifest.split_once("[workspace.package]").expect("a workspace manifest");
    let shared = shared.split("[profile.").next().unwrap_or(shared);
    let version = concat!("version = \"", env!("CARGO_PKG_VERSION"));
    let shared = shared.replacen(version, &format!("{version}+{digest:016x}"), 1);
    format!("[workspace]\nresolver = \"3\"\nmembers = {CRATES:?}\n\n[workspace.package]{shared}")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let shell = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = shell.parent().unwrap_or(Path::new(".."));
    if env::var("CARGO_CFG_TARGET_OS")? == "windows" {
        embed_resources(root)?;
    }
    embed_sdk(root)
}

/// The icon, the version and the manifest.
fn embed_resources(root: &Path) -> io::Result<()> {
    let [icon, manifest] = [root.join("assets/icon.ico"), root.join("packaging/tabshell.manifest")];
    for file in [&icon, &manifest] {
        println!("cargo::rerun-if-changed={}", file.display());
    }
    winresource::WindowsResource::new()
        .set_icon(&icon.to_string_lossy())
        .set_manifest_file(&manifest.to_string_lossy())
        .set("ProductName", "Tabshell")
        .set("FileDescription", "Tabshell")
        .set("OriginalFilename", "tabshell.exe")
        .set("LegalCopyright", "The Tabshell authors")
        .compile()
}

fn embed_sdk(root: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let crates =
        CRATES.iter().flat_map(|name| ["Cargo.toml", "src"].map(|part| root.join(name).join(part)));
    let mut files = Vec::new();
    for source in crates.chain(FILES.map(|name| root.join(name))) {
        println!("cargo::rerun-if-changed={}", source.display());
        collect(source, &mut files)?;
    }
    files.sort();

    let manifest = root.join("Cargo.toml");
    println!("cargo::rerun-if-changed={}", manifest.display());
    let manifest = fs::read_to_string(manifest)?;
    let mut hasher = DefaultHasher::new();
    manifest.hash(&mut hasher);
    for file in &files {
        fs::read(file)?.hash(&mut hasher);
    }
    let workspace = sdk_workspace(&manifest, hasher.finish());
    let mut list = format!("&[(\"Cargo.toml\", {workspace:?}.as_bytes()),\n");
    for file in files {
        writeln!(list, "({:?}, include_bytes!({file:?})),", file.strip_prefix(root)?)?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("sdk_files.rs"), list + "]")?)
}
