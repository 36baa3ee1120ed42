//! Checks and unpacks packages.
//!
//! A package is a zip file that holds `package.json`, a folder of libraries for each system, and
//! the plugin's assets. It is untrusted, so its paths, file types and sizes are checked first.

use crate::{ids::is_device_name, store::files::move_into_place};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeSet,
    env::consts::{ARCH, DLL_EXTENSION, OS},
    fs::{self, File},
    io::{self, Read as _},
    path::{Path, PathBuf},
};
use zip::ZipArchive;

pub const PACKAGE_EXTENSION: &str = "tabshell";
/// The entry that holds the [`Metadata`].
pub const METADATA_FILE: &str = "package.json";
/// The folder that has a subfolder `OS-ARCH` for each system.
pub const SYSTEMS: &str = "systems";
/// The folder for the plugin's other files.
pub const ASSETS: &str = "assets";
/// The plugin's icon, which an index shows.
pub const ICON_FILE: &str = "icon.png";
pub const README_FILE: &str = "README.md";
/// The newest package format that this app reads, and the one that it writes.
pub const FORMAT: u64 = 1;
pub const MAX_ENTRIES: usize = 50_000;
/// The largest total size of the unpacked files, in bytes.
pub const MAX_UNPACKED: u64 = 2 << 30;
/// The highest compression ratio that is accepted. This rejects zip bombs.
const MAX_RATIO: u64 = 100;
/// Any package may unpack to this size, whatever its compression ratio.
const ALWAYS_ALLOWED_BYTES: u64 = 64 << 20;
pub const MAX_METADATA_BYTES: u64 = 1 << 20;

// The file type bits of a Unix mode.
const FILE_TYPE_MASK: u32 = 0o170_000;
const REGULAR_FILE: u32 = 0o100_000;
const DIRECTORY: u32 = 0o040_000;

/// The contents of `package.json`.
#[derive(Serialize, Deserialize)]
pub struct Metadata {
    pub format: u64,
    /// A copy of the plugin's manifest, so that publishing need not run the plugin. Loading ignores
    /// it, and so does not depend on its form.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub manifest: Option<serde_json::Value>,
}

/// The folder into which `archive`, the cached copy of a package, is unpacked.
pub fn folder_of(archive: &Path) -> PathBuf {
    archive.with_file_name("package")
}

/// This system's folder in an unpacked package.
pub fn current_system_folder(folder: &Path) -> PathBuf {
    folder.join(SYSTEMS).join(format!("{OS}-{ARCH}"))
}

/// Whether the file starts with the magic number of a zip file.
pub(super) fn is_package(file: &Path) -> bool {
    let mut magic = [0; 2];
    File::open(file).and_then(|mut file| file.read_exact(&mut magic)).is_ok() && magic == *b"PK"
}

pub(super) type Archive = ZipArchive<io::BufReader<File>>;

/// Opens and checks a package. Also returns the paths of its entries, in order.
pub(super) fn open(archive: &Path) -> Result<(Archive, Vec<PathBuf>, Metadata), String> {
    let file = File::open(archive).map_err(damaged)?;
    let packed_size = file.metadata().map_err(damaged)?.len();
    let limit = (MAX_RATIO * packed_size).clamp(ALWAYS_ALLOWED_BYTES, MAX_UNPACKED);
    let mut zip = ZipArchive::new(io::BufReader::new(file)).map_err(damaged)?;
    let names = check_entries(&mut zip, limit)?;
    let metadata = read_metadata(&mut zip)?;
    Ok((zip, names, metadata))
}

