//! The one thread that changes which plugins there are. Calls and frames never pass through it.

use super::background::BackgroundWork;
use crate::{
    catalog::{Catalog, CatalogEvent, Entry, Library},
    composition::{Composer, PluginExited},
    permissions::{AccessPolicy, PermissionStore},
    store::{JsonFile, Settings},
    ui_queue::NotificationCenter,
};
use std::{
    path::PathBuf,
    sync::{Arc, mpsc},
};
use tab_compose::Container;

pub enum Event {
    Catalog(CatalogEvent),
    PluginExited(PluginExited),
    /// Reads the folders and the settings again.
    Rescan(Waiter),
    Restart(String),
    AddSource {
        path: PathBuf,
        assets: Option<PathBuf>,
    },
    ForgetRefusals,
    StartBackgroundWork,
    Stop,
}

/// Is told when a rescan has been applied.
pub struct Waiter {
    pub done: mpsc::Sender<()>,
    /// Whether it also waits for the verdicts on what that rescan found.
    pub for_verdicts: bool,
}

/// A file that keeps changing always has a probe ahead of it, so only the builds that were found
/// at first are waited for.
struct Wait {
    done: mpsc::Sender<()>,
    unjudged: Vec<Library>,
}

pub struct MainLoop {
    pub catalog: Catalog,
    pub composer: Composer,
    pub container: Container,
    pub settings_file: JsonFile<Settings>,
    pub ledger_file: JsonFile<PermissionStore>,
    pub policy: AccessPolicy,
    pub notices: Arc<NotificationCenter>,
    pub background: BackgroundWork,
    pub safe_mode: bool,
}

impl MainLoop {
    pub fn run(mut self, events: &mpsc::Receiver<Event>) {
        let (mut settings, mut waits) = (Settings::default(), Vec::<Wait>::new());
        let mut runs_background_work = false;
        // All that has gathered is applied as one batch.
        'life: while let Ok(first) = events.recv() {
            let (mut must_rescan, mut waiters) = (false, Vec::new());
            for event in [first].into_iter().chain(events.try_iter()) {
                match event {
                    Event::Catalog(CatalogEvent::FilesChanged) => must_rescan = true,
                    Event::Catalog(CatalogEvent::Probed { library, loaded }) => {
                        self.catalog.note_probed(&library);
                        if let Some((digest, loaded)) = loaded.map(|both| *both) {
                            self.composer.offer(&library, digest, loaded);
                        }
                    }
                    Event::PluginExited(death) => {
                        if let Some(digest) = self.composer.note_death(&death) {
                            self.catalog.doubt(digest);
                        }
                    }
                    Event::Rescan(waiter) => waiters.push(waiter),
                    Event::Restart(plugin) => self.composer.restart(&plugin),
                    Event::AddSource { path, assets } => self.catalog.sources.add(path, assets),
                    Event::ForgetRefusals => self.catalog.forget_refusals(),
                    Event::StartBackgroundWork => runs_background_work = true,
                    Event::Stop => break 'life,
                }
            }
            if must_rescan || !waiters.is_empty() {
                self.catalog.rescan();
                settings = self.settings_file.read_or_report();
                self.read_ledger();
            }
            let unjudged = self.apply(&settings);
            for Waiter { done, for_verdicts } in waiters {
                waits.push(Wait {
                    done,
                    unjudged: if for_verdicts { unjudged.clone() } else { Vec::new() },
                });
            }
            let is_over =
                |wait: &mut Wait| !wait.unjudged.iter().any(|library| unjudged.contains(library));
            for wait in waits.extract_if(.., is_over) {
                // It may have given up.
                let _ = wait.done.send(());
            }
            if runs_background_work {
                self.background.start_new(&self.container);
            }
            if !self.catalog.is_probing() {
                self.catalog.tidy();
            }
        }
        self.catalog.tidy();
    }

    fn read_ledger(&mut self) {
        let permission_store = self.ledger_file.read_strictly();
        if let Err(error) = &permission_store {
            self.notices
                .report_file(format!("{error}. Until then, plugins get only their own data."));
        }
        self.policy.permission_store = permission_store.ok().map(Arc::new);
    }

    /// Returns the libraries that have no verdict yet.
    fn apply(&mut self, settings: &Settings) -> Vec<Library> {
        let entries = self.catalog.entries(&self.policy);
        let checking = entries.iter().filter(|entry| Entry::is_checking(entry));
        let unjudged: Vec<_> = checking.map(|entry| entry.library.clone()).collect();
        // While probes end one by one, which provider is first would be a matter of luck.
        self.composer.apply(
            entries,
            settings.clone(),
            self.policy.clone(),
            unjudged.is_empty() && !self.safe_mode,
        );
        unjudged
    }
}
