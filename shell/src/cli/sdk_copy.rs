//! The copy of the SDK that each plugin project carries: writing it, finding it and updating it.

use std::{
    fs::{self, File},
    io::{self, Write as _},
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};
use tab_sdk::{Error, Result};

/// The SDK's files, by their paths in the repository. `build.rs` lists them.
const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sdk_files.rs"));
/// The folder is named after the app, and ends like this.
pub const SUFFIX: &str = "-sdk";
/// This belongs to the project, and starts it on the versions that the SDK was tested with.
const LOCK_FILE: &str = "Cargo.lock";
/// The age that every file gets, as the time since 1970. Cargo rebuilds a crate whose files are
/// newer than its build, and another project may have built this SDK already.
const MODIFIED: Duration = Duration::from_secs(1_000_000_000);

fn sdk_files() -> impl Iterator<Item = &'static (&'static str, &'static [u8])> {
    FILES.iter().filter(|(path, _)| *path != LOCK_FILE)
}

/// Writes the SDK into `folder`.
pub fn write(folder: &Path) -> io::Result<()> {
    for (path, contents) in sdk_files() {
        let path = folder.join(path);
        fs::create_dir_all(path.with_file_name(""))?;
        let mut file = File::create(path)?;
        file.write_all(contents)?;
        file.set_modified(SystemTime::UNIX_EPOCH + MODIFIED)?;
    }
    Ok(())
}

/// Gives the new project at `root` its first lock file.
pub fn write_lock_file(root: &Path) -> io::Result<()> {
    let lock_file = FILES.iter().find(|(path, _)| *path == LOCK_FILE);
    lock_file.map_or(Ok(()), |(path, contents)| fs::write(root.join(path), contents))
}

/// The copy of the SDK in the project at `root`, whichever app created the project.
pub fn find(root: &Path) -> Option<PathBuf> {
    let mut folders = fs::read_dir(root).ok()?.flatten().map(|entry| entry.path());
    folders.find(|folder| {
        folder.to_string_lossy().ends_with(SUFFIX) && folder.join("tab-sdk").is_dir()
    })
}

/// Replaces the SDK of the project at `root`. Returns where the old copy is now, or `None` if the
/// project had this SDK already.
pub fn update(root: &Path) -> Result<Option<PathBuf>> {
    let folder = find(root).ok_or_else(|| {
        Error::new(format!(
            "{} has no copy of the SDK; run this in a project that `new` made",
            root.display()
        ))
    })?;
    let is_same = |(path, contents): &(&str, &[u8])| {
        fs::read(folder.join(path)).is_ok_and(|own| own == *contents)
    };
    if sdk_files().all(is_same) {
        return Ok(None);
    }
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    if let Some(version) = version_in(&manifest)
        && numbers(version) > numbers(env!("CARGO_PKG_VERSION"))
    {
        return Err(Error::new(format!(
            "this project has SDK {version}, which is newer than this app's; upgrade the app"
        )));
    }
    let backup = replace(root, &folder)
        .map_err(|error| Error::new(format!("cannot replace {}: {error}", folder.display())))?;
    Ok(Some(backup))
}

/// Returns where it has moved the old copy, which the author may have edited.
fn replace(root: &Path, folder: &Path) -> io::Result<PathBuf> {
    let staging = tempfile::tempdir_in(root)?;
    let fresh = staging.path().join("sdk");
    write(&fresh)?;
    let target = root.join("target");
    fs::create_dir_all(&target)?;
    let backup = tempfile::Builder::new().prefix("previous-sdk-").tempdir_in(target)?.keep();
    let backup = backup.join(folder.file_name().unwrap_or_default());
    fs::rename(folder, &backup)?;
    if let Err(error) = fs::rename(fresh, folder) {
        fs::rename(&backup, folder)?;
        return Err(error);
    }
    Ok(backup)
}

/// The version in a workspace's manifest, without its build metadata.
fn version_in(manifest: &str) -> Option<&str> {
    let version = manifest.lines().find_map(|line| line.strip_prefix("version = \""))?;
    version.split(['"', '+']).next()
}

fn numbers(version: &str) -> Vec<u64> {
    version.split(['.', '-']).map_while(|number| number.parse().ok()).collect()
}
