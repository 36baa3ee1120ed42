//! The Linux side of the test support: folders, C fixtures and processes.

mod display;

pub use display::Display;

use std::{fs, os::unix::fs::DirBuilderExt as _, path::Path, process::Command};

pub const CONFIG: &str = "home/.config/tabshell";
pub const DATA: &str = "home/.local/share/tabshell";
pub const CACHE: &str = "home/.cache/tabshell";
/// The variables that name folders, each with its folder in a test's home.
pub const FOLDERS: [(&str, &str); 10] = [
    ("HOME", "home"),
    ("XDG_CONFIG_HOME", "home/.config"),
    ("XDG_DATA_HOME", "home/.local/share"),
    ("XDG_CACHE_HOME", "home/.cache"),
    ("XDG_DATA_DIRS", "system"),
    ("XDG_CONFIG_DIRS", "system/config"),
    ("XDG_STATE_HOME", "home/.local/state"),
    ("XDG_RUNTIME_DIR", "run"),
    ("FLATPAK_USER_DIR", "home/.local/share/flatpak"),
    ("FLATPAK_SYSTEM_DIR", "system/flatpak"),
];

pub fn create_private_folder(path: &Path) {
    fs::DirBuilder::new().mode(0o700).create(path).unwrap();
}

pub fn duplicate(program: &Path, destination: &Path) {
    fs::hard_link(program, destination).or_else(|_| copy_with_cp(program, destination)).unwrap();
}

/// A file that this process has open for writing cannot be run, and another thread's child could
/// briefly inherit it. So a separate process writes the copy.
fn copy_with_cp(program: &Path, destination: &Path) -> std::io::Result<()> {
    assert!(Command::new("cp").args([program, destination]).status()?.success());
    Ok(())
}

/// Compiles a file of `fixtures/c`.
pub fn c_library(name: &str, flags: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/c").join(name);
    let library = folder.path().join("c.so");
    let mut compiler = Command::new("cc");
    compiler
        .args(["-shared", "-fPIC", "-Wall", "-Wno-misleading-indentation", "-Werror", "-o"])
        .args([&library, &source])
        .args(flags);
    assert!(compiler.status().expect("a C compiler").success());
    fs::read(library).unwrap()
}

/// Sends a signal. `name` is an option of `kill`, such as `-STOP`.
pub fn signal(name: &str, pid: u32) {
    assert!(Command::new("kill").args([name, &pid.to_string()]).status().unwrap().success());
}

/// A process's state letter and its parent's id.
fn stat(pid: u32) -> Option<(String, u32)> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    Some((fields.next()?.into(), fields.next()?.parse().ok()?))
}

pub fn is_alive(pid: u32) -> bool {
    stat(pid).is_some_and(|(state, _)| state != "Z")
}

pub fn children_of(parent: u32) -> Vec<u32> {
    let pids = fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    pids.filter(|pid| stat(*pid).is_some_and(|(_, its_parent)| its_parent == parent)).collect()
}
