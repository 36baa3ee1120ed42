//! Parses a library to find its entry point and its declared permissions, without running it.
//!
//! Errors are text for the user, in which "it" means the library.

use crate::permissions::Permissions;
use object::{
    Architecture, ExportTarget, NameOrOrdinal, Object as _, ObjectSegment as _, ReadRef,
    read::{
        ReadCache,
        macho::{FatArch, MachOFatFile32, MachOFatFile64},
    },
};
use std::{
    env::consts::{ARCH, OS},
    ffi::CStr,
    fs::File,
    io::Read as _,
};
use tab_protocol::entry::{ENTRY_SYMBOL_PREFIX, PERMISSIONS_SYMBOL_PREFIX, VERSION, version_of};

const DAMAGED: &str = "it is truncated or damaged; copy or build it again";

const MAX_DECLARATION_BYTES: u64 = 32 << 10;

/// The supported CPUs, each with its name in `std::env::consts::ARCH`.
pub const ARCHITECTURES: [(&str, Architecture); 5] = [
    ("x86_64", Architecture::X86_64),
    ("x86", Architecture::I386),
    ("aarch64", Architecture::Aarch64),
    ("arm", Architecture::Arm),
    ("riscv64", Architecture::Riscv64),
];

/// Returns the name of the library's entry point, and the permissions that it declares. An error
/// says why the library cannot be loaded.
pub fn read(file: File) -> Result<(String, Option<Permissions>), String> {
    read_for(file, OS, ARCH)
}

/// The position of one CPU's build within a library file.
pub struct BuildRange {
    /// `None` unless the file is a universal library, whose header names each CPU.
    pub cpu: Option<Architecture>,
    pub start: u64,
    pub length: u64,
}

/// Lists the builds in a file. A macOS universal library has one per CPU; other files have one.
pub fn builds_in<'a>(file: impl ReadRef<'a>) -> Vec<BuildRange> {
    fn range_of(build: &impl FatArch) -> BuildRange {
        let (start, length) = build.file_range();
        BuildRange { cpu: Some(build.architecture()), start, length }
    }

    if let Ok(universal) = MachOFatFile32::parse(file) {
        universal.arches().iter().map(range_of).collect()
    } else if let Ok(universal) = MachOFatFile64::parse(file) {
        universal.arches().iter().map(range_of).collect()
    } else {
        vec![BuildRange { cpu: None, start: 0, length: file.len().unwrap_or_default() }]
    }
}

/// Like [`read`], for the given operating system and CPU.
pub(super) fn read_for(
    file: File,
    os: &str,
    arch: &str,
) -> Result<(String, Option<Permissions>), String> {
    let file_length = file.metadata().map_or(0, |metadata| metadata.len());
    check_operating_system(&file, os, arch)?;

    let whole_file = ReadCache::new(file);
    let host_cpu = ARCHITECTURES.iter().find(|(name, _)| *name == arch).map(|(_, cpu)| *cpu);
    let builds = builds_in(&whole_file);
    let build = builds.iter().find(|build| build.cpu == host_cpu).or(builds.first());
    let build = build.ok_or(DAMAGED)?;
    if build.start.saturating_add(build.length) > file_length {
        return Err(DAMAGED.into());
    }
    let data = whole_file.range(build.start, build.length);
    let library = object::File::parse(data).map_err(|_| DAMAGED)?;
    let cpu = library.architecture();
    if host_cpu.is_some_and(|host_cpu| host_cpu != cpu) {
        return Err(format!("it is built for another CPU ({cpu:?}); get the build for {arch}"));
    }
    let mut ranges = library.segments().map(|segment| segment.file_range());
    if ranges.any(|(start, size)| start.saturating_add(size) > build.length) {
        return Err(DAMAGED.into());
    }

    let exports = find_exports(&library)?;
    let entry = choose_entry_point(&exports.entry_points)?;
    let permissions = read_permissions(&library, data, &entry, &exports.declarations)?;
    Ok((entry, permissions))
}

/// Checks by its magic number that the file is a library for `os`.
fn check_operating_system(file: &File, os: &str, arch: &str) -> Result<(), String> {
    let mut magic = Vec::new();
    file.take(4).read_to_end(&mut magic).map_err(|error| format!("it cannot be read: {error}"))?;
    let (system, is_compatible) = match magic[..] {
        [] => return Err("the file is empty; copy or build it again".into()),
        [0x7f, b'E', b'L', b'F'] => ("Linux", !["windows", "macos"].contains(&os)),
        [b'M', b'Z', ..] => ("Windows", os == "windows"),
        [0xce | 0xcf, 0xfa, 0xed, 0xfe] | [0xca, 0xfe, 0xba, 0xbe | 0xbf] => {
            ("macOS", os == "macos")
        }
        _ => return Err(
            "it is not a library; a plugin is the .so, .dll or .dylib file that its build makes"
                .into(),
        ),
    };
    if !is_compatible {
        return Err(format!(
            "it is built for {system} and this system is {os}; get the build for {os} on {arch}"
        ));
    }
    Ok(())
}

