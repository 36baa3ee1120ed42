//! Makes the file calls that a sandboxed process cannot safely make itself.
//!
//! The child can change its memory and its descriptors at any moment. So the broker reads each
//! argument once, opens the file, checks that descriptor, and acts on the same descriptor.

use super::{
    child::Child,
    grants::open_without_links,
    listener::{Answer, Call},
};
use crate::{Attempt, FileAccess, Sandbox, TrackedFile};
use libc::{AT_FDCWD, AT_SYMLINK_NOFOLLOW};
use rustix::{
    fs::{AtFlags, CWD, FileType, Mode, OFlags, Timespec, Timestamps},
    io::{Errno, Result},
};
use std::{
    fs,
    os::fd::{AsRawFd as _, OwnedFd},
    path::{Path, PathBuf},
};

/// Answers the file calls of one child.
pub struct Broker<'a> {
    pub sandbox: &'a Sandbox,
    pub child: &'a Child,
}

/// A file or folder that the child may change.
struct WritableFile {
    descriptor: OwnedFd,
    real_path: PathBuf,
    is_folder: bool,
}

/// An answer, and what the child was trying to do if that is known.
pub type Outcome = (Answer, Option<Attempt>);

impl Broker<'_> {
    /// Opens tracked files, unnamed files in `/tmp`, and threads' names. The kernel opens the rest.
    pub fn open(&self, call: &Call) -> Outcome {
        let [folder, path, flags, mode, ..] = arguments_with_folder(call);
        let mut flags = OFlags::from_bits_retain(flags as u32);
        let mut mode = mode;
        #[cfg(target_arch = "x86_64")]
        if call.number == libc::SYS_creat {
            flags = OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC;
            mode = call.arguments[1];
        }
        mode &= 0o666;
        let Ok(path) = self.child.path(folder as i32, path) else {
            return (Answer::Continue, None);
        };
        if flags.contains(OFlags::PATH) {
            return (Answer::Continue, None);
        }
        let writes = flags.intersects(OFlags::WRONLY | OFlags::RDWR | OFlags::CREATE);
        let access = if writes { FileAccess::Write } else { FileAccess::Read };

        let opened = if let Some(file) = self.tracked_file(&path, access) {
            open_tracked(file, flags, Mode::from_raw_mode(mode as u32))
        } else if flags.contains(OFlags::TMPFILE) && path == Path::new("/tmp") {
            // The C library's `tmpfile` ignores `TMPDIR`.
            tempfile::tempfile_in(&self.sandbox.temp_folder).map(Into::into).map_err(errno)
        } else if let Some(name_file) = self.thread_name_file(&path) {
            rustix::fs::open(name_file, OFlags::RDWR | OFlags::CLOEXEC, Mode::empty())
        } else {
            return (Answer::Continue, Some(Attempt::Open(path, access)));
        };
        let closes_on_exec = flags.contains(OFlags::CLOEXEC);
        (
            opened.map_or_else(Answer::Error, |file| Answer::Descriptor { file, closes_on_exec }),
            None,
        )
    }

    /// Describes a tracked file. The private root still holds the file that was replaced, and name
    /// lookup reads its settings again only if they appear to have changed.
    pub fn metadata(&self, call: &Call) -> Outcome {
        let arguments = arguments_with_folder(call);
        let Ok(path) = self.child.path(arguments[0] as i32, arguments[1]) else {
            return (Answer::Continue, None);
        };
        let Some(tracked) = self.tracked_file(&path, FileAccess::Read) else {
            return (Answer::Continue, Some(Attempt::Metadata(path)));
        };
        let described = open_tracked(tracked, OFlags::PATH, Mode::empty()).and_then(|file| {
            let mut result = [0; size_of::<libc::statx>()];
            let file = file.as_raw_fd();
            let flags = libc::AT_EMPTY_PATH;
            // SAFETY: each call writes one struct, and `result` has room for the larger.
            let (status, address, length) = unsafe {
                if call.number == libc::SYS_statx {
                    let mask = arguments[3] as u32;
                    let status = libc::syscall(
                        libc::SYS_statx,
                        file,
                        c"".as_ptr(),
                        flags,
                        mask,
                        result.as_mut_ptr(),
                    );
                    (status, arguments[4], size_of::<libc::statx>())
                } else {
                    let status = libc::syscall(libc::SYS_fstat, file, result.as_mut_ptr());
                    (status, arguments[2], size_of::<libc::stat>())
                }
            };
            if status != 0 {
                return Err(errno(std::io::Error::last_os_error()));
            }
            self.child.write(address, &result[..length])
        });
        (finished(described), None)
    }

    pub fn new_folder(&self, call: &Call) -> Outcome {
        let [folder, path, ..] = arguments_with_folder(call);
        (Answer::Continue, self.child.path(folder as i32, path).ok().map(Attempt::NewFolder))
    }

    /// Truncates a tracked file. The kernel truncates any other.
    pub fn truncate(&self, call: &Call) -> Answer {
        let [path, length, ..] = call.arguments;
        if let Ok(path) = self.child.path(AT_FDCWD, path)
            && let Some(tracked) = self.tracked_file(&path, FileAccess::Write)
        {
            let file = open_tracked(tracked, OFlags::WRONLY, Mode::empty());
            return finished(file.and_then(|file| rustix::fs::ftruncate(file, length)));
        }
        Answer::Continue
    }

    /// Changes the mode of a file that the child may write. Only a folder can get a set-id bit.
    pub fn change_mode(&self, call: &Call) -> Answer {
        let [descriptor, path, mode, ..] = match call.number {
            libc::SYS_fchmod => [call.arguments[0], 0, call.arguments[1], 0, 0],
            _ => arguments_with_folder(call),
        };
        let change = |file: WritableFile| {
            let mut mode = mode as u32 & if file.is_folder { 0o3777 } else { 0o777 };
            // The parent must be able to measure and delete temporary files.
            if file.is_folder && file.real_path.starts_with(&self.sandbox.temp_folder) {
                mode |= 0o700;
            }
            rustix::fs::chmod(descriptor_path(&file.descriptor), Mode::from_raw_mode(mode))
        };
        finished(self.writable_file(descriptor as i32, path, OFlags::empty()).and_then(change))
    }

    /// Changes the times of a file that the child may write.
    pub fn change_times(&self, call: &Call) -> Answer {
        let [descriptor, path, times, flags, ..] = call.arguments;
        let follows = flags as i32 & AT_SYMLINK_NOFOLLOW == 0;
        let flags = if follows { OFlags::empty() } else { OFlags::NOFOLLOW };
        finished(self.writable_file(descriptor as i32, path, flags).and_then(|file| {
            rustix::fs::utimensat(
                CWD,
                descriptor_path(&file.descriptor),
                &self.times(times)?,
                AtFlags::empty(),
            )
        }))
    }

    fn times(&self, address: u64) -> Result<Timestamps> {
        if address == 0 {
            let now = Timespec { tv_sec: 0, tv_nsec: rustix::fs::UTIME_NOW };
            return Ok(Timestamps { last_access: now, last_modification: now });
        }
        let mut numbers = [[0; 8]; 4];
        self.child.read(address, numbers.as_flattened_mut())?;
        let numbers = numbers.map(i64::from_ne_bytes);
        Ok(Timestamps {
            last_access: Timespec { tv_sec: numbers[0], tv_nsec: numbers[1] },
            last_modification: Timespec { tv_sec: numbers[2], tv_nsec: numbers[3] },
        })
    }

    /// Opens the file that a call names, if it is the user's own and the child may write it. With
    /// no `path`, the call means `descriptor` itself.
    fn writable_file(&self, descriptor: i32, path: u64, flags: OFlags) -> Result<WritableFile> {
        let file = match path {
            0 => self.child.open_descriptor(descriptor)?,
            _ => {
                let path = self.child.path(descriptor, path)?;
                match self.tracked_file(&path, FileAccess::Write) {
                    Some(tracked) => open_tracked(tracked, OFlags::PATH, Mode::empty())?,
                    None => self.child.open_path(&path, flags)?,
                }
            }
        };
        let status = rustix::fs::fstat(&file)?;
        let kind = FileType::from_raw_mode(status.st_mode);
        // The private root keeps every file at its real path, so this works in both modes.
        let real_path = fs::read_link(descriptor_path(&file)).map_err(errno)?;
        let is_allowed = matches!(kind, FileType::RegularFile | FileType::Directory)
            && status.st_uid == rustix::process::geteuid().as_raw()
            && self.sandbox.allows(&real_path, FileAccess::Write);
        if !is_allowed {
            return Err(Errno::PERM);
        }
        Ok(WritableFile { descriptor: file, real_path, is_folder: kind == FileType::Directory })
    }

    fn tracked_file(&self, path: &Path, access: FileAccess) -> Option<&TrackedFile> {
        let name = path.file_name()?;
        // The child may reach the file's folder through `..` or a link.
        let in_real_folder = || {
            let folder = self.child.open_path(path.parent()?, OFlags::empty()).ok()?;
            Some(fs::read_link(descriptor_path(&folder)).ok()?.join(name))
        };
        self.sandbox.tracked_files.iter().find(|file| {
            let tracked = Path::new(&file.name);
            file.access >= access
                && tracked.file_name() == Some(name)
                && (tracked == path || in_real_folder().is_some_and(|real| real == tracked))
        })
    }

    /// The file through which one of the child's threads is named, if `path` is that. The rest of
    /// the child's folder in `/proc` stays read-only.
    fn thread_name_file(&self, path: &Path) -> Option<PathBuf> {
        let id = path.to_str()?.strip_prefix("/proc/self/task/")?.strip_suffix("/comm")?;
        Some(self.child.folder.join(format!("task/{}/comm", id.parse::<u32>().ok()?)))
    }
}

