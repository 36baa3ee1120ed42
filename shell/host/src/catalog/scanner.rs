//! Keeps the list of libraries up to date, and starts a probe for each unknown one.

use super::{
    Entry, Library, ProbeResult, Prober, Sources, StartedHelper, approval_check,
    probe_cache::ProbeCache, probe_job::probe_and_record, watcher::PluginWatcher,
};
use crate::{
    concurrency::{BoundedExecutor, ThreadPool},
    ids::{Digest, LibraryId},
    permissions::AccessPolicy,
    store::Paths,
    ui_queue::NotificationCenter,
};
use std::{collections::HashSet, path::PathBuf, sync::Arc};
use tab_core::services::{Level, Notification};

const MAX_CONCURRENT_PROBES: usize = 8;

/// An event that the catalog's background threads send to its owner.
pub enum CatalogEvent {
    FilesChanged,
    Probed { library: Library, loaded: Option<Box<(Digest, StartedHelper)>> },
}

/// The current libraries, and the probes that are running.
pub struct Catalog {
    pub sources: Sources,
    listing: Vec<Library>,
    probing: HashSet<LibraryId>,
    probe_cache: Arc<ProbeCache>,
    prober: Arc<Prober>,
    probes: BoundedExecutor,
    watcher: Option<PluginWatcher>,
    settings_files: [PathBuf; 4],
    notices: Arc<NotificationCenter>,
    report: Arc<dyn Fn(CatalogEvent) + Send + Sync>,
}

impl Catalog {
    pub fn new(
        sources: Sources,
        paths: &Paths,
        prober: Arc<Prober>,
        notices: Arc<NotificationCenter>,
        report: impl Fn(CatalogEvent) + Send + Sync + 'static,
    ) -> Self {
        Self {
            sources,
            listing: Vec::new(),
            probing: HashSet::new(),
            probe_cache: Arc::new(ProbeCache::open(&paths.cache)),
            prober,
            probes: BoundedExecutor::new(&Arc::<ThreadPool>::default(), MAX_CONCURRENT_PROBES),
            watcher: None,
            settings_files: [
                paths.settings(),
                paths.permissions(),
                paths.approvals(),
                paths.limits(),
            ],
            notices,
            report: Arc::new(report),
        }
    }

    /// From the next rescan on, reports changes to the libraries and to the settings.
    pub fn watch(&mut self) {
        let report = self.report.clone();
        match PluginWatcher::new(move || report(CatalogEvent::FilesChanged)) {
            Ok(watcher) => self.watcher = Some(watcher),
            Err(error) => warn_unwatched(&self.notices, &error),
        }
    }

    /// Lists the libraries again. Watches are set up first, so that no change in between is missed.
    pub fn rescan(&mut self) {
        let links = |listing: &[Library]| -> Vec<PathBuf> {
            listing
                .iter()
                .map(|found| found.path.clone())
                .filter(|path| path.is_symlink())
                .collect()
        };
        let followed = links(&self.listing);
        self.follow(followed.clone());
        self.listing = self.sources.list(&self.notices);
        if self.watcher.is_some() && links(&self.listing) != followed {
            self.follow(links(&self.listing));
            self.listing = self.sources.list(&self.notices);
        }
    }

    /// Every folder and file that plugins are loaded from, as of the last rescan.
    pub fn code_paths(&self) -> Vec<PathBuf> {
        let files = self.listing.iter().filter_map(Library::file).map(PathBuf::from);
        self.sources.locations().cloned().chain(files).collect()
    }

    /// Returns every library. Those without a probe result are probed in the background.
    pub fn entries(&mut self, policy: &AccessPolicy) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.listing.len());
        for library in self.listing.clone() {
            // The result may already be cached, but must not be used before the probe's helper
            // arrives.
            let is_probing = self.probing.contains(&library.id);
            let mut probe_result =
                if is_probing { ProbeResult::Checking } else { self.probe_cache.get(&library) };
            if !is_probing && matches!(probe_result, ProbeResult::Checking) {
                self.probe(library.clone(), policy.clone());
            }
            // A cached result may be older than the user's approval.
            if let ProbeResult::Usable(build) = &probe_result
                && let Some(refusal) = approval_check::refusal(policy, &library, build)
            {
                probe_result = refusal;
            }
            entries.push(Entry { library, probe_result });
        }
        entries
    }

    /// Must be called for each [`CatalogEvent::Probed`].
    pub fn finish_probe(&mut self, library: &Library) {
        self.probing.remove(&library.id);
    }

    /// Discards the probe result and copy of a library that no longer behaves as it did when
    /// probed.
    pub fn invalidate(&self, digest: Digest) {
        self.probe_cache.forget(digest);
        self.prober.copies.discard(digest);
    }

    /// Causes refused files to be probed again, since the machine may have caused the failure.
    pub fn forget_refusals(&self) {
        self.probe_cache.forget_refusals();
    }

    /// Causes the files whose probes timed out to be probed again, unless they keep doing so.
    pub fn forget_timeouts(&self) {
        self.probe_cache.forget_timeouts();
    }

    pub fn is_probing(&self) -> bool {
        !self.probing.is_empty()
    }

    /// Writes the cache if it has changed, and deletes the copies that nothing needs.
    pub fn save_and_sweep(&self) {
        if let Some(wanted) = self.probe_cache.save(&self.listing) {
            self.prober.copies.sweep(&wanted);
        }
    }

    fn follow(&mut self, mut paths: Vec<PathBuf>) {
        let Some(watcher) = &mut self.watcher else { return };
        paths.extend(self.sources.locations().chain(&self.settings_files).cloned());
        if let Err(error) = watcher.follow(&paths) {
            warn_unwatched(&self.notices, &error);
        }
    }

    fn probe(&mut self, library: Library, policy: AccessPolicy) {
        self.probing.insert(library.id.clone());
        let prober = self.prober.clone();
        let probe_cache = self.probe_cache.clone();
        let report = self.report.clone();
        self.probes.run(move || {
            let loaded = probe_and_record(&prober, &probe_cache, &policy, &library);
            report(CatalogEvent::Probed { library, loaded: loaded.map(Box::new) });
        });
    }
}

fn warn_unwatched(notices: &NotificationCenter, error: &notify::Error) {
    let body = format!("{error}. Use Rescan on the Plugins page after a change.");
    notices
        .warn_once(Notification::new(Level::Warning, "Plugin folders are not watched").body(body));
}
