//! Opens files and folders. Windows has no sandbox, so no plugin gains by changing a path meanwhile.

use crate::platform::real_path;
use std::{
    fs::File,
    io,
    os::windows::fs::OpenOptionsExt as _,
    path::{Path, PathBuf},
};

/// `FILE_FLAG_BACKUP_SEMANTICS`, which allows a folder to be opened.
const ALLOW_FOLDER: u32 = 0x0200_0000;

/// Opens a file or folder for reading.
pub fn open_for_reading(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(ALLOW_FOLDER).open(path)
}

/// Opens a file or folder inside a folder for reading, without following any link. `relative` must
/// consist of plain names.
pub fn open_beneath(_folder: &File, folder_path: &Path, relative: &Path) -> io::Result<File> {
    let mut path = folder_path.to_owned();
    for name in relative {
        path.push(name);
        if path.symlink_metadata()?.is_symlink() {
            return Err(io::Error::other("it is a link"));
        }
    }
    open_for_reading(&path)
}

/// The path, without links, of a file that was opened as `opened_as`.
pub fn path_of_open_file(_file: &File, opened_as: &Path) -> io::Result<Option<PathBuf>> {
    real_path(opened_as).map(Some)
}

/// A path that leads to this open folder.
pub fn path_through_open_folder(_folder: &File, real_path: &Path) -> PathBuf {
    real_path.into()
}

/// Whether the file's permissions let the user write to it.
pub fn may_write(path: &Path) -> bool {
    File::options().write(true).open(path).is_ok()
}
