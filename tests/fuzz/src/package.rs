//! Unpacks bytes as a package, in the same way as the helper that inspects a plugin.
//! The fuzz target and `e2e/parsers.rs` both use it.

use std::{
    env::consts::{ARCH, DLL_EXTENSION, OS},
    fs,
    io::{Cursor, Write as _},
    path::Path,
};
use tab_host::loader::package;
use zip::{ZipWriter, write::SimpleFileOptions};

/// Whether the package is accepted. Panics if unpacking writes outside the package's folder, makes
/// anything but files and folders, or leaves something behind after an error.
pub fn is_accepted(bytes: &[u8]) -> bool {
    let root = tempfile::tempdir().unwrap();
    // The folders above the archive catch an entry that climbs out with `..`.
    let archive = root.path().join("a/b/c/archive");
    fs::create_dir_all(archive.with_file_name("")).unwrap();
    fs::write(&archive, bytes).unwrap();
    let unpacked = package::unpack(&archive);
    let folder = package::folder_of(&archive);
    if let Ok(library) = &unpacked {
        assert!(library.starts_with(&folder));
    }
    visit(root.path(), &mut |path| {
        let is_unpacked = unpacked.is_ok() && path.starts_with(&folder);
        assert!(archive.starts_with(path) || is_unpacked, "{path:?} was left behind");
    });
    unpacked.is_ok()
}

fn visit(folder: &Path, check: &mut impl FnMut(&Path)) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let kind = entry.file_type().unwrap();
        assert!(kind.is_file() || kind.is_dir(), "{entry:?} is a link or a device");
        check(&entry.path());
        if kind.is_dir() {
            visit(&entry.path(), check);
        }
    }
}

/// The description of a valid package, for [`zipped`].
pub fn example() -> String {
    format!(
        "package.json={{\"format\": 1}}\nsystems/{OS}-{ARCH}/plugin.{DLL_EXTENSION}=code\n\
         assets/a/b.txt=text\nassets/c.txt=text"
    )
}

/// Makes a well-formed zip file. Each line is a file, `NAME=CONTENTS`, or a link, `NAME>TARGET`.
///
/// If the fuzzer had to guess offsets and checksums, it would rarely reach the checks of names.
pub fn zipped(description: &[u8]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default();
    for line in String::from_utf8_lossy(description).lines() {
        // The writer refuses some entries, such as a second one with the same name.
        if let Some((name, target)) = line.split_once('>') {
            let _ = zip.add_symlink(name, target, options);
        } else if let Some((name, contents)) = line.split_once('=')
            && zip.start_file(name, options).is_ok()
        {
            zip.write_all(contents.as_bytes()).unwrap();
        }
    }
    zip.finish().map(Cursor::into_inner).unwrap_or_default()
}
