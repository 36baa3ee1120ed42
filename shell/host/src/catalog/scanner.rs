//! The libraries there are now, each with its verdict or a probe under way.

use super::{
    Entry, Library, Loaded, ProbeResult, Prober, Sources, probe_cache::ProbeCache,
    probe_job::judge, watcher::PluginWatcher,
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

const PROBES_AT_ONCE: usize = 8;

/// What the catalog's own threads have to tell its owner.
pub enum CatalogEvent {
    FilesChanged,
    Probed { library: Library, loaded: Option<Box<(Digest, Loaded)>> },
}

pub struct Catalog {
    pub sources: Sources,
    listing: Vec<Library>,
    probing: HashSet<LibraryId>,
    probe_cache: Arc<ProbeCache>,
    prober: Arc<Prober>,
    probes: BoundedExecutor,
    watcher: Option<PluginWatcher>,
    settings_files: [PathBuf; 2],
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
            probes: BoundedExecutor::new(&Arc::<ThreadPool>::default(), PROBES_AT_ONCE),
            watcher: None,
            settings_files: [paths.settings(), paths.permissions()],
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

    /// Watching comes before looking, or a change between the two would be missed.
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

    /// Libraries without a verdict are probed in the background.
    pub fn entries(&mut self, policy: &AccessPolicy) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.listing.len());
        for library in self.listing.clone() {
            // Its verdict may be in, but it counts only along with its helper.
            let is_probing = self.probing.contains(&library.id);
            let probe_result =
                if is_probing { ProbeResult::Checking } else { self.probe_cache.of(&library) };
            if !is_probing && matches!(probe_result, ProbeResult::Checking) {
                self.probe(library.clone(), policy.clone());
            }
            entries.push(Entry { library, probe_result });
        }
        entries
    }

    /// Call it for each [`CatalogEvent::Probed`].
    pub fn note_probed(&mut self, library: &Library) {
        self.probing.remove(&library.id);
    }

    /// Has contents probed again that did not behave as they once did.
    pub fn doubt(&self, digest: Digest) {
        self.probe_cache.forget(digest);
        self.prober.copies.discard(digest);
    }

    /// Has refused files probed again, as the fault may have been the machine's.
    pub fn forget_refusals(&self) {
        self.probe_cache.forget_refusals();
    }

    pub fn is_probing(&self) -> bool {
        !self.probing.is_empty()
    }

    /// Writes the cache if it has changed, and deletes the copies that nothing needs.
    pub fn tidy(&self) {
        if let Some(wanted) = self.probe_cache.save(&self.listing) {
            self.prober.copies.sweep(&wanted);
        }
    }

    fn follow(&mut self, mut paths: Vec<PathBuf>) {
        let Some(watcher) = &mut self.watcher else { return };
        paths.extend(self.sources.places().chain(&self.settings_files).cloned());
        if let Err(error) = watcher.follow(&paths) {
            warn_unwatched(&self.notices, &error);
        }
    }

    fn probe(&mut self, library: Library, policy: AccessPolicy) {
        self.probing.insert(library.id.clone());
        let (prober, probe_cache, report) =
            (self.prober.clone(), self.probe_cache.clone(), self.report.clone());
        self.probes.run(move || {
            let loaded = judge(&prober, &probe_cache, &policy, &library);
            report(CatalogEvent::Probed { library, loaded: loaded.map(Box::new) });
        });
    }
}

fn warn_unwatched(notices: &NotificationCenter, error: &notify::Error) {
    let body = format!("{error}. Use Rescan on the Plugins page after a change.");
    notices
        .warn_once(Notification::new(Level::Warning, "Plugin folders are not watched").body(body));
}