/// Unpacks `archive` unless that has been done, and returns the path of this system's library.
/// Nothing is left behind after an error.
pub fn unpack(archive: &Path) -> Result<PathBuf, String> {
    let folder = folder_of(archive);
    let library_name = format!("plugin.{DLL_EXTENSION}");
    let library = current_system_folder(&folder).join(&library_name);
    if library.exists() {
        return Ok(library);
    }
    let (mut zip, names, _) = open(archive)?;
    let system_folder = current_system_folder(Path::new(""));
    if !names.contains(&system_folder.join(&library_name)) {
        let systems = list_systems(&names);
        return Err(format!(
            "the package has no build for {OS}-{ARCH}, only for: {systems}; ask its author for one"
        ));
    }

    let failed = |error: io::Error| format!("the package cannot be unpacked: {error}");
    let staging = tempfile::tempdir_in(archive.with_file_name("")).map_err(failed)?;
    for (index, name) in names.iter().enumerate() {
        let entry = zip.by_index(index).map_err(damaged)?;
        let is_for_other_system = name.starts_with(SYSTEMS) && !name.starts_with(&system_folder);
        if entry.is_dir() || is_for_other_system {
            continue;
        }
        let path = staging.path().join(name);
        let size = entry.size();
        fs::create_dir_all(path.with_file_name("")).map_err(failed)?;
        let mut file = File::create_new(path).map_err(failed)?;
        // Reading one byte more detects an entry that is larger than it claims.
        if io::copy(&mut entry.take(size + 1), &mut file).map_err(failed)? != size {
            return Err(damaged(format!("{} is not of the size that it claims", name.display())));
        }
    }
    move_into_place(staging.path(), &folder).map_err(failed)?;
    Ok(library)
}

/// The systems that a package has builds for, separated by commas.
fn list_systems(names: &[PathBuf]) -> String {
    let systems: BTreeSet<&str> = names
        .iter()
        .filter_map(|name| name.strip_prefix(SYSTEMS).ok()?.iter().next()?.to_str())
        .collect();
    Vec::from_iter(systems).join(", ")
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("the package is truncated or damaged ({error}); get it again")
}

/// Rejects unsafe entries and a total size above `limit`. Returns the entries' paths, in order.
fn check_entries(
    zip: &mut ZipArchive<impl io::Read + io::Seek>,
    limit: u64,
) -> Result<Vec<PathBuf>, String> {
    let untrustworthy = |what: String| format!("the package {what}; do not trust it");
    if zip.len() > MAX_ENTRIES {
        return Err(untrustworthy(format!("has more than {MAX_ENTRIES} files")));
    }
    let mut names = Vec::new();
    let mut total = 0u64;
    for index in 0..zip.len() {
        let entry = zip.by_index_raw(index).map_err(damaged)?;
        let name = entry.name().map_err(damaged)?;
        let file_type = entry.unix_mode().map_or(0, |mode| mode & FILE_TYPE_MASK);
        total = total.saturating_add(entry.size());
        if !is_plain_name(&name) {
            return Err(untrustworthy(format!("has a file outside its own folder ({name:?})")));
        } else if ![0, REGULAR_FILE, DIRECTORY].contains(&file_type) {
            return Err(untrustworthy(format!("has a link or a device ({name:?})")));
        } else if total > limit {
            return Err(untrustworthy(format!("unpacks to more than {} MiB", limit >> 20)));
        }
        names.push(name.trim_start_matches("./").into());
    }
    Ok(names)
}

/// Whether an entry's name is a path inside the package's folder on every system.
pub fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('/')
        && !name.contains(['\\', ':', '\0'])
        && name.split('/').all(|component| !is_special(component))
}

/// Whether a path component means the parent folder or a Windows device.
fn is_special(name: &str) -> bool {
    // Windows ignores dots and spaces at the end of a name, so `.. ` also means the parent.
    let is_parent = name.starts_with("..") && name.trim_end_matches(['.', ' ']).is_empty();
    is_parent || is_device_name(name)
}

fn read_metadata(zip: &mut ZipArchive<impl io::Read + io::Seek>) -> Result<Metadata, String> {
    let metadata = zip.by_name(METADATA_FILE).map_err(|_| {
        format!(
            "it is a zip file with no {METADATA_FILE}, and so no package; make one with the command `pack`"
        )
    })?;
    match serde_json::from_reader(metadata.take(MAX_METADATA_BYTES)).map_err(damaged)? {
        metadata @ Metadata { format: ..=FORMAT, .. } => Ok(metadata),
        Metadata { format, .. } => Err(format!(
            "the package is for a newer version of the app (format {format}); update the app"
        )),
    }
}
