//! The identifiers of plugins, parts, instances and libraries.

use serde::{Deserialize, Serialize};
use std::{
    borrow::Borrow,
    fmt,
    ops::Deref,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};
use tab_protocol::manifest::{SHELL_ID, check_id};

// The ids of the window's built-in pages, which are opened like tabs.
pub const PLUGINS_PAGE: &str = "shell/Plugins";
pub const INSPECTOR_PAGE: &str = "shell/Inspector";
pub const SETTINGS_PAGE: &str = "shell/Settings";

/// Lets an id be used as a `&str`, looked up by one in a map, and displayed.
macro_rules! impl_str_traits {
    ($($id:ty),*) => {$(
        impl Deref for $id {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl Borrow<str> for $id {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $id {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}
impl_str_traits!(PluginId, PartId);

/// A plugin's id. It is validated, so it is safe to use as a file name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct PluginId(Arc<str>);

impl PluginId {
    /// Validates `id`. The error is a message for the user.
    pub fn new(id: &str) -> Result<Self, String> {
        check_id(id)?;
        Ok(Self(id.into()))
    }

    /// The id under which the shell provides its own parts.
    pub fn shell() -> Self {
        Self(SHELL_ID.into())
    }
}

impl TryFrom<String> for PluginId {
    type Error = String;

    fn try_from(id: String) -> Result<Self, String> {
        Self::new(&id)
    }
}

/// The program that hosts the plugins.
#[derive(Clone, Debug, Default)]
pub struct AppInfo {
    /// The name of its command and its folders.
    pub name: String,
    /// What it is called in a sentence or a title bar.
    pub title: String,
    pub version: String,
    pub license: Option<String>,
    /// The window's icon, as a PNG file.
    pub icon: Option<&'static [u8]>,
}

impl AppInfo {
    /// A program of which only the name is known.
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), title: name.into(), ..Self::default() }
    }
}

/// Whether Windows reserves this file name for a device. The extension makes no difference, so
/// `nul.txt` is reserved too.
pub fn is_device_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_lowercase();
    matches!(
        stem.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}

/// A part's id, in the form `plugin/Part`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PartId(Arc<str>);

impl PartId {
    pub fn new(plugin: &PluginId, name: &str) -> Self {
        Self(format!("{plugin}/{name}").into())
    }

    /// The part's name within its plugin.
    pub fn name(&self) -> &str {
        self.0.split_once('/').map_or("", |(_, name)| name)
    }
}

/// The container identifies parts by plain strings.
impl From<PartId> for Arc<str> {
    fn from(part: PartId) -> Self {
        part.0
    }
}

/// The `plugin` in `plugin/Part`. A plugin's id is returned unchanged.
pub fn plugin_of(part: &str) -> &str {
    part.split('/').next().unwrap_or(part)
}

/// Identifies one instance of a part. A later instance has a higher id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(pub u64);

impl InstanceId {
    /// Allocates an id that is unique in this process.
    pub fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// Identifies a plugin library by its location, so the id stays the same when it is rebuilt.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LibraryId {
    File(PathBuf),
    BuiltIn(&'static str),
}

/// The hash of a library's contents. It does not depend on the file's name or location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Digest(blake3::Hash);

impl Digest {
    /// Reads `contents` to the end and hashes it.
    pub fn of(contents: impl std::io::Read) -> std::io::Result<Self> {
        Ok(Self(blake3::Hasher::new().update_reader(contents)?.finalize()))
    }
}

impl From<Digest> for String {
    fn from(digest: Digest) -> Self {
        digest.0.to_string()
    }
}

impl TryFrom<String> for Digest {
    type Error = blake3::HexError;

    fn try_from(hex: String) -> Result<Self, Self::Error> {
        blake3::Hash::from_hex(hex).map(Self)
    }
}
