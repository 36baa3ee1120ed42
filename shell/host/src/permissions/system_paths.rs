//! The system files and environment variables that every sandboxed plugin may read.

use super::Permissions;
use std::{
    ffi::OsStr,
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
    "/dev/urandom",
    "/dev/random",
    "/dev/zero",
    "/sys/devices/system/cpu",
];
const FONTS_IN_HOME: &[&str] =
    &[".fonts", ".fonts.conf", ".local/share/fonts", ".config/fontconfig", ".cache/fontconfig"];
/// Files for name resolution. Whole folders are listed where `resolv.conf` is replaced whenever the
/// network changes.
const RESOLVER: &[&str] = &[
    "/etc/resolv.conf",
    "/etc/hosts",
    "/etc/host.conf",
    "/etc/nsswitch.conf",
    "/etc/gai.conf",
    "/etc/services",
    "/etc/protocols",
    "/run/systemd/resolve",
    "/run/resolvconf",
    "/run/NetworkManager/resolv.conf",
];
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
pub const CERTIFICATE_VARIABLES: [&str; 2] = ["SSL_CERT_FILE", "SSL_CERT_DIR"];

pub fn readable(home: &Path, permissions: &Permissions) -> Vec<PathBuf> {
    let mut paths: Vec<_> = LIBRARIES.iter().chain(SHARED).map(PathBuf::from).collect();
    if permissions.network {
        paths.extend(RESOLVER.iter().chain(CERTIFICATES).map(PathBuf::from));
    }
    paths.extend(FONTS_IN_HOME.iter().map(|name| home.join(name)));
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
