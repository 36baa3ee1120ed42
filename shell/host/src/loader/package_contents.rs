//! Reads what an index says about a package. It runs none of the package's code, and works for
//! the builds of every system.

use super::{
    inspect,
    package::{self, Archive, ICON_FILE, README_FILE, SYSTEMS},
};
use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, Read as _, Seek as _},
    path::Path,
};
use tab_index::{MAX_ICON_BYTES, MAX_README_BYTES, SystemBuild};
use tab_protocol::{
    entry::{VERSION, version_of},
    manifest::Manifest,
};
use zip::result::ZipError;

/// The description of a package.
pub struct PackageContents {
    /// `None` for a package that was made before packages had manifests, or on another system.
    pub manifest: Option<Manifest>,
    pub systems: BTreeMap<String, SystemBuild>,
    pub icon: Option<Vec<u8>>,
    pub readme: Option<Vec<u8>>,
}

impl PackageContents {
    /// The error is text for the user, in which "it" means the file.
    pub fn read(path: &Path) -> Result<Self, String> {
        File::open(path).map_err(|error| format!("it cannot be read: {error}"))?;
        if !package::is_package(path) {
            return Err("it is not a package; make one with `pack`".into());
        }
        let (mut zip, names, metadata) = package::open(path)?;
        let mut systems = BTreeMap::new();
        for (position, name) in names.iter().enumerate() {
            if let Some(system) = system_of_library(name) {
                let build = read_build(&mut zip, position, system)
                    .map_err(|reason| format!("its build for {system} is refused: {reason}"))?;
                systems.insert(system.to_owned(), build);
            }
        }
        if systems.is_empty() {
            return Err("it has no library for any system".into());
        }
        let manifest = metadata.manifest.map(serde_json::from_value).transpose();
        Ok(Self {
            manifest: manifest.map_err(|error| format!("its manifest is malformed: {error}"))?,
            systems,
            icon: read_optional(&mut zip, ICON_FILE, MAX_ICON_BYTES)?,
            readme: read_optional(&mut zip, README_FILE, MAX_README_BYTES)?,
        })
    }
}

/// The `OS-ARCH` of `systems/OS-ARCH/plugin.EXTENSION`.
fn system_of_library(name: &Path) -> Option<&str> {
    let system = name.parent()?.strip_prefix(SYSTEMS).ok()?.to_str()?;
    let library = match system.split_once('-')?.0 {
        "windows" => "plugin.dll",
        "macos" => "plugin.dylib",
        _ => "plugin.so",
    };
    (name.file_name()? == library && !system.contains('/')).then_some(system)
}

fn read_build(zip: &mut Archive, position: usize, system: &str) -> Result<SystemBuild, String> {
    let mut extract = || -> io::Result<File> {
        let mut library = tempfile::tempfile()?;
        let entry = zip.by_index(position)?;
        let size = entry.size();
        io::copy(&mut entry.take(size), &mut library)?;
        library.rewind()?;
        Ok(library)
    };
    let library = extract().map_err(|error| format!("it cannot be unpacked: {error}"))?;
    let (os, arch) = system.split_once('-').unwrap_or_default();
    let (symbol, declared) = inspect::read_for(library, os, arch)?;
    let permissions = declared.map(serde_json::to_value).transpose();
    Ok(SystemBuild {
        protocol: version_of(&symbol).unwrap_or(VERSION),
        permissions: permissions.map_err(|error| error.to_string())?,
    })
}

fn read_optional(zip: &mut Archive, name: &str, limit: u64) -> Result<Option<Vec<u8>>, String> {
    let unreadable = |error: &dyn std::fmt::Display| format!("its {name} cannot be read: {error}");
    let entry = match zip.by_name(name) {
        Err(ZipError::FileNotFound) => return Ok(None),
        entry => entry.map_err(|error| unreadable(&error))?,
    };
    let mut bytes = Vec::new();
    entry.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(&error))?;
    if bytes.len() as u64 > limit {
        return Err(format!("its {name} is larger than {} KiB; make it smaller", limit >> 10));
    }
    Ok(Some(bytes))
}
