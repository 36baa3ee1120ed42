//! Everything that differs between systems.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

use std::path::PathBuf;

/// A copy of a library that a rebuild cannot overwrite. Drop it once it is loaded.
pub struct PrivateCopy {
    pub path: PathBuf,
    _owner: Box<dyn std::any::Any>,
}

/// Where the system has no anonymous files. One that cannot be deleted while it is loaded is
/// swept away by a later helper.
#[cfg(not(target_os = "linux"))]
pub fn private_copy(library: &std::path::Path) -> std::io::Result<PrivateCopy> {
    let folder = std::env::temp_dir().join("tabshell-libraries");
    std::fs::create_dir_all(&folder)?;
    for old in std::fs::read_dir(&folder)?.flatten() {
        let age =
            old.metadata().and_then(|old| old.created()).ok().and_then(|at| at.elapsed().ok());
        if age.is_some_and(|age| age.as_secs() > 10) {
            let _ = std::fs::remove_file(old.path());
        }
    }
    let mut copy =
        tempfile::Builder::new().suffix(std::env::consts::DLL_SUFFIX).tempfile_in(folder)?;
    std::io::copy(&mut std::fs::File::open(library)?, &mut copy)?;
    let path = copy.into_temp_path();
    Ok(PrivateCopy { path: path.to_path_buf(), _owner: Box::new(path) })
}

/// The proportional set size of a process, where the system tells it.
pub fn memory_of(pid: u32) -> Option<u64> {
    let rollup = std::fs::read_to_string(format!("/proc/{pid}/smaps_rollup")).ok()?;
    let line = rollup.lines().find_map(|line| line.strip_prefix("Pss:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

const IS_FREEDESKTOP: bool = cfg!(all(unix, not(target_os = "macos")));

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

pub fn has_display() -> bool {
    !IS_FREEDESKTOP || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

/// On Linux, `rfd` needs a desktop portal or zenity, and without them acts as if cancelled.
pub fn has_file_dialogs() -> bool {
    let finds = |variable: &str, default: &str, file: &str| {
        let folders = std::env::var_os(variable).unwrap_or_else(|| default.into());
        std::env::split_paths(&folders).any(|folder| folder.join(file).exists())
    };
    let has_bus = || is_set("DBUS_SESSION_BUS_ADDRESS") || finds("XDG_RUNTIME_DIR", "/", "bus");
    let portal = "dbus-1/services/org.freedesktop.portal.Desktop.service";
    !IS_FREEDESKTOP
        || finds("PATH", "/usr/bin", "zenity")
        || has_bus() && finds("XDG_DATA_DIRS", "/usr/local/share:/usr/share", portal)
}
