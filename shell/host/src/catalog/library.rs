//! Libraries, and what is known about them.

use crate::{
    ids::{Digest, LibraryId, PluginId},
    loader::{LibraryInfo, package::PACKAGE_EXTENSION},
    platform,
};
use serde::{Deserialize, Serialize};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};
use tab_protocol::manifest::Manifest;

/// Where a library was found. An earlier one shadows a later one with the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    CommandLine,
    User,
    Bundled,
    BuiltIn,
}

impl Origin {
    pub fn label(self) -> &'static str {
        match self {
            Self::CommandLine => "--plugins",
            Self::User => "user",
            Self::Bundled => "bundled",
            Self::BuiltIn => "built in",
        }
    }
}

/// Changes whenever a file is written, which is cheaper to find out than its digest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileStamp(pub u64, pub Option<SystemTime>, pub [i64; 3]);

impl FileStamp {
    pub fn of(file: &fs::Metadata) -> Self {
        Self(file.len(), file.modified().ok(), platform::file_identity(file))
    }
}

/// A file, or a plugin linked into the executable, as it was when it was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Library {
    pub id: LibraryId,
    /// The executable's, for a built-in plugin.
    pub path: PathBuf,
    pub origin: Origin,
    pub stamp: FileStamp,
    /// The assets of a project that has not been packed.
    pub assets: Option<PathBuf>,
}

impl Library {
    /// A link that leads nowhere is a library too, so that the user hears why it does not load.
    pub fn of_file(path: PathBuf, origin: Origin) -> Option<Self> {
        let file = fs::metadata(&path).or_else(|_| fs::symlink_metadata(&path)).ok()?;
        let stamp = (file.is_file() || file.is_symlink()).then(|| FileStamp::of(&file))?;
        Some(Self { id: LibraryId::File(path.clone()), path, origin, stamp, assets: None })
    }

    /// `None` for a built-in plugin.
    pub fn file(&self) -> Option<&Path> {
        matches!(self.id, LibraryId::File(_)).then_some(&self.path)
    }

    /// What people call it while its plugin is unknown.
    pub fn label(&self) -> String {
        match &self.id {
            LibraryId::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            LibraryId::BuiltIn(name) => (*name).into(),
        }
    }
}

/// What a probe has learnt of contents that load.
#[derive(Debug, Serialize, Deserialize)]
pub struct Build {
    pub id: PluginId,
    pub digest: Digest,
    pub manifest: Arc<Manifest>,
    #[serde(rename = "findings")]
    pub info: LibraryInfo,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProbeResult {
    Checking,
    Usable(Arc<Build>),
    Refused {
        reason: String,
        /// Whether it crashed or hung, so that trying again at every start would cost too much.
        lasting: bool,
    },
}

impl ProbeResult {
    /// A refusal that may be the machine's doing, and so is not remembered.
    pub fn passing_refusal(reason: impl ToString) -> Self {
        Self::Refused { reason: reason.to_string(), lasting: false }
    }

    pub(super) fn lasts(&self) -> bool {
        matches!(self, Self::Usable(_) | Self::Refused { lasting: true, .. })
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub library: Library,
    pub probe_result: ProbeResult,
}

impl Entry {
    pub fn build(&self) -> Option<&Arc<Build>> {
        match &self.probe_result {
            ProbeResult::Usable(build) => Some(build),
            _ => None,
        }
    }

    pub fn is_checking(&self) -> bool {
        matches!(self.probe_result, ProbeResult::Checking)
    }

    /// What it is listed as: its plugin's id, or else its file's name.
    pub fn label(&self) -> String {
        self.build().map_or_else(|| self.library.label(), |build| build.id.to_string())
    }
}

/// Packages count. So do other systems' libraries, so that the user hears why they do not load.
pub fn is_library_name(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let extension = path.extension().unwrap_or_default();
    !hidden
        && ["so", "dll", "dylib", PACKAGE_EXTENSION]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
}
