//! Opens each granted path once. The private root and Landlock then use the same descriptor.

use crate::{FileAccess, Sandbox};
use rustix::{
    fs::{CWD, FileType, Mode, OFlags, ResolveFlags},
    io::Errno,
};
use std::{
    fs,
    os::fd::{IntoRawFd as _, OwnedFd},
    path::{Path, PathBuf},
};

/// A granted file or folder that exists.
pub struct OpenGrant {
    pub path: PathBuf,
    pub access: FileAccess,
    pub descriptor: OwnedFd,
    pub kind: FileType,
}

/// Opens the policy's grants, this process's folder in `/proc`, and its executable. Parents come
/// before their children, and a grant that a parent covers is left out.
pub fn open(sandbox: &Sandbox) -> Vec<OpenGrant> {
    let mut wanted = Vec::new();
    for grant in &sandbox.grants {
        wanted.push((PathBuf::from(&grant.path), grant.access));
    }
    // Backtraces and memory allocators read these.
    for link in ["/proc/self", "/proc/self/exe"] {
        if let Ok(target) = fs::read_link(link) {
            wanted.push((Path::new("/proc").join(target), FileAccess::Read));
        }
    }
    wanted.sort_by(|(a, a_access), (b, b_access)| a.cmp(b).then(b_access.cmp(a_access)));

    let mut grants: Vec<OpenGrant> = Vec::new();
    for (path, access) in wanted {
        if grants.iter().any(|other| other.access >= access && path.starts_with(&other.path)) {
            continue;
        }
        if let Ok(descriptor) = open_without_links(&path, OFlags::PATH, Mode::empty())
            && let Ok(status) = rustix::fs::fstat(&descriptor)
        {
            let kind = FileType::from_raw_mode(status.st_mode);
            grants.push(OpenGrant { path, access, descriptor, kind });
        }
    }
    grants
}

/// Closes the descriptors, except those in `/proc`. The kernel gives a name there a new inode once
/// nothing uses the old one, and Landlock's rule would not cover the new inode.
pub fn close_except_proc(grants: Vec<OpenGrant>) {
    for grant in grants {
        if grant.path.starts_with("/proc") {
            let _ = grant.descriptor.into_raw_fd();
        }
    }
}

/// Opens `path`, and fails if any part of it is a symbolic link.
pub fn open_without_links(path: &Path, flags: OFlags, mode: Mode) -> rustix::io::Result<OwnedFd> {
    let flags = flags | OFlags::CLOEXEC;
    match rustix::fs::openat2(CWD, path, flags, mode, ResolveFlags::NO_SYMLINKS) {
        // Old kernels and some containers lack `openat2`. Walking the path is slower but as safe.
        Err(Errno::NOSYS | Errno::PERM) => open_step_by_step(path, flags, mode),
        result => result,
    }
}

fn open_step_by_step(path: &Path, flags: OFlags, mode: Mode) -> rustix::io::Result<OwnedFd> {
    let folder_flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let mut folder = rustix::fs::open("/", folder_flags, Mode::empty())?;
    for step in path.parent().into_iter().flatten() {
        folder = rustix::fs::openat(&folder, step, folder_flags, Mode::empty())?;
    }
    let name = path.file_name().ok_or(Errno::INVAL)?;
    let file = rustix::fs::openat(&folder, name, flags | OFlags::NOFOLLOW, mode)?;
    if FileType::from_raw_mode(rustix::fs::fstat(&file)?.st_mode) == FileType::Symlink {
        return Err(Errno::LOOP);
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_way_of_opening_follows_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        fs::create_dir(root.join("real")).unwrap();
        fs::write(root.join("real/file"), "").unwrap();
        std::os::unix::fs::symlink("real", root.join("link")).unwrap();
        for open in [open_without_links, open_step_by_step] {
            let opens = |name| open(&root.join(name), OFlags::PATH, Mode::empty()).is_ok();
            assert_eq!(["real/file", "link/file", "link"].map(opens), [true, false, false]);
        }
    }
}
