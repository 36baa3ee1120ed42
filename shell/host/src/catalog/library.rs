//! The types that describe a plugin library and the result of probing it.

use crate::{
    ids::{Digest, LibraryId, PluginId},
    loader::{LibraryInfo, package::PACKAGE_EXTENSION},
    permissions::AccessRequest,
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

/// Where a library was found. If two have the same id, the earlier variant shadows the later.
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

/// A file's size, modification time and identity. It changes whenever the file is written, and is
/// cheaper to get than a digest.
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
    /// For a built-in plugin, this is the path of the executable.
    pub path: PathBuf,
    pub origin: Origin,
    pub stamp: FileStamp,
    /// The assets of a project that has not been packed.
    pub assets: Option<PathBuf>,
}

impl Library {
    /// A dangling link also counts as a library, so that the user is told why it does not load.
    pub fn of_file(path: PathBuf, origin: Origin) -> Option<Self> {
        let file = fs::metadata(&path).or_else(|_| fs::symlink_metadata(&path)).ok()?;
        if !file.is_file() && !file.is_symlink() {
            return None;
        }
        let stamp = FileStamp::of(&file);
        Some(Self { id: LibraryId::File(path.clone()), path, origin, stamp, assets: None })
    }

    /// `None` for a built-in plugin.
    pub fn file(&self) -> Option<&Path> {
        match self.id {
            LibraryId::File(_) => Some(&self.path),
            LibraryId::BuiltIn(_) => None,
        }
    }

    /// What the access policy needs to know about the library's contents, before they have run.
    pub fn access_request<'a>(
        &'a self,
        info: &'a LibraryInfo,
        digest: Digest,
    ) -> AccessRequest<'a> {
        AccessRequest {
            declared: info.declared.as_ref(),
            id: None,
            file: self.file(),
            digest,
            is_in_user_folder: self.origin == Origin::User,
        }
    }

    /// The name to show while the plugin's id is unknown.
    pub fn label(&self) -> String {
        match &self.id {
            LibraryId::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            LibraryId::BuiltIn(name) => (*name).into(),
        }
    }
}

/// The description of a library that loaded successfully in a probe.
#[derive(Debug, Serialize, Deserialize)]
pub struct Build {
    pub id: PluginId,
    pub digest: Digest,
    pub manifest: Arc<Manifest>,
    #[serde(rename = "findings")]
    pub info: LibraryInfo,
}

impl Build {
    /// What the access policy needs to know about this build, when it is loaded from `library`.
    pub fn access_request<'a>(&'a self, library: &'a Library) -> AccessRequest<'a> {
        AccessRequest { id: Some(&self.id), ..library.access_request(&self.info, self.digest) }
    }
}

/// Whether a library can be used.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProbeResult {
    Checking,
    Usable(Arc<Build>),
    Refused {
        reason: String,
        /// Whether the result is cached across runs. It is if the library crashed, or keeps hanging,
        /// because probing it at every start would be too slow.
        lasting: bool,
        /// Whether the library took too long to load, which a busy machine can cause.
        #[serde(default)]
        timed_out: bool,
    },
}

impl ProbeResult {
    /// A refusal that the machine may have caused, and that is therefore not cached across runs.
    pub fn transient_refusal(reason: impl ToString) -> Self {
        Self::Refused { reason: reason.to_string(), lasting: false, timed_out: false }
    }

    /// Whether the probe timed out, and has not done so often enough to blame the library.
    pub fn may_be_slow_machine(&self) -> bool {
        matches!(self, Self::Refused { timed_out: true, lasting: false, .. })
    }

    pub(super) fn is_persistent(&self) -> bool {
        matches!(self, Self::Usable(_) | Self::Refused { lasting: true, .. })
    }
}

/// A library in the catalog, with its probe result.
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

    /// The name in listings: the plugin's id if it is known, and otherwise the file's name.
    pub fn label(&self) -> String {
        self.build().map_or_else(|| self.library.label(), |build| build.id.to_string())
    }
}

/// Whether the name is that of a library or a package. Libraries for other systems count, so that
/// the user is told why they do not load.
pub fn is_library_name(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let extension = path.extension().unwrap_or_default();
    !hidden
        && ["so", "dll", "dylib", PACKAGE_EXTENSION]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
}
