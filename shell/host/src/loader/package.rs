//! Unpacks a package: a zip file with `package.json`, a folder for each system, and the plugin's
//! other files.

use serde::{Deserialize, Serialize};
use std::{
    env::consts::{ARCH, DLL_EXTENSION, OS},
    fs::{self, File},
    io::{self, Read as _},
    path::{Path, PathBuf},
};
use zip::ZipArchive;

pub const PACKAGE_EXTENSION: &str = "tabshell";
pub const LABEL: &str = "package.json";
pub const SYSTEMS: &str = "systems";
pub const ASSETS: &str = "assets";
pub const FORMAT: u64 = 1;
pub const MAX_ENTRIES: usize = 50_000;
pub const MAX_UNPACKED: u64 = 2 << 30;
/// Beyond 64 MiB, a package may unpack to this many times its size. No real files shrink more.
const MAX_RATIO: u64 = 100;

#[derive(Serialize, Deserialize)]
pub struct Label {
    pub format: u64,
}

/// Where the package whose copy is `archive` is unpacked.
pub fn folder_of(archive: &Path) -> PathBuf {
    archive.with_file_name("package")
}

/// This system's folder in an unpacked package.
pub fn own_system(folder: &Path) -> PathBuf {
    folder.join(SYSTEMS).join(format!("{OS}-{ARCH}"))
}

pub(super) fn is_package(file: &Path) -> bool {
    let mut magic = [0; 2];
    File::open(file).and_then(|mut file| file.read_exact(&mut magic)).is_ok() && magic == *b"PK"
}

/// Returns the path of this system's library. Nothing is left behind after an error.
pub(super) fn unpack(archive: &Path) -> Result<PathBuf, String> {
    let folder = folder_of(archive);
    let library = own_system(&folder).join(format!("plugin.{DLL_EXTENSION}"));
    if library.exists() {
        return Ok(library);
    }
    let file = File::open(archive).map_err(damaged)?;
    let limit = (MAX_RATIO * file.metadata().map_err(damaged)?.len()).clamp(64 << 20, MAX_UNPACKED);
    let mut zip = ZipArchive::new(io::BufReader::new(file)).map_err(damaged)?;
    let names = check_entries(&mut zip, limit)?;
    check_label(&mut zip)?;
    let own = own_system(Path::new(""));
    if !names.iter().any(|name| Ok(&**name) == library.strip_prefix(&folder)) {
        let systems = names
            .iter()
            .filter_map(|name| name.strip_prefix(SYSTEMS).ok()?.iter().next()?.to_str());
        let systems = Vec::from_iter(systems.collect::<std::collections::BTreeSet<_>>()).join(", ");
        return Err(format!(
            "the package has no build for {OS}-{ARCH}, only for: {systems}; ask its author for one"
        ));
    }

    let failed = |error: io::Error| format!("the package cannot be unpacked: {error}");
    let staging = tempfile::tempdir_in(archive.with_file_name("")).map_err(failed)?;
    for (at, name) in names.iter().enumerate() {
        let entry = zip.by_index(at).map_err(damaged)?;
        if entry.is_dir() || name.starts_with(SYSTEMS) && !name.starts_with(&own) {
            continue;
        }
        let (path, size) = (staging.path().join(name), entry.size());
        fs::create_dir_all(path.with_file_name("")).map_err(failed)?;
        let mut file = File::create_new(path).map_err(failed)?;
        if io::copy(&mut entry.take(size + 1), &mut file).map_err(failed)? != size {
            return Err(damaged(format!("{} is not of the size that it claims", name.display())));
        }
    }
    crate::store::files::move_into_place(staging.path(), &folder).map_err(failed)?;
    Ok(library)
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("the package is truncated or damaged ({error}); get it again")
}

/// Returns each entry's path.
fn check_entries(
    zip: &mut ZipArchive<impl io::Read + io::Seek>,
    limit: u64,
) -> Result<Vec<PathBuf>, String> {
    let unsafe_because = |what: String| format!("the package {what}; do not trust it");
    if zip.len() > MAX_ENTRIES {
        return Err(unsafe_because(format!("has more than {MAX_ENTRIES} files")));
    }
    let (mut names, mut total) = (Vec::new(), 0u64);
    for at in 0..zip.len() {
        let entry = zip.by_index_raw(at).map_err(damaged)?;
        let name = entry.name().map_err(damaged)?;
        let kind = entry.unix_mode().map_or(0, |mode| mode & 0o170_000);
        total = total.saturating_add(entry.size());
        if !is_plain_name(&name) {
            return Err(unsafe_because(format!("has a file outside its own folder ({name:?})")));
        } else if ![0, 0o100_000, 0o040_000].contains(&kind) {
            return Err(unsafe_because(format!("has a link or a device ({name:?})")));
        } else if total > limit {
            return Err(unsafe_because(format!("unpacks to more than {} MiB", limit >> 20)));
        }
        names.push(name.trim_start_matches("./").into());
    }
    Ok(names)
}

/// Whether it names a file inside the folder on every system.
pub fn is_plain_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('/')
        && !name.contains(['\\', ':', '\0'])
        && name.split('/').all(|step| !is_special(step))
}

/// Windows drops the dots and spaces at the end of a name.
fn is_special(name: &str) -> bool {
    name.starts_with("..") && name.trim_end_matches(['.', ' ']).is_empty()
        || crate::ids::is_device_name(name)
}

fn check_label(zip: &mut ZipArchive<impl io::Read + io::Seek>) -> Result<(), String> {
    let label = zip.by_name(LABEL).map_err(|_| {
        format!(
            "it is a zip file with no {LABEL}, and so no package; make one with `tabshell pack`"
        )
    })?;
    match serde_json::from_reader(label.take(1 << 20)).map_err(damaged)? {
        Label { format: ..=FORMAT } => Ok(()),
        Label { format } => {
            Err(format!("the package is for a newer Tabshell (format {format}); update Tabshell"))
        }
    }
}
