//! What tells plugins, parts, instances and libraries apart.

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

/// The window's own pages, which are opened like tabs.
pub const PLUGINS_PAGE: &str = "shell/Plugins";
pub const INSPECTOR_PAGE: &str = "shell/Inspector";
pub const SETTINGS_PAGE: &str = "shell/Settings";

macro_rules! reads_as_text {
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
reads_as_text!(PluginId, PartId);

/// It has been checked to be a plain name, so a path made from it cannot leave its folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct PluginId(Arc<str>);

impl PluginId {
    pub fn new(id: &str) -> Result<Self, String> {
        check_id(id).map(|()| Self(id.into()))
    }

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

/// Whether Windows takes the name for a device, as it does whatever follows a dot.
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

/// `plugin/Part`.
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

/// The container knows parts by their text alone.
impl From<PartId> for Arc<str> {
    fn from(part: PartId) -> Self {
        part.0
    }
}

/// The plugin's share of a part's id in text. A plugin's own id gives itself.
pub fn plugin_of(part: &str) -> &str {
    part.split('/').next().unwrap_or(part)
}

/// A later instance has a higher id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(pub u64);

impl InstanceId {
    pub fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// Where a library is. It stays the same from one build to the next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LibraryId {
    File(PathBuf),
    BuiltIn(&'static str),
}

/// What a library contains, wherever it is and whatever it is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Digest(blake3::Hash);

impl Digest {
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
