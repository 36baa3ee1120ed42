//! The libraries there are now, each with its verdict or a probe under way.

use super::{
    Entry, Library, Loaded, Prober, Sources, Verdict, judge::judge, lookout::Lookout,
    verdicts::Verdicts,
};
use crate::{
    access::Policy,
    desk::Notices,
    ids::{Digest, LibraryId},
    store::Paths,
    work::{Lane, Pool},
};
use std::{collections::HashSet, path::PathBuf, sync::Arc};
use tab_sdk::services::{Level, Notification};

const PROBES_AT_ONCE: usize = 8;

/// What the catalog's own threads have to tell its owner.
pub enum News {
    FilesChanged,
    Probed { library: Library, loaded: Option<Box<(Digest, Loaded)>> },
}

pub struct Catalog {
    pub sources: Sources,
    listing: Vec<Library>,
    probing: HashSet<LibraryId>,
    verdicts: Arc<Verdicts>,
    prober: Arc<Prober>,
    probes: Lane,
    lookout: Option<Lookout>,
    settings_files: [PathBuf; 2],
    notices: Arc<Notices>,
    report: Arc<dyn Fn(News) + Send + Sync>,
}

impl Catalog {
    pub fn new(
        sources: Sources,
        paths: &Paths,
        prober: Arc<Prober>,
        notices: Arc<Notices>,
        report: impl Fn(News) + Send + Sync + 'static,
    ) -> Self {
        Self {
            sources,
            listing: Vec::new(),
            probing: HashSet::new(),
            verdicts: Arc::new(Verdicts::open(&paths.cache)),
            prober,
            probes: Lane::new(&Arc::<Pool>::default(), PROBES_AT_ONCE),
            lookout: None,
            settings_files: [paths.settings(), paths.permissions()],
            notices,
            report: Arc::new(report),
        }
    }

    /// From the next rescan on, reports changes to the libraries and to the settings.
    pub fn watch(&mut self) {
        let report = self.report.clone();
        match Lookout::new(move || report(News::FilesChanged)) {
            Ok(lookout) => self.lookout = Some(lookout),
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
        if self.lookout.is_some() && links(&self.listing) != followed {
            self.follow(links(&self.listing));
            self.listing = self.sources.list(&self.notices);
        }
    }

    /// Libraries without a verdict are probed in the background.
    pub fn entries(&mut self, policy: &Policy) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.listing.len());
        for library in self.listing.clone() {
            // Its verdict may be in, but it counts only along with its helper.
            let is_probing = self.probing.contains(&library.id);
            let verdict = if is_probing { Verdict::Checking } else { self.verdicts.of(&library) };
            if !is_probing && matches!(verdict, Verdict::Checking) {
                self.probe(library.clone(), policy.clone());
            }
            entries.push(Entry { library, verdict });
        }
        entries
    }

    /// Call it for each [`News::Probed`].
    pub fn note_probed(&mut self, library: &Library) {
        self.probing.remove(&library.id);
    }

    /// Has contents probed again that did not behave as they once did.
    pub fn doubt(&self, digest: Digest) {
        self.verdicts.forget(digest);
        self.prober.copies.discard(digest);
    }

    /// Has refused files probed again, as the fault may have been the machine's.
    pub fn forget_refusals(&self) {
        self.verdicts.forget_refusals();
    }

    pub fn is_probing(&self) -> bool {
        !self.probing.is_empty()
    }

    /// Writes the cache if it has changed, and deletes the copies that nothing needs.
    pub fn tidy(&self) {
        if let Some(wanted) = self.verdicts.save(&self.listing) {
            self.prober.copies.sweep(&wanted);
        }
    }

    fn follow(&mut self, mut paths: Vec<PathBuf>) {
        let Some(lookout) = &mut self.lookout else { return };
        paths.extend(self.sources.places().chain(&self.settings_files).cloned());
        if let Err(error) = lookout.follow(&paths) {
            warn_unwatched(&self.notices, &error);
        }
    }

    fn probe(&mut self, library: Library, policy: Policy) {
        self.probing.insert(library.id.clone());
        let (prober, verdicts, report) =
            (self.prober.clone(), self.verdicts.clone(), self.report.clone());
        self.probes.run(move || {
            let loaded = judge(&prober, &verdicts, &policy, &library);
            report(News::Probed { library, loaded: loaded.map(Box::new) });
        });
    }
}

fn warn_unwatched(notices: &Notices, error: &notify::Error) {
    let body = format!("{error}. Use Rescan on the Plugins page after a change.");
    notices
        .warn_once(Notification::new(Level::Warning, "Plugin folders are not watched").body(body));
}