/// Opens a tracked file, provided that it is still a regular file.
fn open_tracked(file: &TrackedFile, flags: OFlags, mode: Mode) -> Result<OwnedFd> {
    let allowed = OFlags::WRONLY
        | OFlags::RDWR
        | OFlags::CREATE
        | OFlags::EXCL
        | OFlags::TRUNC
        | OFlags::APPEND
        | OFlags::SYNC
        | OFlags::DIRECTORY
        | OFlags::PATH;
    let mut flags = flags & allowed | OFlags::CLOEXEC;
    if !flags.contains(OFlags::PATH) {
        // Opening a pipe would otherwise wait for its other end. Regular files ignore these flags.
        flags |= OFlags::NONBLOCK | OFlags::NOCTTY;
    }
    let mode = if flags.contains(OFlags::CREATE) { mode } else { Mode::empty() };
    let opened = match &file.target {
        Some(target) => open_without_links(Path::new(target), flags, mode)?,
        None => rustix::fs::open(Path::new(&file.name), flags, mode)?,
    };
    match FileType::from_raw_mode(rustix::fs::fstat(&opened)?.st_mode) {
        FileType::RegularFile => Ok(opened),
        _ => Err(Errno::ACCESS),
    }
}

/// A call's arguments, with the working folder put first if the call is an older form that takes
/// no folder. Both forms can then be read alike.
fn arguments_with_folder(call: &Call) -> [u64; 5] {
    use libc::{SYS_fchmodat, SYS_mkdirat, SYS_newfstatat, SYS_openat, SYS_statx};
    let [a, b, c, d, e, _] = call.arguments;
    if [SYS_openat, SYS_newfstatat, SYS_statx, SYS_mkdirat, SYS_fchmodat].contains(&call.number) {
        [a, b, c, d, e]
    } else {
        [AT_FDCWD as u64, a, b, c, d]
    }
}

/// A path that leads to exactly this open file, whatever has been renamed since.
fn descriptor_path(file: &OwnedFd) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

fn finished(result: Result<()>) -> Answer {
    result.map_or_else(Answer::Error, |()| Answer::Done)
}

fn errno(error: std::io::Error) -> Errno {
    Errno::from_io_error(&error).unwrap_or(Errno::IO)
}
