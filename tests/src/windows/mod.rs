//! The Windows side of the test support: folders, C fixtures and processes.

#![expect(unsafe_code, reason = "Windows has no other interface")]

mod display;

pub use display::Display;

use std::{
    fs,
    os::windows::io::{AsRawHandle as _, FromRawHandle as _, OwnedHandle},
    path::Path,
};
use windows_sys::Win32::{
    Foundation::{HANDLE, WAIT_TIMEOUT},
    System::{
        Diagnostics::ToolHelp::{
            CreateToolhelp32Snapshot, PROCESSENTRY32W, Process32FirstW, Process32NextW,
            TH32CS_SNAPPROCESS,
        },
        Threading::{OpenProcess, PROCESS_ALL_ACCESS, TerminateProcess, WaitForSingleObject},
    },
};

pub const CONFIG: &str = "home/AppData/Roaming/tabshell/config";
pub const DATA: &str = "home/AppData/Roaming/tabshell/data";
pub const CACHE: &str = "home/AppData/Local/tabshell/cache";
/// The variables that name folders, each with its folder in a test's home.
pub const FOLDERS: [(&str, &str); 4] = [
    ("USERPROFILE", "home"),
    ("APPDATA", "home/AppData/Roaming"),
    ("LOCALAPPDATA", "home/AppData/Local"),
    ("ProgramData", "system"),
];

#[link(name = "ntdll")]
unsafe extern "system" {
    fn NtSuspendProcess(process: HANDLE) -> i32;
    fn NtResumeProcess(process: HANDLE) -> i32;
}

pub fn create_private_folder(path: &Path) {
    fs::create_dir(path).unwrap();
}

/// Copies the program, because a hard link could not be deleted while another test runs it.
pub fn duplicate(program: &Path, destination: &Path) {
    fs::copy(program, destination).unwrap();
}

/// A file of `fixtures/c`, as `build.rs` has compiled it.
pub fn c_library(name: &str, flags: &[&str]) -> Vec<u8> {
    const BUILT: &[(&str, &[&str], &str)] = include!(concat!(env!("OUT_DIR"), "/fixtures.rs"));
    let built = BUILT.iter().find(|built| (built.0, built.1) == (name, flags));
    let file = built.unwrap_or_else(|| panic!("add {name} with {flags:?} to build.rs")).2;
    fs::read(Path::new(env!("OUT_DIR")).join(file)).unwrap()
}

fn open(pid: u32) -> Option<OwnedHandle> {
    // SAFETY: it returns a new handle, or null.
    unsafe {
        let process = OpenProcess(PROCESS_ALL_ACCESS, 0, pid);
        if process.is_null() { None } else { Some(OwnedHandle::from_raw_handle(process)) }
    }
}

/// Does what this option of Unix's `kill` would.
pub fn signal(name: &str, pid: u32) {
    let process = open(pid).unwrap();
    let process = process.as_raw_handle();
    // SAFETY: the handle is open.
    assert!(unsafe {
        match name {
            "-STOP" => NtSuspendProcess(process) == 0,
            "-CONT" => NtResumeProcess(process) == 0,
            "-KILL" => TerminateProcess(process, 1) != 0,
            _ => panic!("Windows has nothing like {name}"),
        }
    });
}

pub fn is_alive(pid: u32) -> bool {
    // SAFETY: the handle is open.
    open(pid)
        .is_some_and(|it| unsafe { WaitForSingleObject(it.as_raw_handle(), 0) } == WAIT_TIMEOUT)
}

pub fn children_of(parent: u32) -> Vec<u32> {
    let mut entry =
        PROCESSENTRY32W { dwSize: size_of::<PROCESSENTRY32W>() as u32, ..Default::default() };
    let mut children = Vec::new();
    // SAFETY: the handle is new, and `entry` states its size.
    unsafe {
        let list = OwnedHandle::from_raw_handle(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0));
        let mut found = Process32FirstW(list.as_raw_handle(), &mut entry);
        while found != 0 {
            if entry.th32ParentProcessID == parent {
                children.push(entry.th32ProcessID);
            }
            found = Process32NextW(list.as_raw_handle(), &mut entry);
        }
    }
    children
}
