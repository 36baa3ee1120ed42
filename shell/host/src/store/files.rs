//! Replacing files safely, and following links.

use crate::platform::with_retries;
use std::{
    fs::{self, File},
    io,
    path::{Component, Path, PathBuf},
};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}

/// `name.tag-N.ext` beside `path`, with the first `N` that is free.
pub fn unused_sibling(path: &Path, tag: &str) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut names =
        (1u64..).map(|number| path.with_extension(format!("{tag}-{number}.{extension}")));
    names.find(|name| name.symlink_metadata().is_err()).expect("the numbers never end")
}

#[derive(PartialEq)]
pub enum Durability {
    /// On the disk before the write returns.
    Kept,
    /// It can be made again, so a power cut may take it.
    Cache,
}

/// Readers see the old file or the whole new one, whenever the process is killed.
pub fn write_atomically(
    path: &Path,
    durability: Durability,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    // Made as any new file is, so that the user's umask applies.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut staged = tempfile::Builder::new().make_in(folder_of(path), create)?;
    if let Ok(old) = path.symlink_metadata()
        && old.is_file()
    {
        // Some file systems have no permissions to keep.
        let _ = staged.as_file().set_permissions(old.permissions());
    }
    write(staged.as_file_mut())?;
    if durability == Durability::Kept {
        staged.as_file().sync_all()?;
    }
    // It is closed first, or on Windows it would be in the way of its first reader.
    let mut staged = staged.into_temp_path();
    rename(&staged, path)?;
    staged.disable_cleanup(true);
    Ok(())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    with_retries(|| fs::rename(from, to))
}

/// Gives a finished folder its name, unless another process has been quicker with the same.
pub fn move_into_place(folder: &Path, place: &Path) -> io::Result<()> {
    with_retries(|| {
        fs::rename(folder, place).or_else(|error| if place.exists() { Ok(()) } else { Err(error) })
    })
}

/// Where `path` leads, whether or not anything is there, and the links that were followed.
pub fn resolve(path: &Path) -> (PathBuf, Vec<PathBuf>) {
    fn walk(at: &mut PathBuf, rest: &Path, links: &mut Vec<PathBuf>) {
        for component in rest.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = at.pop(),
                _ => at.push(component),
            }
            if links.len() < MAX_LINKS
                && let Ok(target) = fs::read_link(&at)
            {
                links.push(at.clone());
                at.pop();
                walk(at, &target, links);
            }
        }
    }

    let (mut end, mut links) = (PathBuf::new(), Vec::new());
    walk(&mut end, path, &mut links);
    (end, links)
}

/// Deletes a file or a whole folder. That nothing is there is no error.
pub fn delete(path: &Path) -> io::Result<()> {
    let is_folder = path.symlink_metadata().is_ok_and(|found| found.is_dir());
    match with_retries(|| if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) })
    {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(io::Error::other(format!("cannot delete {}: {error}", path.display())))
        }
        _ => Ok(()),
    }
}
