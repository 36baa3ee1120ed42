//! Gives the process its own root folder, in which only the granted paths exist.
//!
//! The root is a read-only tmpfs. Each grant is bind-mounted at its real path, so a path means the
//! same inside and outside.

use super::grants::OpenGrant;
use crate::FileAccess;
use rustix::{
    fs::{FileType, Mode},
    path::Arg as _,
    process::{Pid, WaitOptions},
};
use std::{
    ffi::{CStr, OsStr, OsString},
    fs, io,
    os::{fd::AsRawFd as _, unix::ffi::OsStrExt as _},
    path::{Path, PathBuf},
    ptr::null,
};

/// Where the new root is assembled. Any folder would do, because the grants are already open.
const STAGING: &CStr = c"/dev";
const STANDARD_LINKS: [&str; 5] =
    ["/proc/self", "/dev/fd", "/dev/stdin", "/dev/stdout", "/dev/stderr"];
const NAMESPACES: i32 = libc::CLONE_NEWUSER | libc::CLONE_NEWNS | libc::CLONE_NEWIPC;

/// Checks whether this system lets a process have a private root, by trying in a child process.
pub fn check_private_root() -> io::Result<()> {
    let maps = IdMaps::of_this_process();
    // SAFETY: the child only makes system calls. It neither allocates nor takes a lock.
    let pid = unsafe { libc::fork() };
    if pid == 0 {
        let result = unshare(NAMESPACES | libc::CLONE_NEWNET, &maps)
            .and_then(|()| mount_staging())
            .and_then(|()| make_staging_read_only())
            .and_then(|()| switch_root());
        let status = result.map_or_else(|error| error.raw_os_error().unwrap_or(1), |()| 0);
        // SAFETY: this ends the child without running the parent's exit handlers.
        unsafe { libc::_exit(status) };
    }
    check(pid.into())?;
    let wait = || rustix::process::waitpid(Pid::from_raw(pid), WaitOptions::empty());
    match rustix::io::retry_on_intr(wait)?.and_then(|(_, status)| status.exit_status()) {
        Some(0) => Ok(()),
        Some(code) => Err(io::Error::from_raw_os_error(code)),
        None => Err(io::ErrorKind::PermissionDenied.into()),
    }
}

/// Moves this process into new namespaces. Without `network`, it has no network interface there.
///
/// This can fail halfway, as it does under Ubuntu's AppArmor rules. The process then sees the same
/// files as before, and can carry on without a private root.
pub fn enter_namespaces(network: bool) -> io::Result<()> {
    let flags = if network { NAMESPACES } else { NAMESPACES | libc::CLONE_NEWNET };
    unshare(flags, &IdMaps::of_this_process())
}

/// Builds the private root and moves into it. Returns false if the system refuses, and the old
/// root stays. An error means that the process is in neither, and must not go on.
pub fn enter(grants: &[OpenGrant], links: &[OsString]) -> io::Result<bool> {
    let working_folder = std::env::current_dir().unwrap_or_else(|_| "/".into());
    // Read these now, because the staging mount may hide some.
    let mut link_targets = Vec::new();
    for link in links.iter().map(Path::new).chain(STANDARD_LINKS.map(Path::new)) {
        if let Ok(target) = fs::read_link(link) {
            link_targets.push((link, target));
        }
    }
    if mount_staging().is_err() {
        return Ok(false);
    }
    // A path that cannot be recreated is only missing. If it were an error, a policy could use it
    // to do without the private root.
    let _ = fs::create_dir_all(staged(&working_folder));
    for grant in grants {
        let _ = create_mount_point(grant);
    }
    for (link, target) in link_targets {
        let _ = with_parent(&staged(link), |link| std::os::unix::fs::symlink(&target, link));
    }

    // A device can be written even on a read-only mount.
    let is_writable = |grant: &&OpenGrant| {
        grant.access == FileAccess::Write && grant.kind != FileType::CharacterDevice
    };
    let (writable, read_only): (Vec<_>, Vec<_>) = grants.iter().partition(is_writable);
    bind_all(&read_only);
    if make_staging_read_only().is_err() {
        return unmount(STAGING).map(|()| false);
    }
    bind_all(&writable);
    let has_switched = switch_root().is_ok();
    unmount(if has_switched { c"." } else { STAGING })?;
    std::env::set_current_dir(working_folder).or_else(|_| std::env::set_current_dir("/"))?;
    Ok(has_switched)
}

