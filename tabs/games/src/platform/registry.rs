//! Windows' registry. Keys are named as `HKLM\SOFTWARE\GOG.com`, and stand for both of its views.

use std::collections::{BTreeMap, BTreeSet};

/// Where programs say how they are removed.
pub const UNINSTALL: &str = r"HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\Uninstall";

/// The texts that launchers have left in the registry.
#[derive(Clone, Debug)]
pub enum Registry {
    /// This system's own.
    #[cfg(windows)]
    System,
    /// Each value by its key and its name.
    Listed(BTreeMap<(String, String), String>),
}

impl Registry {
    pub(super) fn current() -> Self {
        #[cfg(windows)]
        return Self::System;
        #[cfg(not(windows))]
        Self::Listed(BTreeMap::new())
    }

    /// `None` for blank text too.
    pub(crate) fn text(&self, key: &str, name: &str) -> Option<String> {
        let value = match self {
            #[cfg(windows)]
            Self::System => views(key).find_map(|key| key.get_value(name).ok()),
            Self::Listed(values) => values.get(&(key.into(), name.into())).cloned(),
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
            Self::Listed(values) => {
                let below = values.keys().filter_map(|(other, _)| other.strip_prefix(key));
                below
                    .filter_map(|rest| Some(rest.strip_prefix('\\')?.split('\\').next()?.into()))
                    .collect()
            }
        }
    }
}

/// Most launchers are 32-bit programs, so their view comes first.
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
