//! The system files and environment variables that every sandboxed plugin may read.

use super::Permissions;
use std::{
    ffi::{OsStr, OsString},
    path::{Path, PathBuf},
};

const LIBRARIES: &[&str] = &[
    "/lib",
    "/lib32",
    "/lib64",
    "/usr/lib",
    "/usr/lib32",
    "/usr/lib64",
    "/usr/local/lib",
    "/usr/local/lib64",
    "/nix/store",
    "/gnu/store",
    "/etc/ld.so.cache",
    // Links in the folders above lead through these, on Debian and on NixOS.
    "/etc/alternatives",
    "/etc/static",
];
/// Fonts, time zones and the like.
const SHARED: &[&str] = &[
    "/usr/share",
    "/usr/local/share",
    "/etc/fonts",
    "/var/cache/fontconfig",
    "/run/host/fonts",
    "/etc/localtime",
    "/etc/timezone",
    "/etc/os-release",
    "/dev/urandom",
    "/dev/random",
    "/dev/zero",
    "/sys/devices/system/cpu",
    "/proc/cpuinfo",
    "/proc/meminfo",
];
const FONTS_IN_HOME: &[&str] =
    &[".fonts", ".fonts.conf", ".local/share/fonts", ".config/fontconfig", ".cache/fontconfig"];
/// Files for name resolution.
const RESOLVER: &[&str] = &[
    "/etc/resolv.conf",
    "/etc/hosts",
    "/etc/host.conf",
    "/etc/nsswitch.conf",
    "/etc/gai.conf",
    "/etc/services",
    "/etc/protocols",
];
/// Network managers and VPN clients write a new file, or point a link at another one.
pub const REPLACED_WHEN_NETWORK_CHANGES: [&str; 2] = ["/etc/resolv.conf", "/etc/hosts"];
const CERTIFICATES: &[&str] = &[
    "/etc/ssl/certs",
    "/etc/ssl/cert.pem",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/openssl.cnf",
    "/etc/pki/tls/certs",
    "/etc/pki/tls/cert.pem",
    "/etc/pki/ca-trust",
    "/etc/ca-certificates",
    "/var/lib/ca-certificates",
];
const CERTIFICATE_VARIABLES: [&str; 2] = ["SSL_CERT_FILE", "SSL_CERT_DIR"];

pub fn readable(permissions: &Permissions) -> Vec<&'static Path> {
    let mut paths = [LIBRARIES, SHARED].concat();
    if permissions.network {
        paths.extend(RESOLVER.iter().chain(CERTIFICATES));
    }
    paths.into_iter().map(Path::new).collect()
}

/// The user's own fonts, and the certificates and time zones that `environment` names.
pub fn chosen_by_user(home: &Path, environment: &[(OsString, OsString)]) -> Vec<PathBuf> {
    let mut paths = Vec::from_iter(FONTS_IN_HOME.iter().map(|name| home.join(name)));
    for (name, value) in environment {
        if name == "TZDIR" || CERTIFICATE_VARIABLES.iter().any(|known| name == known) {
            paths.extend(std::env::split_paths(value).filter(|path| path.is_absolute()));
        }
    }
    paths
}

pub fn allows_variable(name: &OsStr, permissions: &Permissions) -> bool {
    let Some(name) = name.to_str() else { return false };
    let is_proxy = ["http_proxy", "https_proxy", "all_proxy", "no_proxy"]
        .iter()
        .any(|proxy| proxy.eq_ignore_ascii_case(name));
    ["HOME", "LANG", "LANGUAGE", "TZ", "TZDIR"].contains(&name)
        || ["LC_", "RUST_", "TABSHELL_"].iter().any(|start| name.starts_with(start))
        || permissions.network && (is_proxy || CERTIFICATE_VARIABLES.contains(&name))
}
