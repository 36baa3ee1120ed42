//! Looks into a file, without running any of it, for its entry point and its permissions.

use crate::permissions::Permissions;
use object::{
    Architecture, ExportTarget, NameOrOrdinal, Object as _, ObjectSegment as _, ReadRef as _,
    read::{
        ReadCache,
        macho::{FatArch, MachOFatFile32, MachOFatFile64},
    },
};
use std::{
    env::consts::{ARCH, OS},
    fs::File,
    io::Read as _,
};
use tab_protocol::entry::{ENTRY_SYMBOL_PREFIX, PERMISSIONS_SYMBOL_PREFIX, VERSION, version_of};

const DAMAGED: &str = "it is truncated or damaged; copy or build it again";

const MAX_DECLARATION: u64 = 32 << 10;

/// By the names that Rust gives them.
pub const ARCHITECTURES: [(&str, Architecture); 5] = [
    ("x86_64", Architecture::X86_64),
    ("x86", Architecture::I386),
    ("aarch64", Architecture::Aarch64),
    ("arm", Architecture::Arm),
    ("riscv64", Architecture::Riscv64),
];

/// The name of the library's entry point, and its declaration. The error is why it cannot load.
pub fn read(file: File) -> Result<(String, Option<Permissions>), String> {
    read_for(file, OS, ARCH)
}

/// Where each CPU's build lies in a universal library of macOS. Any other file is one build.
pub fn builds_in<'a>(file: impl object::ReadRef<'a>) -> Vec<(Option<Architecture>, (u64, u64))> {
    fn listed(builds: &[impl FatArch]) -> Vec<(Option<Architecture>, (u64, u64))> {
        builds.iter().map(|build| (Some(build.architecture()), build.file_range())).collect()
    }

    MachOFatFile32::parse(file)
        .map(|universal| listed(universal.arches()))
        .or_else(|_| MachOFatFile64::parse(file).map(|universal| listed(universal.arches())))
        .unwrap_or_else(|_| vec![(None, (0, file.len().unwrap_or_default()))])
}

fn read_for(file: File, os: &str, arch: &str) -> Result<(String, Option<Permissions>), String> {
    let mut magic = Vec::new();
    let file_length = file.metadata().map_or(0, |file| file.len());
    (&file)
        .take(4)
        .read_to_end(&mut magic)
        .map_err(|error| format!("it cannot be read: {error}"))?;
    let (system, is_ours) = match magic[..] {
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
    if !is_ours {
        return Err(format!(
            "it is built for {system} and this system is {os}; get the build for {os} on {arch}"
        ));
    }

    let whole = ReadCache::new(file);
    let own_cpu = ARCHITECTURES.iter().find(|(name, _)| *name == arch).map(|(_, cpu)| *cpu);
    let builds = builds_in(&whole);
    let own_build = builds.iter().find(|(cpu, _)| *cpu == own_cpu).or(builds.first());
    let &(_, (start, length)) = own_build.ok_or(DAMAGED)?;
    if start.saturating_add(length) > file_length {
        return Err(DAMAGED.into());
    }
    let cache = whole.range(start, length);
    let library = object::File::parse(cache).map_err(|_| DAMAGED)?;
    let cpu = library.architecture();
    if own_cpu.is_some_and(|own| own != cpu) {
        return Err(format!("it is built for another CPU ({cpu:?}); get the build for {arch}"));
    }
    let mut ranges = library.segments().map(|segment| segment.file_range());
    if ranges.any(|(start, size)| start.saturating_add(size) > length) {
        return Err(DAMAGED.into());
    }

    let (mut found, mut declarations) = (Vec::new(), Vec::new());
    for export in library.exports().map_err(|_| DAMAGED)? {
        let export = export.map_err(|_| DAMAGED)?;
        let NameOrOrdinal::Name(name) = export.name() else { continue };
        // Mach-O puts an underscore before every name.
        let name = String::from_utf8_lossy(name.strip_prefix(b"_").unwrap_or(name)).into_owned();
        if let Some(version) = version_of(&name) {
            found.push((version, name));
        } else if name.starts_with(PERMISSIONS_SYMBOL_PREFIX) {
            let address = if let ExportTarget::Address { address } = export.target() {
                address
            } else {
                u64::MAX
            };
            declarations.push((name, address));
        }
    }
    let entry = entry_point(&found)?;
    let wanted = entry.replacen(ENTRY_SYMBOL_PREFIX, PERMISSIONS_SYMBOL_PREFIX, 1);
    let Some((_, address)) = declarations.iter().find(|(name, _)| *name == wanted) else {
        return match declarations.first() {
            // Passing over it would give full access to a plugin that meant to have less.
            Some((other, _)) => {
                Err(format!("its permissions are named {other}, and must be named {wanted}"))
            }
            None => Ok((entry, None)),
        };
    };
    let bytes = library.segments().find_map(|segment| {
        let ((start, size), offset) =
            (segment.file_range(), address.checked_sub(segment.address())?);
        cache
            .read_bytes_at(
                start.checked_add(offset)?,
                size.checked_sub(offset).filter(|left| *left > 0)?.min(MAX_DECLARATION),
            )
            .ok()
    });
    let json = bytes
        .and_then(|bytes| std::ffi::CStr::from_bytes_until_nul(bytes).ok())
        .filter(|json| !json.is_empty());
    let json = json.ok_or_else(|| {
        format!("its permissions are malformed: {wanted} must be an array (no pointer) of at most 32 KiB of JSON, ending in NUL")
    })?;
    Ok((entry, Some(Permissions::parse(json.to_bytes())?)))
}

/// `found` has each entry point's version and name.
fn entry_point(found: &[(u32, String)]) -> Result<String, String> {
    let ours: Vec<_> = found
        .iter()
        .filter(|(version, _)| *version == VERSION)
        .map(|(_, name)| name.as_str())
        .collect();
    match (&ours[..], found.first()) {
        ([name], _) => Ok((*name).into()),
        ([], Some((version, _))) => Err(format!(
            "it speaks a newer protocol (version {version}; this app speaks {VERSION}); update Tabshell"
        )),
        ([], None) => Err(format!(
            "it has no entry point ({ENTRY_SYMBOL_PREFIX}{VERSION}_*), so it is no Tabshell plugin; its crate needs `plugin!(...)`"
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
            assert_eq!(
                (&*symbol, declared.unwrap().network),
                ("tabshell_plugin_v1_universal", network)
            );
        }
        assert!(read("macos", "riscv64").unwrap_err().contains("another CPU"));
        assert!(read("linux", "x86_64").unwrap_err().contains("built for macOS"));
    }
}
