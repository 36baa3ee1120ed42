//! Reads the Windows registry. A key is written like `HKLM\SOFTWARE\GOG.com`, and is looked up in
//! both the 32-bit and the 64-bit view.

use std::collections::{BTreeMap, BTreeSet};

/// The key under which programs register their uninstallers.
pub const UNINSTALL: &str = r"HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\Uninstall";

/// A source of registry strings.
#[derive(Clone, Debug)]
pub enum Registry {
    /// The real registry.
    #[cfg(windows)]
    System,
    /// Values in memory, by key and name. Tests and other systems use this.
    InMemory(BTreeMap<(String, String), String>),
}

impl Registry {
    pub(super) fn current() -> Self {
        #[cfg(windows)]
        return Self::System;
        #[cfg(not(windows))]
        Self::InMemory(BTreeMap::new())
    }

    /// Reads a string. Returns `None` if it is missing or blank.
    pub(crate) fn text(&self, key: &str, name: &str) -> Option<String> {
        let value = match self {
            #[cfg(windows)]
            Self::System => views(key).find_map(|key| key.get_value(name).ok()),
            Self::InMemory(values) => values.get(&(key.into(), name.into())).cloned(),
        };
        value.filter(|text| !text.trim().is_empty())
    }

    /// The names of the keys directly under `key`.
    pub(crate) fn children(&self, key: &str) -> BTreeSet<String> {
        match self {
            #[cfg(windows)]
            Self::System => {
                views(key).flat_map(|key| Vec::from_iter(key.enum_keys().flatten())).collect()
            }
            Self::InMemory(values) => {
                let below = values.keys().filter_map(|(other, _)| other.strip_prefix(key));
                below
                    .filter_map(|rest| Some(rest.strip_prefix('\\')?.split('\\').next()?.into()))
                    .collect()
            }
        }
    }
}

/// Opens `key` in both views. Most launchers are 32-bit programs, so that view comes first.
#[cfg(windows)]
fn views(key: &str) -> impl Iterator<Item = winreg::RegKey> {
    use winreg::enums::{
        HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE, KEY_READ, KEY_WOW64_32KEY, KEY_WOW64_64KEY,
    };
    let (hive, path) = key.split_once('\\').unwrap_or_default();
    let hive =
        winreg::RegKey::predef(if hive == "HKCU" { HKEY_CURRENT_USER } else { HKEY_LOCAL_MACHINE });
    [KEY_WOW64_32KEY, KEY_WOW64_64KEY]
        .into_iter()
        .filter_map(move |view| hive.open_subkey_with_flags(path, KEY_READ | view).ok())
}
