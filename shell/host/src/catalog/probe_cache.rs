//! Caches the digest of each library file and the probe result for each digest.

use super::{FileStamp, Library, ProbeResult};
use crate::{
    ids::{Digest, LibraryId, PluginId},
    store::files::{Durability, write_atomically},
};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use std::{
    collections::{HashMap, HashSet},
    ffi::OsString,
    fs::File,
    io::{Read as _, Write as _},
    path::{Path, PathBuf},
    sync::LazyLock,
};

const FILE_NAME: &str = "verdicts.json";
/// A cache that was written with any other version is ignored.
const CACHE_VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+4");
/// A library is blamed for a slow start once this many of its probes in a row have timed out.
const MAX_TIMEOUTS: u8 = 3;

#[derive(Default, Serialize, Deserialize)]
struct Stored {
    app: String,
    files: Vec<(OsString, FileStamp, Digest)>,
    #[serde(rename = "verdicts")]
    results: HashMap<Digest, ProbeResult>,
    #[serde(default)]
    timeouts: HashMap<Digest, u8>,
}

#[derive(Default)]
struct Tables {
    /// Each file's stamp, with its digest or the reason why it cannot be read.
    files: HashMap<PathBuf, (FileStamp, Result<Digest, String>)>,
    results: HashMap<Digest, ProbeResult>,
    /// How many probes of each library have timed out in a row.
    timeouts: HashMap<Digest, u8>,
    is_changed: bool,
}

type ReadTables = Box<dyn FnOnce() -> Mutex<Tables> + Send>;

/// The cache in memory. [`Self::save`] writes it to `verdicts.json`.
pub struct ProbeCache {
    path: PathBuf,
    /// No file I/O is done while this lock is held.
    known: LazyLock<Mutex<Tables>, ReadTables>,
}

/// A built-in plugin changes only when the executable does, so its digest comes from that stamp.
pub(super) fn digest_of_builtin(name: &str, stamp: FileStamp) -> Digest {
    Digest::of(format!("{name} {stamp:?}").as_bytes()).expect("memory can be read")
}

