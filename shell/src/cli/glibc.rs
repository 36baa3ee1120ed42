//! Reads which version of glibc a Linux library needs.

use object::{
    elf::VER_FLG_WEAK,
    read::elf::{ElfFile, FileHeader},
};
use std::fmt;

/// A version of glibc, such as 2.34.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GlibcVersion(Vec<u32>);

impl GlibcVersion {
    /// The oldest glibc that can load `file`, or `None` if it does not use glibc.
    pub fn needed_by(file: &object::File<'_>) -> Option<Self> {
        match file {
            object::File::Elf32(elf) => newest_requirement(elf),
            object::File::Elf64(elf) => newest_requirement(elf),
            _ => None,
        }
    }

    /// Parses the name of a symbol version.
    fn parse(name: &str) -> Option<Self> {
        let numbers = match name.strip_prefix("GLIBC_")? {
            // Linkers add this one when they pack relocations.
            "ABI_DT_RELR" => "2.36",
            numbers => numbers,
        };
        numbers.split('.').map(|number| number.parse().ok()).collect::<Option<_>>().map(Self)
    }
}

impl fmt::Display for GlibcVersion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&Vec::from_iter(self.0.iter().map(u32::to_string)).join("."))
    }
}

fn newest_requirement<Elf: FileHeader>(elf: &ElfFile<'_, Elf>) -> Option<GlibcVersion> {
    let endian = elf.endian();
    let sections = elf.elf_section_table();
    let (mut libraries, link) = sections.gnu_verneed(endian, elf.data()).ok()??;
    let strings = sections.strings(endian, elf.data(), link).ok()?;
    let mut newest = None;
    while let Ok(Some((_, mut versions))) = libraries.next() {
        while let Ok(Some(version)) = versions.next() {
            // The dynamic linker loads a library even if a weak requirement is not met.
            if !version.vna_flags.get(endian).contains(VER_FLG_WEAK) {
                let name = version.name(endian, strings).unwrap_or_default();
                newest = newest.max(GlibcVersion::parse(&String::from_utf8_lossy(name)));
            }
        }
    }
    newest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_compare_by_number_and_other_names_are_ignored() {
        let parse = GlibcVersion::parse;
        assert!(parse("GLIBC_2.34") > parse("GLIBC_2.4"));
        assert!(parse("GLIBC_2.3") > parse("GLIBC_2.2.5"));
        assert_eq!(parse("GLIBC_ABI_DT_RELR").unwrap().to_string(), "2.36");
        assert_eq!(parse("GLIBC_PRIVATE").or(parse("GCC_3.0")), None);
    }
}