/// The exported symbols that belong to the plugin protocol.
#[derive(Default)]
struct Exports {
    entry_points: Vec<EntryPoint>,
    declarations: Vec<Declaration>,
}

struct EntryPoint {
    name: String,
    protocol_version: u32,
}

/// A symbol that holds the plugin's permissions as JSON.
struct Declaration {
    name: String,
    /// `None` if the export has no address in this library.
    address: Option<u64>,
}

fn find_exports<'a, R: ReadRef<'a>>(library: &object::File<'a, R>) -> Result<Exports, String> {
    let mut exports = Exports::default();
    for export in library.exports().map_err(|_| DAMAGED)? {
        let export = export.map_err(|_| DAMAGED)?;
        let NameOrOrdinal::Name(name) = export.name() else { continue };
        // Mach-O puts an underscore before every name.
        let name = String::from_utf8_lossy(name.strip_prefix(b"_").unwrap_or(name)).into_owned();
        if let Some(protocol_version) = version_of(&name) {
            exports.entry_points.push(EntryPoint { name, protocol_version });
        } else if name.starts_with(PERMISSIONS_SYMBOL_PREFIX) {
            let address = match export.target() {
                ExportTarget::Address { address } => Some(address),
                _ => None,
            };
            exports.declarations.push(Declaration { name, address });
        }
    }
    Ok(exports)
}

/// Reads the declaration that belongs to the entry point `entry`, if the library declares any.
fn read_permissions<'a, R: ReadRef<'a>>(
    library: &object::File<'a, R>,
    data: R,
    entry: &str,
    declarations: &[Declaration],
) -> Result<Option<Permissions>, String> {
    let expected = entry.replacen(ENTRY_SYMBOL_PREFIX, PERMISSIONS_SYMBOL_PREFIX, 1);
    let Some(declaration) = declarations.iter().find(|found| found.name == expected) else {
        return match declarations.first() {
            // Ignoring it would give full access to a plugin that asked for less.
            Some(Declaration { name, .. }) => {
                Err(format!("its permissions are named {name}, and must be named {expected}"))
            }
            None => Ok(None),
        };
    };
    match declaration.address.and_then(|address| read_c_string(library, data, address)) {
        Some(json) if !json.is_empty() => Ok(Some(Permissions::parse(json.to_bytes())?)),
        _ => Err(format!(
            "its permissions are malformed: {expected} must be an array (no pointer) of at most \
             32 KiB of JSON, ending in NUL"
        )),
    }
}

/// Reads the NUL-terminated string at a virtual address, from the segment that contains it.
fn read_c_string<'a, R: ReadRef<'a>>(
    library: &object::File<'a, R>,
    data: R,
    address: u64,
) -> Option<&'a CStr> {
    let bytes = library.segments().find_map(|segment| {
        let (start, size) = segment.file_range();
        let offset = address.checked_sub(segment.address())?;
        if offset >= size {
            return None;
        }
        let length = (size - offset).min(MAX_DECLARATION_BYTES);
        data.read_bytes_at(start.checked_add(offset)?, length).ok()
    })?;
    CStr::from_bytes_until_nul(bytes).ok()
}

/// Returns the name of the only entry point for this app's protocol version.
fn choose_entry_point(entry_points: &[EntryPoint]) -> Result<String, String> {
    let supported: Vec<_> = entry_points
        .iter()
        .filter(|entry| entry.protocol_version == VERSION)
        .map(|entry| entry.name.as_str())
        .collect();
    match (&supported[..], entry_points.first()) {
        ([name], _) => Ok((*name).into()),
        ([], Some(EntryPoint { protocol_version: version, .. })) => Err(format!(
            "it speaks a newer protocol (version {version}; this app speaks {VERSION}); update the app"
        )),
        ([], None) => Err(format!(
            "it has no entry point ({ENTRY_SYMBOL_PREFIX}{VERSION}_*), so it is not a plugin; its crate needs `plugin!(...)`"
        )),
        (several, _) => Err(format!(
            "it has several entry points ({}); a plugin must not link another plugin's crate",
            several.join(", ")
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_universal_library_is_read_for_each_cpu_that_it_has() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/c/universal.dylib");
        let read = |os, arch| read_for(File::open(path).unwrap(), os, arch);
        for (arch, network) in [("x86_64", false), ("aarch64", true)] {
            let (symbol, declared) = read("macos", arch).unwrap();
            assert_eq!(symbol, "tabshell_plugin_v1_universal");
            assert_eq!(declared.unwrap().network, network);
        }
        assert!(read("macos", "riscv64").unwrap_err().contains("another CPU"));
        assert!(read("linux", "x86_64").unwrap_err().contains("built for macOS"));
    }
}
