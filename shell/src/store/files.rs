//! Replacing files safely, and following links.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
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
    let mut staged = tempfile::NamedTempFile::new_in(folder_of(path))?;
    write(staged.as_file_mut())?;
    if durability == Durability::Kept {
        staged.as_file().sync_all()?;
    }
    staged.persist(path)?;
    Ok(())
}

/// `path`, and then each place that its links lead to, whether or not anything is there.
pub fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}

pub fn link_target(path: &Path) -> PathBuf {
    link_chain(path).last().unwrap_or_else(|| path.into())
}

/// Deletes a file or a whole folder. That nothing is there is no error.
pub fn delete(path: &Path) -> io::Result<()> {
    let is_folder = path.symlink_metadata().is_ok_and(|found| found.is_dir());
    match if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(io::Error::other(format!("cannot delete {}: {error}", path.display())))
        }
        _ => Ok(()),
    }
}
