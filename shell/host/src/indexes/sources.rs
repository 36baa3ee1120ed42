//! Adds, removes and refreshes sources, and keeps the [`IndexView`] of them up to date.

use super::{
    cache::Cache,
    download::Downloader,
    progress::Progress,
    stored::{Stored, StoredSource},
    view::{IndexView, Source},
};
use crate::{
    catalog::{FileStamp, HelperStarter},
    concurrency::{Timer, Timers},
    ids::{Digest, PluginId},
    store::JsonFile,
    ui_queue::UiWaker,
};
use jiff::Timestamp;
use parking_lot::Mutex;
use std::{
    fmt, fs,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};
use tab_core::{Error, Result};
use tab_index::{Catalog, Fetched, Fetcher, FileRef, Index, Link, Trust};

/// A source that could not be refreshed. Its last index stays in use.
#[derive(Clone)]
pub struct RefreshFailure {
    pub source: Source,
    pub error: Arc<tab_index::Error>,
}

impl fmt::Display for RefreshFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.source.link.location, self.error)
    }
}

/// A view, or the reason why there is none, and the state of the file that it was read from.
#[derive(Clone)]
struct Loaded {
    stamp: Option<FileStamp>,
    view: std::result::Result<Arc<IndexView>, String>,
}

/// The sources of one host. Nothing is read or contacted until a method asks for it.
pub struct Indexes {
    file: JsonFile<Stored>,
    cache: Cache,
    built_in: Vec<Link>,
    starter: Arc<HelperStarter>,
    waker: Arc<UiWaker>,
    timers: Arc<Timers>,
    loaded: Mutex<Option<Loaded>>,
    is_loading: AtomicBool,
    next_check: Mutex<Option<Timer>>,
}

impl Indexes {
    pub(crate) fn new(
        built_in: Vec<Link>,
        starter: Arc<HelperStarter>,
        waker: Arc<UiWaker>,
        timers: Arc<Timers>,
    ) -> Arc<Self> {
        Arc::new(Self {
            file: JsonFile::new(starter.paths.data.join("indexes.json"), &starter.notices),
            cache: Cache(starter.paths.cache.join("indexes")),
            built_in,
            starter,
            waker,
            timers,
            loaded: Mutex::default(),
            is_loading: AtomicBool::new(false),
            next_check: Mutex::default(),
        })
    }

    /// Reads the stored sources and their cached indexes. It contacts nothing.
    pub fn view(&self) -> Result<Arc<IndexView>> {
        let stamp = self.stamp();
        let earlier = self.loaded.lock().clone().and_then(|loaded| loaded.view.ok());
        let view = self.load(&earlier.unwrap_or_default()).map_err(|error| error.to_string());
        *self.loaded.lock() = Some(Loaded { stamp, view: view.clone() });
        self.waker.wake();
        view.map_err(Error::new)
    }

    /// Returns the last view at once, or `None` before there is one. If it is out of date, a new
    /// one is read in the background, and the window is then woken.
    pub fn last_view(self: &Arc<Self>) -> Option<Result<Arc<IndexView>>> {
        let loaded = self.loaded.lock().clone();
        let is_current = loaded.as_ref().is_some_and(|loaded| loaded.stamp == self.stamp());
        if !is_current && !self.is_loading.swap(true, Ordering::Relaxed) {
            let indexes = self.clone();
            std::thread::spawn(move || {
                // The next call returns any error.
                let _ = indexes.view();
                indexes.is_loading.store(false, Ordering::Relaxed);
            });
        }
        loaded.map(|loaded| loaded.view.map_err(Error::new))
    }

    /// Fetches and verifies an index, and only then stores its link. An index that is already
    /// known under another address moves to this one.
    pub fn add(&self, link: &Link, progress: &Progress) -> Result<Index> {
        let view = self.view()?;
        progress.begin(format!("Fetching {}", link.location), None);
        let fetcher = self.fetcher(link, progress);
        let mut fetched = Fetched::fetch(&fetcher, Some(&link.fingerprint), None)?;
        let mut is_built_in = self.built_in.contains(link);
        if let Some(known) = view.source(fetched.trust.id) {
            fetched = Fetched::fetch(&fetcher, None, known.trust.as_ref())?;
            is_built_in &= known.is_built_in;
        } else if view
            .sources
            .iter()
            .any(|it| it.link.location == link.location && it.link != *link)
        {
            return Err(Error::new(format!(
                "{} had another index before; to trust the new one, remove that source first",
                link.location
            )));
        }
        self.store(link, is_built_in, &fetched)?;
        Ok(fetched.index)
    }

    /// Removes a source by its name or address. Plugins that came from it stay installed.
    pub fn remove(&self, name: &str) -> Result<Source> {
        let source = self.view()?.find_source(name)?.clone();
        if source.is_built_in {
            return Err(Error::new(format!("{name} comes with the app, so it cannot be removed")));
        }
        self.change(|stored| stored.sources.retain(|other| other.link != source.link))?;
        if let Some(trust) = &source.trust {
            self.cache.remove(trust.index_hash);
        }
        Ok(source)
    }

    /// Fetches every source that has changed.
    pub(crate) fn refresh(&self, progress: &Progress) -> Result<Vec<RefreshFailure>> {
        let mut failures = Vec::new();
        for source in &self.view()?.sources {
            progress.begin(format!("Checking {}", source.name), None);
            let fetcher = self.fetcher(&source.link, progress);
            let fingerprint = &source.link.fingerprint;
            let known = source.trust.as_ref();
            let outcome = match source.index {
                Some(_) => tab_index::refresh(&fetcher, fingerprint, known),
                None => Fetched::fetch(&fetcher, Some(fingerprint), known).map(Some),
            };
            match outcome {
                Ok(Some(fetched)) => self.store(&source.link, source.is_built_in, &fetched)?,
                Ok(None) => self.change(|stored| {
                    for stored in stored.sources.iter_mut().filter(|it| it.link == source.link) {
                        stored.checked = Timestamp::now();
                    }
                })?,
                Err(error @ tab_index::Error::Cancelled) => return Err(error.into()),
                Err(error) => {
                    failures.push(RefreshFailure { source: source.clone(), error: error.into() })
                }
            }
        }
        Ok(failures)
    }

