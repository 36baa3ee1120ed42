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

const MAX_BYTES: u64 = 1 << 30;
const MAX_FILES: usize = 10_000;

/// A value that changes whenever a file is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Version([i64; 3], u64, Option<SystemTime>);

impl Version {
    pub fn of(file: &Metadata) -> Self {
        Self(platform::file_identity(file), file.len(), file.modified().ok())
    }
}

/// Copies a file or folder to the relative path `copy` in `root`. Returns the relative path and the
/// version of each new file. Links inside a folder are left out.
pub(super) fn copy_in(
    original: &OpenFile,
    root: &OpenFile,
    copy: &Path,
) -> io::Result<Vec<(PathBuf, Version)>> {
    if !original.metadata().is_dir() {
        return Ok(vec![(copy.into(), copy_file(original, root, copy)?)]);
    }
    let files = files_in(original, MAX_FILES)?;
    if files.iter().fold(0, |total: u64, (_, size)| total.saturating_add(*size)) > MAX_BYTES {
        return Err(too_large());
    }
    root.create_folders(copy)?;
    let mut copies = Vec::new();
    for (relative, _) in files {
        let in_context = |error| io::Error::other(format!("{}: {error}", relative.display()));
        let file = original.open_beneath(&relative).map_err(in_context)?;
        let path = copy.join(&relative);
        let version = copy_file(&file, root, &path).map_err(in_context)?;
        copies.push((path, version));
    }
    Ok(copies)
}

fn copy_file(original: &OpenFile, root: &OpenFile, copy: &Path) -> io::Result<Version> {
    if original.metadata().len() > MAX_BYTES {
        return Err(too_large());
    }
    // File times are coarse. With the original's older time, even an immediate change is noticed.
    copy_stream(original.reader()?, original.metadata().modified().ok(), root, copy)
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

/// The relative path and the size of each regular file under `root`. Subfolders that cannot be read
/// are left out. More than `max_entries` files and folders are an error.
pub(super) fn files_in(root: &OpenFile, max_entries: usize) -> io::Result<Vec<(PathBuf, u64)>> {
    let mut files = Vec::new();
    let mut folders = vec![PathBuf::new()];
    let mut seen = 0;
    while let Some(relative) = folders.pop() {
        let Ok(folder) = root.open_beneath(&relative) else { continue };
        for entry in folder.entries().into_iter().flatten().flatten() {
            seen += 1;
            if seen > max_entries {
                return Err(too_large());
            }
            let path = relative.join(entry.file_name());
            match entry.metadata() {
                Ok(found) if found.is_dir() => folders.push(path),
                Ok(found) if found.is_file() => files.push((path, found.len())),
                _ => {}
            }
        }
    }
    Ok(files)
}

fn too_large() -> io::Error {
    io::Error::other(format!(
        "it is too large to copy for a confined plugin (over {MAX_FILES} files or 1 GiB); give the \
         plugin access to it on the Plugins page, or with the command `plugins grant`"
    ))
}
