//! The system packages that each task needs, by their Debian names.

use crate::{Result, output};
use std::{
    io::{IsTerminal as _, Write as _},
    path::Path,
    process::Command,
};

/// The window loads these with `dlopen`, so no tool can find them in the executable.
pub const RUNTIME_LIBRARIES: &[&str] = &[
    "libegl1",
    "libfontconfig1",
    "libgl1",
    "libwayland-client0",
    "libwayland-egl1",
    "libx11-6",
    "libx11-xcb1",
    "libxcursor1",
    "libxi6",
    "libxkbcommon-x11-0",
    "libxkbcommon0",
    "libxrender1",
];
const BUILD: &[&str] = &["build-essential", "libgl1-mesa-dri"];
const DISPLAY: &[&str] = &["xvfb", "xdotool", "xclip", "procps", "fonts-noto-cjk"];

/// Other programs that tests drive: a Wayland compositor and its tools, the accessibility bus and
/// a client of it, a debugger, a writer of zip files, a terminal, a file dialog, an HTTPS server,
/// a Vulkan driver, git and `ssh-keygen`.
const TEST_TOOLS: &[&str] = &[
    "sway",
    "wtype",
    "grim",
    "wl-clipboard",
    "dbus",
    "at-spi2-core",
    "python3-pyatspi",
    "gdb",
    "python3",
    "bsdutils",
    "zenity",
    "mesa-vulkan-drivers",
    "git",
    "openssl",
    "openssh-client",
];

const CROSS: &[&str] = &["gcc-mingw-w64-x86-64-win32", "lld"];

pub const RUN: &[&[&str]] = &[BUILD, RUNTIME_LIBRARIES];
pub const TEST: &[&[&str]] = &[BUILD, RUNTIME_LIBRARIES, DISPLAY, TEST_TOOLS];
pub const DIST: &[&[&str]] = &[BUILD, &["dpkg-dev"]];
pub const MINGW: &[&[&str]] = &[BUILD, CROSS];
pub const WINE: &[&[&str]] = &[BUILD, CROSS, RUNTIME_LIBRARIES, DISPLAY, &["wine", "wine64"]];
pub const WINDOWS_DIST: &[&[&str]] = &[BUILD, CROSS, &["nsis", "zip"]];
pub const SCREENSHOTS: &[&[&str]] = &[BUILD, RUNTIME_LIBRARIES, DISPLAY, &["imagemagick"]];

pub fn is_debian() -> bool {
    Path::new("/etc/debian_version").exists()
}

fn is_installed(package: &str) -> bool {
    let status = Command::new("dpkg-query")
        .args(["--show", "--showformat=${db:Status-Status}\n", package])
        .output();
    status.is_ok_and(|status| {
        String::from_utf8_lossy(&status.stdout).lines().any(|line| line == "installed")
    })
}

/// Installs what is missing on Debian and Ubuntu, and names the packages on other Linux systems.
pub fn require(groups: &[&[&str]]) -> Result {
    let mut packages = groups.concat();
    if !is_debian() {
        if cfg!(target_os = "linux") {
            eprintln!(
                "This needs your system's equivalents of these Debian packages: {}",
                packages.join(" ")
            );
        }
        return Ok(());
    }
    packages.retain(|package| !is_installed(package));
    if packages.is_empty() {
        return Ok(());
    }
    let is_root = output(Command::new("id").arg("-u"))?.trim() == "0";
    if !is_root && !user_agrees(&packages)? {
        eprintln!(
            "Going on without them. To install them: sudo apt-get install {}",
            packages.join(" ")
        );
        return Ok(());
    }
    let apt = || {
        let mut apt = Command::new(if is_root { "env" } else { "sudo" });
        apt.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "--quiet", "--yes"])
            .stdout(std::io::stderr());
        apt
    };
    // The update fails if one source is unreachable, but the others may have all that is needed.
    let _ = apt().arg("update").status();
    output(apt().args(["install", "--no-install-recommends"]).args(packages)).map(drop)
}

fn user_agrees(packages: &[&str]) -> Result<bool> {
    eprintln!("These system packages are missing: {}", packages.join(" "));
    if !std::io::stdin().is_terminal() {
        return Ok(false);
    }
    eprint!("Install them with sudo? [y/N] ");
    std::io::stderr().flush()?;
    let mut answer = String::new();
    std::io::stdin().read_line(&mut answer)?;
    Ok(answer.trim_start().starts_with(['y', 'Y']))
}