    /// An icon or a README, from the cache or else from `source`.
    pub fn attachment(&self, source: &Source, file: FileRef) -> Result<Vec<u8>> {
        if let Some(bytes) = self.cache.read(file.sha256) {
            return Ok(bytes);
        }
        let progress = Progress::default();
        let bytes = tab_index::fetch_attachment(&self.fetcher(&source.link, &progress), file)?;
        // It can be shown without being cached.
        let _ = self.cache.write(&bytes);
        Ok(bytes)
    }

    pub fn fetcher<'a>(&'a self, link: &'a Link, progress: &'a Progress) -> impl Fetcher + 'a {
        Downloader { location: &link.location, starter: &self.starter, progress }
    }

    /// Changes `indexes.json`. A damaged file is an error and stays in place, because without it
    /// an old index would be accepted.
    pub(crate) fn change<R>(&self, change: impl FnOnce(&mut Stored) -> R) -> Result<R> {
        self.file.read_strictly()?;
        let result = self.file.update(change)?;
        self.view()?;
        Ok(result)
    }

    /// Records that a build has been disabled as harmful.
    pub(crate) fn record_disabled(&self, id: &PluginId, digest: Digest) -> Result<()> {
        self.change(|stored| {
            for build in stored.installed.get_mut(id).into_iter().flat_map(|it| &mut it.builds) {
                build.was_disabled |= build.digest == digest;
            }
        })
    }

    /// Runs `job` on the timer thread after `delay`, in place of any job that was scheduled before.
    pub(crate) fn schedule_check(&self, delay: Duration, job: impl FnOnce() + Send + 'static) {
        let timer = self.timers.after(delay, job);
        let earlier = self.next_check.lock().replace(timer);
        if let Some(earlier) = earlier {
            self.timers.cancel(earlier);
        }
    }

    pub(crate) fn update_policy(&self) -> Result<super::stored::UpdatePolicy> {
        Ok(self.file.read_strictly()?.updates)
    }

    fn store(&self, link: &Link, built_in: bool, fetched: &Fetched) -> Result<()> {
        self.cache.write(&fetched.bytes)?;
        let new = StoredSource {
            link: link.clone(),
            name: fetched.index.name.clone(),
            built_in,
            trust: fetched.trust.clone(),
            checked: Timestamp::now(),
        };
        let age = |trust: &Trust| (trust.keys.serial, trust.serial);
        let replaced = self.change(|stored| {
            match stored.sources.iter_mut().find(|old| old.trust.id == new.trust.id) {
                // Another process has stored a newer one meanwhile.
                Some(old) if age(&old.trust) > age(&new.trust) => None,
                Some(old) => Some(std::mem::replace(old, new).trust.index_hash),
                None => {
                    stored.sources.push(new);
                    None
                }
            }
        })?;
        if let Some(hash) = replaced.filter(|hash| *hash != fetched.trust.index_hash) {
            self.cache.remove(hash);
        }
        Ok(())
    }

    fn stamp(&self) -> Option<FileStamp> {
        fs::metadata(self.file.path()).ok().map(|file| FileStamp::of(&file))
    }

    /// Builds a view. Indexes that `earlier` has are not parsed again.
    fn load(&self, earlier: &IndexView) -> Result<Arc<IndexView>> {
        let stored = self.file.read_strictly()?;
        let mut sources = Vec::new();
        for StoredSource { link, name, built_in, trust, checked } in stored.sources {
            let is_built_in = self.built_in.contains(&link);
            if is_built_in || !built_in {
                let index = self.cached_index(&trust, earlier);
                let checked = Some(checked);
                sources.push(Source {
                    link,
                    name,
                    is_built_in,
                    trust: Some(trust),
                    checked,
                    index,
                });
            }
        }
        for link in &self.built_in {
            if sources.iter().all(|source| source.link != *link) {
                sources.push(Source {
                    link: link.clone(),
                    name: link.location.to_string(),
                    is_built_in: true,
                    trust: None,
                    checked: None,
                    index: None,
                });
            }
        }
        let indexes =
            |sources: &[Source]| Vec::from_iter(sources.iter().filter_map(|it| it.index.clone()));
        let current = indexes(&sources);
        let previous = indexes(&earlier.sources);
        let catalog = if current.iter().map(Arc::as_ptr).eq(previous.iter().map(Arc::as_ptr)) {
            earlier.catalog.clone()
        } else {
            Arc::new(Catalog::new(current))
        };
        let update_policy = stored.updates;
        Ok(Arc::new(IndexView { sources, catalog, update_policy, bindings: stored.installed }))
    }

    fn cached_index(&self, trust: &Trust, earlier: &IndexView) -> Option<Arc<Index>> {
        let hash = trust.index_hash;
        let has_hash = |it: &&Source| it.trust.as_ref().is_some_and(|it| it.index_hash == hash);
        let parsed = earlier.sources.iter().find(has_hash).and_then(|it| it.index.clone());
        parsed.or_else(|| {
            let mut index = Index::parse(&self.cache.read(hash)?).ok()?;
            index.withdraw_revoked(&trust.keys.revoked);
            Some(Arc::new(index))
        })
    }
}
