//! Finds plugin libraries in folders, and remembers what each one is.

mod install;
mod probe;
mod watch;

pub use watch::Watch;

use crate::{Builtin, paths::Paths, platform};
use serde::{Deserialize, Serialize};
use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};
use tab_protocol::manifest::Manifest;

pub(crate) use probe::Verdicts;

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

/// Tells one build of a file from the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp(u64, Option<SystemTime>, [i64; 3]);

impl Stamp {
    fn of(file: &fs::Metadata) -> Self {
        Self(file.len(), file.modified().ok(), platform::file_identity(file))
    }
}

/// One build of a file, or of a plugin linked into the executable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Library {
    pub path: PathBuf,
    pub builtin: Option<&'static str>,
    pub origin: Origin,
    pub stamp: Stamp,
}

impl Library {
    /// A link that leads nowhere is listed too, so that the user hears why it does not load.
    fn file(path: PathBuf, origin: Origin) -> Option<Self> {
        let file = fs::metadata(&path).or_else(|_| fs::symlink_metadata(&path)).ok()?;
        let stamp = (file.is_file() || file.is_symlink()).then(|| Stamp::of(&file))?;
        Some(Self { path, builtin: None, origin, stamp })
    }

    /// The same for every build of it.
    pub fn key(&self) -> String {
        self.builtin.map_or_else(
            || self.path.to_string_lossy().into_owned(),
            |name| format!("builtin:{name}"),
        )
    }

    /// What stands in for the id while that is unknown.
    pub fn name(&self) -> String {
        let file_name = || self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.builtin.map_or_else(file_name, Into::into)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Checking,
    Usable(Arc<Manifest>),
    Refused {
        reason: String,
        /// Whether it crashed or hung, so that trying again at every start would cost too much.
        lasting: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub library: Library,
    pub verdict: Verdict,
}

impl Entry {
    pub fn manifest(&self) -> Option<&Arc<Manifest>> {
        match &self.verdict {
            Verdict::Usable(manifest) => Some(manifest),
            _ => None,
        }
    }

    pub fn id(&self) -> String {
        self.manifest().map_or_else(|| self.library.name(), |manifest| manifest.id.clone())
    }
}

/// Other systems' libraries count too, so that the user hears why they do not load.
pub fn is_library_name(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let extension = path.extension().unwrap_or_default();
    !hidden && ["so", "dll", "dylib"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The folders and single files to search, in order of precedence.
pub fn sources(paths: &Paths, extra: &[PathBuf], safe_mode: bool) -> Vec<(PathBuf, Origin)> {
    let extra = extra.iter().map(|path| (path.clone(), Origin::CommandLine));
    let others = extra.chain([(paths.plugins.clone(), Origin::User)]).filter(|_| !safe_mode);
    others.chain(paths.bundled.iter().map(|path| (path.clone(), Origin::Bundled))).collect()
}

/// Every library, in order of precedence. `unreadable` hears of folders that cannot be listed.
pub fn libraries(
    sources: Vec<(PathBuf, Origin)>,
    builtins: &[Builtin],
    executable: &Path,
    mut unreadable: impl FnMut(&Path, std::io::Error),
) -> Vec<Library> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for (source, origin) in sources {
        if !source.canonicalize().is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        if !source.is_dir() {
            found.extend(Library::file(source, origin));
            continue;
        }
        let entries = fs::read_dir(&source).map_err(|error| unreadable(&source, error));
        let paths = entries.into_iter().flatten().flatten().map(|entry| entry.path());
        let mut paths: Vec<_> = paths.filter(|path| is_library_name(path)).collect();
        paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        found.extend(paths.into_iter().filter_map(|path| Library::file(path, origin)));
    }
    let stamp = fs::metadata(executable).map(|file| Stamp::of(&file)).unwrap_or_default();
    found.extend(builtins.iter().map(|builtin| Library {
        path: executable.into(),
        builtin: Some(builtin.name),
        origin: Origin::BuiltIn,
        stamp,
    }));
    found
}
