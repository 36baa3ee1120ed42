//! What the tests need of Linux.

mod display;

pub use display::Display;

use std::{fs, path::Path, process::Command};

pub const CONFIG: &str = "home/.config/tabshell";
pub const DATA: &str = "home/.local/share/tabshell";
pub const CACHE: &str = "home/.cache/tabshell";
/// The variables that lead into a home.
pub const FOLDERS: [(&str, &str); 5] = [
    ("HOME", "home"),
    ("XDG_CONFIG_HOME", "home/.config"),
    ("XDG_DATA_HOME", "home/.local/share"),
    ("XDG_CACHE_HOME", "home/.cache"),
    ("XDG_DATA_DIRS", "system"),
];

pub fn duplicate(program: &Path, place: &Path) {
    fs::hard_link(program, place).unwrap();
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

/// `name` is an option of `kill`.
pub fn signal(name: &str, pid: u32) {
    assert!(Command::new("kill").args([name, &pid.to_string()]).status().unwrap().success());
}

/// The state and the parent.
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
    pids.filter(|pid| stat(*pid).is_some_and(|(_, own)| own == parent)).collect()
}
