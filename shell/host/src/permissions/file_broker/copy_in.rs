//! Copies open files and folders into a helper's private folder.

use crate::{
    platform,
    store::{
        OpenFile,
        files::{Durability, folder_of, write_atomically},
    },
};
use std::{
    fs::Metadata,
    io::{self, Read},
    path::{Path, PathBuf},
    time::SystemTime,
};

pub(super) const MAX_BYTES: u64 = 1 << 30;
pub(super) const MAX_FILES: usize = 10_000;

/// A value that changes whenever a file is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Version([i64; 3], u64, Option<SystemTime>);

impl Version {
    pub fn of(file: &Metadata) -> Self {
        Self(platform::file_identity(file), file.len(), file.modified().ok())
    }
}

/// A file's size and modification time. Unlike a [`Version`], it stays when only the mode changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ContentStamp {
    pub size: u64,
    modified: Option<SystemTime>,
}

impl ContentStamp {
    pub fn of(file: &Metadata) -> Self {
        Self { size: file.len(), modified: file.modified().ok() }
    }
}

/// A file that has just been copied.
pub(super) struct CopiedFile {
    /// The copy's relative path.
    pub path: PathBuf,
    pub version: Version,
    pub original: ContentStamp,
}

/// The relative paths under a folder.
#[derive(Default)]
pub(super) struct Listing {
    /// Each regular file, with its size.
    pub files: Vec<(PathBuf, u64)>,
    /// The entries that could not be examined.
    pub unreadable: Vec<PathBuf>,
}

/// Copies a file or folder to the relative path `copy` in `root`. Links and unreadable folders
/// inside a folder are left out.
pub(super) fn copy_in(
    original: &OpenFile,
    root: &OpenFile,
    copy: &Path,
) -> io::Result<Vec<CopiedFile>> {
    if !original.metadata().is_dir() {
        return Ok(vec![copy_file(original, root, copy)?]);
    }
    let files = list(original, MAX_FILES)?.files;
    if files.iter().fold(0, |total: u64, (_, size)| total.saturating_add(*size)) > MAX_BYTES {
        return Err(too_large());
    }
    root.create_folders(copy)?;
    let mut copies = Vec::new();
    for (relative, _) in files {
        let in_context = |error| io::Error::other(format!("{}: {error}", relative.display()));
        let file = original.open_beneath(&relative).map_err(in_context)?;
        copies.push(copy_file(&file, root, &copy.join(&relative)).map_err(in_context)?);
    }
    Ok(copies)
}

fn copy_file(original: &OpenFile, root: &OpenFile, copy: &Path) -> io::Result<CopiedFile> {
    if original.metadata().len() > MAX_BYTES {
        return Err(too_large());
    }
    // File times are coarse. With the original's older time, even an immediate change is noticed.
    let version = copy_stream(original.reader()?, original.metadata().modified().ok(), root, copy)?;
    Ok(CopiedFile { path: copy.into(), version, original: ContentStamp::of(original.metadata()) })
}

/// Copies all of `source` to the relative path `copy` in `root`.
pub(super) fn copy_stream(
    source: impl Read,
    modified: Option<SystemTime>,
    root: &OpenFile,
    copy: &Path,
) -> io::Result<Version> {
    let folder = root.create_folders(folder_of(copy))?;
    let path = folder.entry(copy.file_name().unwrap_or_default());
    write_atomically(&path, Durability::Cache, |file| {
        if io::copy(&mut source.take(MAX_BYTES + 1), file)? > MAX_BYTES {
            return Err(too_large());
        }
        modified.map_or(Ok(()), |time| file.set_modified(time))
    })?;
    Ok(Version::of(&path.symlink_metadata()?))
}

/// Lists everything under `root`. More than `max_entries` files and folders are an error.
pub(super) fn list(root: &OpenFile, max_entries: usize) -> io::Result<Listing> {
    let mut listing = Listing::default();
    let mut folders = vec![PathBuf::new()];
    let mut seen = 0;
    while let Some(relative) = folders.pop() {
        let Ok(folder) = root.open_beneath(&relative) else {
            listing.unreadable.push(relative);
            continue;
        };
        for entry in folder.entries().into_iter().flatten().flatten() {
            seen += 1;
            if seen > max_entries {
                return Err(too_large());
            }
            let path = relative.join(entry.file_name());
            match entry.metadata() {
                Ok(found) if found.is_dir() => folders.push(path),
                Ok(found) if found.is_file() => listing.files.push((path, found.len())),
                Ok(_) => {}
                Err(_) => listing.unreadable.push(path),
            }
        }
    }
    Ok(listing)
}

fn too_large() -> io::Error {
    io::Error::other(format!(
        "it is too large to copy for a confined plugin (over {MAX_FILES} files or 1 GiB); give the \
         plugin access to it on the Plugins page, or with the command `plugins grant`"
    ))
}
