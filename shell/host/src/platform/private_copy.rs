//! Copies a plugin library before it is loaded, so that a rebuild cannot overwrite running code.

use std::{
    fs::File,
    io,
    path::{Path, PathBuf},
};

/// A temporary copy of a library. Drop it once the library is loaded.
pub struct PrivateCopy {
    pub path: PathBuf,
    /// The open file or temporary path that keeps the copy in existence.
    _owner: Box<dyn std::any::Any>,
}

/// Copies `library` to an anonymous file, so nothing is left behind however the helper ends.
#[cfg(target_os = "linux")]
pub fn private_copy(library: &Path) -> io::Result<PrivateCopy> {
    use std::os::fd::AsRawFd as _;
    let mut copy = File::from(rustix::fs::memfd_create("plugin", rustix::fs::MemfdFlags::CLOEXEC)?);
    io::copy(&mut File::open(library)?, &mut copy)?;
    // A debugger opens this path too, and there `/proc/self` would mean the debugger.
    let path = format!("/proc/{}/fd/{}", std::process::id(), copy.as_raw_fd()).into();
    Ok(PrivateCopy { path, _owner: Box::new(copy) })
}

/// Copies `library` to a temporary file, on systems that have no anonymous files.
#[cfg(not(target_os = "linux"))]
pub fn private_copy(library: &Path) -> io::Result<PrivateCopy> {
    let folder = std::env::temp_dir().join("tabshell-libraries");
    std::fs::create_dir_all(&folder)?;
    // Windows cannot delete a library while it is loaded, so remove what earlier helpers left.
    for old in std::fs::read_dir(&folder)?.flatten() {
        if let Ok(created) = old.metadata().and_then(|metadata| metadata.created())
            && created.elapsed().is_ok_and(|age| age.as_secs() > 10)
        {
            let _ = std::fs::remove_file(old.path());
        }
    }
    let mut copy =
        tempfile::Builder::new().suffix(std::env::consts::DLL_SUFFIX).tempfile_in(folder)?;
    io::copy(&mut File::open(library)?, &mut copy)?;
    let path = copy.into_temp_path();
    Ok(PrivateCopy { path: path.to_path_buf(), _owner: Box::new(path) })
}
