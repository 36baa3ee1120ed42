//! Looks into a file, without running any of it, for the reason why it could not be loaded.

use object::{Architecture, NameOrOrdinal, Object as _, ObjectSegment as _, read::ReadCache};
use std::{
    env::consts::{ARCH, OS},
    fs::File,
    io::Read as _,
};
use tab_protocol::entry::{SYMBOL_STEM, VERSION, version_of};

const DAMAGED: &str = "it is truncated or damaged; copy or build it again";

/// The name of the library's entry point.
pub fn entry_point(file: File) -> Result<String, String> {
    let mut magic = Vec::new();
    let length = file.metadata().map_or(0, |file| file.len());
    (&file)
        .take(4)
        .read_to_end(&mut magic)
        .map_err(|error| format!("it cannot be read: {error}"))?;
    let (system, is_ours) = match magic[..] {
        [] => return Err("the file is empty; copy or build it again".into()),
        [0x7f, b'E', b'L', b'F'] => ("Linux", !cfg!(any(windows, target_os = "macos"))),
        [b'M', b'Z', ..] => ("Windows", cfg!(windows)),
        [0xce | 0xcf, 0xfa, 0xed, 0xfe] => ("macOS", cfg!(target_os = "macos")),
        [0xca, 0xfe, 0xba, 0xbe] => ("macOS, as a universal binary,", false),
        _ => return Err(
            "it is not a library; a plugin is the .so, .dll or .dylib file that its build makes"
                .into(),
        ),
    };
    if !is_ours {
        return Err(format!(
            "it is built for {system} and this system is {OS}; get the build for {OS} on {ARCH}"
        ));
    }

    let cache = ReadCache::new(file);
    let library = object::File::parse(&cache).map_err(|_| DAMAGED)?;
    let cpu = library.architecture();
    if own_architecture().is_some_and(|own| own != cpu) {
        return Err(format!("it is built for another CPU ({cpu:?}); get the build for {ARCH}"));
    }
    let mut ranges = library.segments().map(|segment| segment.file_range());
    if ranges.any(|(start, size)| start.saturating_add(size) > length) {
        return Err(DAMAGED.into());
    }

    let mut found = Vec::new();
    for export in library.exports().map_err(|_| DAMAGED)? {
        if let NameOrOrdinal::Name(name) = export.map_err(|_| DAMAGED)?.name() {
            // Mach-O puts an underscore before every name.
            let name = String::from_utf8_lossy(name.strip_prefix(b"_").unwrap_or(name));
            found.extend(version_of(&name).map(|version| (version, name.into_owned())));
        }
    }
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
            "it has no entry point ({SYMBOL_STEM}{VERSION}_*), so it is no Tabshell plugin; its crate needs `plugin!(...)`"
        )),
        (several, _) => Err(format!(
            "it has several entry points ({}); a plugin must not link another plugin's crate",
            several.join(", ")
        )),
    }
}

fn own_architecture() -> Option<Architecture> {
    match ARCH {
        "x86_64" => Some(Architecture::X86_64),
        "x86" => Some(Architecture::I386),
        "aarch64" => Some(Architecture::Aarch64),
        "arm" => Some(Architecture::Arm),
        "riscv64" => Some(Architecture::Riscv64),
        _ => None,
    }
}
