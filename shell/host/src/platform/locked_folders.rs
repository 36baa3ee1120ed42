//! Restores the owner's access to folders that a sandboxed plugin has made unreadable.

use std::path::Path;

/// Lets the owner list and change `root` and each folder under it, as far as that is possible.
/// Links are not followed, even if another process swaps one in meanwhile.
#[cfg(target_os = "linux")]
pub fn unlock_folders(root: &Path) {
    use rustix::fs::{Mode, OFlags};
    use std::{fs, os::fd::AsRawFd as _};

    // The entries' paths lead through the descriptor, so it stays open beside them.
    let unlock = |path: &Path| {
        let flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
        let folder = rustix::fs::open(path, flags, Mode::empty()).ok()?;
        let path = format!("/proc/self/fd/{}", folder.as_raw_fd());
        rustix::fs::chmod(&path, Mode::RWXU).ok()?;
        Some((fs::read_dir(path).ok()?, folder))
    };
    let mut open = Vec::from_iter(unlock(root));
    while let Some((entries, _)) = open.last_mut() {
        match entries.next() {
            Some(Ok(entry)) => open.extend(unlock(&entry.path())),
            _ => drop(open.pop()),
        }
    }
}

/// Only Linux has a sandbox.
#[cfg(not(target_os = "linux"))]
pub fn unlock_folders(_root: &Path) {}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::{
        fs::{self, Permissions},
        os::unix::fs::{PermissionsExt as _, symlink},
    };

    #[test]
    fn nested_folders_are_unlocked_and_no_link_is_followed() {
        let root = tempfile::tempdir().unwrap();
        let path = |name| root.path().join(name);
        fs::create_dir_all(path("own/inner")).unwrap();
        fs::create_dir(path("other")).unwrap();
        symlink(path("other"), path("own/link")).unwrap();
        let names = ["own/inner", "own", "other"];
        for (name, mode) in names.into_iter().zip([0, 0, 0o500]) {
            fs::set_permissions(path(name), Permissions::from_mode(mode)).unwrap();
        }
        super::unlock_folders(&path("own"));
        let modes = names.map(|name| path(name).metadata().unwrap().permissions().mode() & 0o777);
        assert_eq!(modes, [0o700, 0o700, 0o500]);
    }
}
