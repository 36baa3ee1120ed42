//! Asks a helper what a library is, once for each build.

use super::{Entry, Library, Origin, Stamp, Verdict};
use crate::{
    document::{Durability, write_atomically},
    host::{Host, Process},
};
use parking_lot::{Condvar, Mutex, MutexGuard};
use serde::{Deserialize, Serialize};
use std::{
    collections::{HashMap, HashSet},
    io::Write as _,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};
use tab_protocol::manifest::Manifest;

const LOAD_DEADLINE: Duration = Duration::from_secs(5);
const PROBES_AT_ONCE: usize = 8;

/// The cache file. Any other version of the app makes its own afresh.
#[derive(Default, Serialize, Deserialize)]
struct Cache {
    app: String,
    verdicts: HashMap<String, (Stamp, Verdict)>,
}

#[derive(Default)]
struct State {
    cache: Cache,
    probing: HashSet<String>,
    helpers: usize,
}

pub struct Verdicts {
    path: PathBuf,
    state: Mutex<State>,
    changed: Condvar,
}

impl Verdicts {
    pub fn open(cache_folder: &Path) -> Self {
        let (path, app) = (cache_folder.join("verdicts.json"), env!("CARGO_PKG_VERSION"));
        let cache =
            std::fs::read(&path).ok().and_then(|json| serde_json::from_slice::<Cache>(&json).ok());
        let mut cache = cache.filter(|cache| cache.app == app).unwrap_or_default();
        cache.app = app.into();
        // A missing system library may have been installed since.
        cache
            .verdicts
            .retain(|_, (_, verdict)| !matches!(verdict, Verdict::Refused { lasting: false, .. }));
        Self {
            path,
            state: Mutex::new(State { cache, ..State::default() }),
            changed: Condvar::new(),
        }
    }

    /// Pairs libraries with their verdicts. Those without one are probed in the background.
    pub fn judge(&self, host: &Arc<Host>, libraries: Vec<Library>) -> Vec<Entry> {
        let mut state = self.state.lock();
        let judge = |library: Library| {
            let key = library.key();
            let known = state.cache.verdicts.get(&key).filter(|(stamp, _)| *stamp == library.stamp);
            let verdict = known.map_or(Verdict::Checking, |(_, verdict)| verdict.clone());
            if matches!(verdict, Verdict::Checking) && state.probing.insert(key) {
                let library = library.clone();
                host.in_background(move |host| host.verdicts.probe_in_turn(host, &library));
            }
            Entry { library, verdict }
        };
        libraries.into_iter().map(judge).collect()
    }

    /// Waits for the probes that are running. Returns whether they all ended in time.
    pub fn wait(&self, limit: Duration) -> bool {
        let mut state = self.state.lock();
        self.changed.wait_while_for(&mut state, |state| !state.probing.is_empty(), limit);
        state.probing.is_empty()
    }

    pub fn forget_refusals(&self) {
        self.state
            .lock()
            .cache
            .verdicts
            .retain(|_, (_, verdict)| matches!(verdict, Verdict::Usable(_)));
    }

    fn probe_in_turn(&self, host: &Arc<Host>, library: &Library) {
        let mut state = self.state.lock();
        self.changed.wait_while(&mut state, |state| state.helpers >= PROBES_AT_ONCE);
        state.helpers += 1;
        let verdict = MutexGuard::unlocked(&mut state, || {
            let (verdict, helper) = host.probe(library);
            helper.into_iter().for_each(|helper| host.keep_for_reload(library, helper));
            verdict
        });
        state.helpers -= 1;
        // A probe cut short by the app's end says nothing about the file.
        if !host.is_closing() {
            state.cache.verdicts.insert(library.key(), (library.stamp, verdict));
        }
        state.probing.remove(&library.key());
        if state.helpers == 0 && state.probing.is_empty() {
            self.save(&mut state.cache);
        }
        drop(state);
        self.changed.notify_all();
        if host.options.windowed {
            host.rescan();
        }
    }

    fn save(&self, cache: &mut Cache) {
        cache.verdicts.retain(|key, _| key.starts_with("builtin:") || Path::new(key).exists());
        // Without the cache, the next start is slower and nothing else.
        if let Ok(json) = serde_json::to_vec(cache) {
            let _ = write_atomically(&self.path, Durability::Cache, |file| file.write_all(&json));
        }
    }
}

impl Host {
    /// Loads the library in a helper, which is returned if it is usable.
    pub(crate) fn probe(self: &Arc<Self>, library: &Library) -> (Verdict, Option<Arc<Process>>) {
        let refused = |reason, lasting| (Verdict::Refused { reason, lasting }, None);
        let helper = match Process::start(self, library, library.name()) {
            Ok(helper) => helper,
            Err(error) => return refused(error.to_string(), false),
        };
        match helper.wait_for_hello(LOAD_DEADLINE) {
            Some(Ok(manifest)) => match manifest.check() {
                Ok(()) => (Verdict::Usable(manifest), Some(helper)),
                Err(reason) => {
                    helper.stop();
                    refused(format!("its manifest is wrong: {reason}"), false)
                }
            },
            Some(Err(ending)) => match ending.refusal {
                Some(reason) => refused(reason, false),
                None => {
                    let said = ending.last_lines.last();
                    let said =
                        said.map_or(String::new(), |line| format!(", after saying {line:?}"));
                    refused(
                        format!(
                            "it crashed while loading: it {}{said}; tell its author",
                            ending.summary
                        ),
                        true,
                    )
                }
            },
            None => {
                helper.kill("hung while loading");
                let seconds = LOAD_DEADLINE.as_secs();
                refused(
                    format!(
                        "it hung while loading, and timed out after {seconds} s; tell its author"
                    ),
                    true,
                )
            }
        }
    }

    /// The manifest of a file that need not be in any catalog.
    pub fn examine(self: &Arc<Self>, path: &Path) -> tab_sdk::Result<(Library, Arc<Manifest>)> {
        let refuse =
            |reason: &str| tab_sdk::Error::new(format!("{} is refused: {reason}", path.display()));
        let library = Library::file(std::path::absolute(path)?, Origin::CommandLine);
        let library = library.ok_or_else(|| refuse("there is no such file; check the path"))?;
        let (verdict, helper) = self.probe(&library);
        helper.inspect(|helper| helper.stop());
        match verdict {
            Verdict::Usable(manifest) => Ok((library, manifest)),
            Verdict::Refused { reason, .. } => Err(refuse(&reason)),
            Verdict::Checking => unreachable!("a probe always ends in a verdict"),
        }
    }
}