/// The libraries that release 957a8b8 has run, if that release was the last to write the cache.
pub fn probed_by_earlier_release(cache_folder: &Path) -> HashSet<Digest> {
    const START: &[u8] = br#"{"app":"0.1.0+3","#;
    #[derive(Deserialize)]
    struct Earlier {
        verdicts: HashMap<Digest, serde::de::IgnoredAny>,
    }
    let path = cache_folder.join(FILE_NAME);
    // The cache is nearly always a newer one, so only its first bytes are read to tell.
    let mut start = [0; START.len()];
    let is_earlier = path.is_file()
        && File::open(&path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == START;
    if !is_earlier {
        return HashSet::new();
    }
    let json = std::fs::read(&path).unwrap_or_default();
    let earlier = serde_json::from_slice::<Earlier>(&json);
    earlier.map(|earlier| earlier.verdicts.into_keys().collect()).unwrap_or_default()
}

impl Tables {
    fn read(path: &Path) -> Self {
        let json = if path.is_file() { std::fs::read(path).ok() } else { None };
        let stored = json.and_then(|json| serde_json::from_slice::<Stored>(&json).ok());
        let stored = stored.filter(|stored| stored.app == CACHE_VERSION).unwrap_or_default();
        let files = stored.files.into_iter();
        let files = files.map(|(path, stamp, digest)| (path.into(), (stamp, Ok(digest)))).collect();
        Self { files, results: stored.results, timeouts: stored.timeouts, is_changed: false }
    }
}

impl ProbeCache {
    /// The file is read at the first use, so that it does not delay the thread that opens the window.
    pub fn open(cache_folder: &Path) -> Self {
        let path = cache_folder.join(FILE_NAME);
        let file = path.clone();
        Self { path, known: LazyLock::new(Box::new(move || Mutex::new(Tables::read(&file)))) }
    }

    pub fn get(&self, library: &Library) -> ProbeResult {
        let known = self.known.lock();
        let digest = match &library.id {
            LibraryId::BuiltIn(name) => digest_of_builtin(name, library.stamp),
            LibraryId::File(path) => match known.files.get(path) {
                Some((stamp, Ok(digest))) if *stamp == library.stamp => *digest,
                Some((stamp, Err(reason))) if *stamp == library.stamp => {
                    return ProbeResult::transient_refusal(reason);
                }
                _ => return ProbeResult::Checking,
            },
        };
        known.results.get(&digest).cloned().unwrap_or(ProbeResult::Checking)
    }

    /// The plugin that the file held when it was last read.
    pub(super) fn last_id(&self, library: &Library) -> Option<PluginId> {
        let known = self.known.lock();
        match known.results.get(known.files.get(library.file()?)?.1.as_ref().ok()?)? {
            ProbeResult::Usable(build) => Some(build.id.clone()),
            _ => None,
        }
    }

    pub(super) fn persistent_result(&self, digest: Digest) -> Option<ProbeResult> {
        self.known
            .lock()
            .results
            .get(&digest)
            .filter(|probe_result| probe_result.is_persistent())
            .cloned()
    }

    /// Records a probe's result, which is valid until the library's stamp changes.
    pub(super) fn record(&self, library: &Library, outcome: Result<(Digest, ProbeResult), String>) {
        let mut known = self.known.lock();
        known.is_changed = true;
        if let LibraryId::File(path) = &library.id {
            let digest = outcome.as_ref().map(|(digest, _)| *digest).map_err(String::clone);
            known.files.insert(path.clone(), (library.stamp, digest));
        }
        // An identical file may have been probed in the meantime, and its build may already be
        // running.
        if let Ok((digest, mut probe_result)) = outcome
            && !matches!(known.results.get(&digest), Some(ProbeResult::Usable(_)))
        {
            if let ProbeResult::Refused { timed_out: true, lasting, .. } = &mut probe_result {
                let count = known.timeouts.entry(digest).or_default();
                *count = count.saturating_add(1);
                *lasting |= *count >= MAX_TIMEOUTS;
            } else {
                known.timeouts.remove(&digest);
            }
            known.results.insert(digest, probe_result);
        }
    }

    /// Forgets the timeouts that the machine may have caused, so that those files are probed again.
    pub(super) fn forget_timeouts(&self) {
        self.known.lock().results.retain(|_, probe_result| !probe_result.may_be_slow_machine());
    }

    pub(super) fn forget(&self, digest: Digest) {
        let mut known = self.known.lock();
        known.is_changed |= known.results.remove(&digest).is_some();
    }

    pub(super) fn forget_refusals(&self) {
        let mut known = self.known.lock();
        known.files.retain(|_, (_, digest)| digest.is_ok());
        known.results.retain(|_, probe_result| matches!(probe_result, ProbeResult::Usable(_)));
    }

    /// Drops the files that are neither in `listing` nor on disk, and writes the cache. Returns the
    /// digests of the usable libraries, or `None` if nothing has changed.
    pub(super) fn save(&self, listing: &[Library]) -> Option<HashSet<Digest>> {
        let mut known = self.known.lock();
        if !std::mem::take(&mut known.is_changed) {
            return None;
        }
        let mut gone: HashSet<_> = known.files.keys().cloned().collect();
        drop(known);
        let mut wanted = HashSet::new();
        for library in listing {
            match &library.id {
                LibraryId::File(path) => _ = gone.remove(path),
                LibraryId::BuiltIn(name) => {
                    _ = wanted.insert(digest_of_builtin(name, library.stamp))
                }
            }
        }
        gone.retain(|path| !path.exists());

        let mut known = self.known.lock();
        known.files.retain(|path, _| !gone.contains(path));
        let files: Vec<_> = (known.files.iter())
            .filter_map(|(path, (stamp, digest))| {
                Some((path.into(), *stamp, *digest.as_ref().ok()?))
            })
            .collect();
        wanted.extend(files.iter().map(|(_, _, digest)| *digest));
        known.results.retain(|digest, _| wanted.contains(digest));
        known.timeouts.retain(|digest, _| wanted.contains(digest));
        let mut results = known.results.clone();
        let timeouts = known.timeouts.clone();
        drop(known);

        results.retain(|_, probe_result| probe_result.is_persistent());
        wanted.retain(|digest| matches!(results.get(digest), Some(ProbeResult::Usable(_))));
        // A failed write only makes the next start slower.
        let stored = Stored { app: CACHE_VERSION.into(), files, results, timeouts };
        if let Ok(json) = serde_json::to_vec(&stored) {
            let _ = write_atomically(&self.path, Durability::Cache, |file| file.write_all(&json));
        }
        Some(wanted)
    }
}
