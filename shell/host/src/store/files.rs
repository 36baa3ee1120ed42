//! File system operations: atomic writes, renames and deletes with retries, and resolving symlinks.

use crate::platform::{unlock_folders, with_retries};
use std::{
    fs::{self, File},
    io,
    path::{Component, Path, PathBuf},
};

/// The number of symlinks that Linux follows in one path.
const MAX_LINKS: usize = 40;

/// The parent of `path`, or `.` if it has none.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}

/// Returns `name.tag-N.ext` in the folder of `path`, with the lowest `N` that is not in use.
pub fn unused_sibling(path: &Path, tag: &str) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut names =
        (1u64..).map(|number| path.with_extension(format!("{tag}-{number}.{extension}")));
    names.find(|name| name.symlink_metadata().is_err()).expect("the numbers never end")
}

/// Whether a written file must survive a power failure.
#[derive(PartialEq)]
pub enum Durability {
    /// The file is synced to disk before the write returns.
    Kept,
    /// The file can be recreated, so it is not synced.
    Cache,
}

/// Replaces `path` with what `write` writes. Readers see either the old file or the complete new
/// one, even if this process is killed.
pub fn write_atomically(
    path: &Path,
    durability: Durability,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    // `tempfile` would make the file private. Creating it here lets the user's umask apply.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut staged = tempfile::Builder::new().make_in(folder_of(path), create)?;
    if let Ok(old) = path.symlink_metadata()
        && old.is_file()
    {
        // This fails on file systems that have no permissions.
        let _ = staged.as_file().set_permissions(old.permissions());
    }
    write(staged.as_file_mut())?;
    if durability == Durability::Kept {
        staged.as_file().sync_all()?;
    }
    // Close the file before renaming it. On Windows an open handle would block readers.
    let mut staged = staged.into_temp_path();
    rename(&staged, path)?;
    staged.disable_cleanup(true);
    Ok(())
}

/// Like `fs::rename`, but retries while another process has the file in use.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    with_retries(|| fs::rename(from, to))
}

/// Renames a finished folder. It is not an error if another process created `destination` first,
/// because the contents are the same.
pub fn move_into_place(folder: &Path, destination: &Path) -> io::Result<()> {
    with_retries(|| match fs::rename(folder, destination) {
        Err(_) if destination.exists() => Ok(()),
        result => result,
    })
}

/// Returns `path` with its symlinks resolved, and the symlinks that were followed. Unlike
/// `fs::canonicalize`, this works for a path that does not exist.
pub fn resolve(path: &Path) -> (PathBuf, Vec<PathBuf>) {
    fn walk(resolved: &mut PathBuf, rest: &Path, links: &mut Vec<PathBuf>) {
        for component in rest.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = resolved.pop(),
                _ => resolved.push(component),
            }
            if links.len() < MAX_LINKS
                && let Ok(target) = fs::read_link(&resolved)
            {
                links.push(resolved.clone());
                resolved.pop();
                walk(resolved, &target, links);
            }
        }
    }

    let mut resolved = PathBuf::new();
    let mut links = Vec::new();
    walk(&mut resolved, path, &mut links);
    (resolved, links)
}

/// Deletes a file or a whole folder, even one with unreadable folders inside. Links are not
/// followed. A missing path is not an error.
pub fn delete(path: &Path) -> io::Result<()> {
    let is_folder = path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
    let remove = || if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    let mut result = with_retries(remove);
    if result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied) {
        unlock_folders(path);
        result = remove();
    }
    match result {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(io::Error::other(format!("cannot delete {}: {error}", path.display())))
        }
        _ => Ok(()),
    }
}
