//! The systems that `pack --target` builds for, and the tools that each needs.

use std::{env, path::Path, process::Command};
use tab_sdk::{Error, Result};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MINGW_LINKER: &str = "x86_64-w64-mingw32-gcc";

/// Cargo's target triple for a system's name or a triple, or `None` for the system that is running.
/// It fails if a tool is missing, so that this does not turn up minutes into a build.
pub fn prepare(target: &str) -> Result<Option<&str>> {
    let triple = match target {
        own if own == env::consts::OS => return Ok(None),
        "windows" => WINDOWS,
        "linux" | "macos" => {
            return Err(Error::new(format!(
                "build for {target} on {target}, or with the project's GitHub workflow; \
                 if you have a cross compiler, name its target triple"
            )));
        }
        triple => triple,
    };
    let mut missing = Vec::new();
    if !has_standard_library(triple)? {
        missing.push(format!("Rust's standard library: run `rustup target add {triple}`"));
    }
    if triple == WINDOWS && !cfg!(windows) && !has_mingw_linker() {
        missing.push(format!(
            "the linker {MINGW_LINKER}: install gcc-mingw-w64-x86-64 (Debian, Ubuntu), \
             mingw64-gcc (Fedora), mingw-w64-gcc (Arch) or mingw-w64 (Homebrew)"
        ));
    }
    if missing.is_empty() {
        return Ok(Some(triple));
    }
    Err(Error::new(format!("building for {triple} needs\n- {}", missing.join("\n- "))))
}

fn has_standard_library(triple: &str) -> Result<bool> {
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let output = Command::new(rustc)
        .args(["--print=target-libdir", &format!("--target={triple}")])
        .output()
        .map_err(|error| {
            Error::new(format!("cannot run rustc: {error}; install Rust from rustup.rs"))
        })?;
    if !output.status.success() {
        return Err(Error::new(format!(
            "rustc does not know the target {triple:?}; \
             use linux, windows, macos or a line of `rustc --print=target-list`"
        )));
    }
    Ok(Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
}

fn has_mingw_linker() -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::var_os("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER").is_some()
        || env::split_paths(&path).any(|folder| folder.join(MINGW_LINKER).is_file())
}