/// The lines that keep this process's user and group ids the same in a new user namespace.
struct IdMaps {
    user: String,
    group: String,
}

impl IdMaps {
    fn of_this_process() -> Self {
        let user = rustix::process::geteuid().as_raw();
        let group = rustix::process::getegid().as_raw();
        Self { user: format!("{user} {user} 1"), group: format!("{group} {group} 1") }
    }
}

fn unshare(flags: i32, maps: &IdMaps) -> io::Result<()> {
    // SAFETY: these flags do not affect this process's memory or descriptors.
    check(unsafe { libc::unshare(flags) }.into())?;
    for (file, text) in [
        (c"/proc/self/setgroups", "deny"),
        (c"/proc/self/gid_map", &maps.group),
        (c"/proc/self/uid_map", &maps.user),
    ] {
        let file = rustix::fs::open(file, rustix::fs::OFlags::WRONLY, Mode::empty())?;
        rustix::io::write(file, text.as_bytes())?;
    }
    Ok(())
}

/// Where `path` is while the root is being assembled.
fn staged(path: &Path) -> PathBuf {
    Path::new(OsStr::from_bytes(STAGING.to_bytes())).join(path.strip_prefix("/").unwrap_or(path))
}

fn create_mount_point(grant: &OpenGrant) -> io::Result<()> {
    let path = staged(&grant.path);
    if grant.kind == FileType::Directory {
        return fs::create_dir_all(path);
    }
    with_parent(&path, |path| {
        Ok(rustix::fs::mknodat(rustix::fs::CWD, path, FileType::RegularFile, Mode::RUSR, 0)?)
    })
}

/// Calls `create`, and again after creating the parent folder if that was missing.
fn with_parent(path: &Path, create: impl Fn(&Path) -> io::Result<()>) -> io::Result<()> {
    match (create(path), path.parent()) {
        (Err(error), Some(parent)) if error.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(parent)?;
            create(path)
        }
        (result, _) => result,
    }
}

fn bind_all(grants: &[&OpenGrant]) {
    for grant in grants {
        if let Err(error) = bind(grant) {
            eprintln!("the sandbox could not mount {}: {error}", grant.path.display());
        }
    }
}

fn bind(grant: &OpenGrant) -> io::Result<()> {
    let source = format!("/proc/self/fd/{}", grant.descriptor.as_raw_fd()).into_c_str()?;
    let target = staged(&grant.path).into_c_str()?;
    mount(&source, &target, c"", libc::MS_BIND | libc::MS_REC)
}

fn mount_staging() -> io::Result<()> {
    mount(c"tmpfs", STAGING, c"tmpfs", libc::MS_NOSUID | libc::MS_NODEV)
}

fn mount(source: &CStr, target: &CStr, kind: &CStr, flags: libc::c_ulong) -> io::Result<()> {
    // SAFETY: the kernel only reads the three strings.
    check(
        unsafe { libc::mount(source.as_ptr(), target.as_ptr(), kind.as_ptr(), flags, null()) }
            .into(),
    )
}

/// Makes the staging mount read-only, with everything that is mounted in it so far.
fn make_staging_read_only() -> io::Result<()> {
    let attributes = libc::mount_attr {
        attr_set: libc::MOUNT_ATTR_RDONLY | libc::MOUNT_ATTR_NOSUID,
        attr_clr: 0,
        propagation: 0,
        userns_fd: 0,
    };
    // SAFETY: the kernel only reads the path and the attributes.
    check(unsafe {
        libc::syscall(
            libc::SYS_mount_setattr,
            libc::AT_FDCWD,
            STAGING.as_ptr(),
            libc::AT_RECURSIVE,
            &raw const attributes,
            size_of_val(&attributes),
        )
    })
}

/// Makes the staging mount the root. The old root is left mounted on top of the working folder.
fn switch_root() -> io::Result<()> {
    rustix::process::chdir(STAGING)?;
    Ok(rustix::process::pivot_root(c".", c".")?)
}

fn unmount(path: &CStr) -> io::Result<()> {
    // SAFETY: the kernel only reads the path.
    check(unsafe { libc::umount2(path.as_ptr(), libc::MNT_DETACH) }.into())
}

fn check(result: libc::c_long) -> io::Result<()> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
