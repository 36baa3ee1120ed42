//! Measures a process's use of memory, threads and temporary files.
//!
//! Resource limits would not do: `RLIMIT_DATA` misses shared memory, `RLIMIT_AS` counts addresses
//! that are only reserved, and `RLIMIT_NPROC` counts all of the user's processes.

use super::child::Child;
use crate::{Resource, Sandbox};
use std::{
    collections::HashSet,
    fs::{self, Metadata},
    io::{self, ErrorKind},
    os::unix::fs::MetadataExt as _,
    path::{Path, PathBuf},
};

/// Even an empty file takes up an inode and a name.
const SMALLEST_FILE: u64 = 4096;

/// The first resource of which the child uses more than the policy allows.
pub fn exceeded(child: &Child, sandbox: &Sandbox) -> Option<Resource> {
    let limits = sandbox.limits;
    let temp_folder = Path::new(&sandbox.temp_folder);
    if child.thread_count() > limits.threads {
        return Some(Resource::Threads);
    }
    let (thread, status) = running_thread(child)?;
    let unnamed = UnnamedFiles::open_in(&thread);
    let maps = read_lossy(&thread.join("maps"));
    let private: u64 = ["RssAnon", "VmSwap", "VmPTE"].map(|key| bytes(&status, key)).iter().sum();
    // `RssShmem` counts only the pages that are mapped at this moment.
    let shared = unnamed.in_memory + unnamed_mappings(&maps, &unnamed.inodes, temp_folder);
    if private + shared.max(bytes(&status, "RssShmem")) > limits.memory {
        return Some(Resource::Memory);
    }
    let temp_files = unnamed.on_disk + folder_size(temp_folder, limits.temp_files);
    (temp_files > limits.temp_files).then_some(Resource::TempFiles)
}

/// The folder and status of a thread that is still running. The first thread may have exited.
fn running_thread(child: &Child) -> Option<(PathBuf, String)> {
    for thread in fs::read_dir(child.folder.join("task")).ok()?.flatten() {
        let status = read_lossy(&thread.path().join("status"));
        if status.contains("\nRssAnon:") {
            return Some((thread.path(), status));
        }
    }
    None
}

/// Thread names and file names need not be UTF-8.
fn read_lossy(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

/// Reads a line of `status` such as `RssAnon:   512 kB`.
fn bytes(status: &str, key: &str) -> u64 {
    let value = status.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
    let kibibytes = value.and_then(|value| value.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.unwrap_or(0) * 1024
}

/// The open files that are in no folder: memory files, and files that have been deleted.
#[derive(Default)]
struct UnnamedFiles {
    in_memory: u64,
    on_disk: u64,
    inodes: HashSet<u64>,
}

impl UnnamedFiles {
    fn open_in(thread: &Path) -> Self {
        let mut files = Self::default();
        let mut seen = HashSet::new();
        for entry in fs::read_dir(thread.join("fd")).into_iter().flatten().flatten() {
            let Ok(file) = fs::metadata(entry.path()) else { continue };
            if !file.is_file() || file.nlink() > 0 || !seen.insert((file.dev(), file.ino())) {
                continue;
            }
            files.inodes.insert(file.ino());
            let name = fs::read_link(entry.path()).unwrap_or_default();
            if name.as_os_str().as_encoded_bytes().starts_with(b"/memfd:") {
                files.in_memory += stored_size(&file);
            } else {
                files.on_disk += stored_size(&file);
            }
        }
        files
    }
}

/// The total size of the mappings in `maps` that keep unnamed memory or a deleted temporary file
/// alive, apart from those of the `counted` inodes. The kernel does not say how much is in use.
fn unnamed_mappings(maps: &str, counted: &HashSet<u64>, temp_folder: &Path) -> u64 {
    let temp_folder = temp_folder.to_string_lossy();
    let size = |line: &str| {
        let mut fields = line.split_whitespace();
        let (start, end) = fields.next()?.split_once('-')?;
        let is_shared = fields.next()?.ends_with('s');
        let inode = fields.nth(2)?.parse().ok()?;
        let is_own_file = line.contains(" /memfd:") || line.contains(&*temp_folder);
        if !(is_shared || is_own_file) || counted.contains(&inode) {
            return None;
        }
        Some(u64::from_str_radix(end, 16).ok()? - u64::from_str_radix(start, 16).ok()?)
    };
    maps.lines().filter(|line| line.ends_with("(deleted)")).filter_map(size).sum()
}

/// The space that the files in `root` take up. Counting stops once it is over `limit`.
fn folder_size(root: &Path, limit: u64) -> u64 {
    let mut total = 0;
    let mut folders = vec![root.to_path_buf()];
    while let Some(folder) = folders.pop()
        && total <= limit
    {
        match size_of_entries(&folder, &mut folders).map_err(|error| error.kind()) {
            Ok(size) => total += size,
            // A folder that may not be listed, or is nested too deeply, could hide any amount.
            Err(ErrorKind::PermissionDenied | ErrorKind::InvalidFilename) => return u64::MAX / 2,
            Err(_) => {}
        }
    }
    total
}

/// Adds the subfolders that it finds to `folders`.
fn size_of_entries(folder: &Path, folders: &mut Vec<PathBuf>) -> io::Result<u64> {
    let mut total = 0;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let metadata = match entry.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            result => result?,
        };
        total += stored_size(&metadata).max(SMALLEST_FILE);
        if metadata.is_dir() {
            folders.push(entry.path());
        }
    }
    Ok(total)
}

fn stored_size(file: &Metadata) -> u64 {
    file.blocks() * 512
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_mappings_that_keep_unnamed_memory_alive_are_counted() {
        let maps = "\
            1000-3000 rw-s 00000000 00:01 7 /dev/zero (deleted)\n\
            3000-4000 r--p 00000000 00:01 8 /memfd:closed (deleted)\n\
            4000-8000 rw-s 00000000 00:01 9 /memfd:open (deleted)\n\
            8000-9000 ---s 00000000 00:01 10 /dev/zero (deleted)\n\
            9000-a000 rw-s 00000000 fe:00 11 /data/library.db-shm\n\
            a000-b000 r-xp 00000000 fe:00 12 /usr/bin/app (deleted)\n\
            f000-10000 r--p 00000000 fe:00 13 /own/#13 (deleted)\n\
            b000-f000 rw-p 00000000 00:00 0";
        assert_eq!(unnamed_mappings(maps, &[9].into(), Path::new("/own")), 0x5000);
    }

    #[test]
    fn a_status_line_is_found_by_its_whole_key() {
        let status = "Name:\tVmSwap: 9 kB\nVmSwapped:\t5 kB\nVmSwap:\t  2 kB\n";
        assert_eq!([bytes(status, "VmSwap"), bytes(status, "RssAnon")], [2048, 0]);
    }
}
