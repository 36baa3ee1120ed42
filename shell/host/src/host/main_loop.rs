//! The only thread that changes the set of plugins. Calls and frames never pass through it.

use super::{background::BackgroundWork, policy_loader::PolicyLoader};
use crate::{
    catalog::{Catalog, CatalogEvent, Entry, Library},
    composition::{Composer, PluginExited},
    store::{JsonFile, Settings},
};
use std::{path::PathBuf, sync::mpsc};
use tab_compose::Container;

/// An input to the main loop.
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
    RetrySlowProbes,
    StartBackgroundWork,
    Stop,
}

/// How long a caller waits for a rescan.
#[derive(Clone, Copy)]
pub enum WaitUntil {
    /// The probe results that are already known have been applied.
    Applied,
    /// Every library that the rescan found has a probe result as well.
    Probed,
}

/// A caller that waits for a rescan.
pub struct Waiter {
    pub done: mpsc::Sender<()>,
    /// When to send on `done`.
    pub until: WaitUntil,
}

/// A waiter whose rescan has run. It waits only for the libraries that this rescan found, because a
/// file that keeps changing would otherwise delay it forever.
struct Wait {
    done: mpsc::Sender<()>,
    unprobed: Vec<Library>,
}

/// The state that the main loop's thread owns.
pub struct MainLoop {
    pub catalog: Catalog,
    pub composer: Composer,
    pub container: Container,
    pub settings_file: JsonFile<Settings>,
    pub policy_loader: PolicyLoader,
    /// Sends [`Event::RetrySlowProbes`] after a delay. `None` for a command, which exits too soon.
    pub schedule_retry: Option<Box<dyn Fn() + Send>>,
    pub background: BackgroundWork,
    pub safe_mode: bool,
}

impl MainLoop {
    pub fn run(mut self, events: &mpsc::Receiver<Event>) {
        let mut settings = Settings::default();
        let mut waits = Vec::<Wait>::new();
        let mut runs_background_work = false;
        let mut is_retry_scheduled = false;
        // All queued events are handled as one batch.
        'events: while let Ok(first) = events.recv() {
            let mut must_rescan = false;
            let mut waiters = Vec::new();
            for event in [first].into_iter().chain(events.try_iter()) {
                match event {
                    Event::Catalog(CatalogEvent::FilesChanged) => must_rescan = true,
                    Event::Catalog(CatalogEvent::Probed { library, loaded }) => {
                        self.catalog.finish_probe(&library);
                        if let Some((digest, loaded)) = loaded.map(|both| *both) {
                            self.composer.offer(&library, digest, loaded);
                        }
                    }
                    Event::PluginExited(exit) => {
                        if let Some(digest) = self.composer.handle_exit(&exit) {
                            self.catalog.invalidate(digest);
                        }
                    }
                    Event::Rescan(waiter) => waiters.push(waiter),
                    Event::Restart(plugin) => self.composer.restart(&plugin),
                    Event::AddSource { path, assets } => self.catalog.sources.add(path, assets),
                    Event::ForgetRefusals => self.catalog.forget_refusals(),
                    Event::RetrySlowProbes => {
                        is_retry_scheduled = false;
                        self.catalog.forget_timeouts();
                    }
                    Event::StartBackgroundWork => runs_background_work = true,
                    Event::Stop => break 'events,
                }
            }
            if must_rescan || !waiters.is_empty() {
                self.catalog.rescan();
                settings = self.settings_file.read_or_report();
                self.policy_loader.reload(self.catalog.code_paths());
            }
            let entries = self.catalog.entries(self.policy_loader.policy());
            if !is_retry_scheduled
                && entries.iter().any(|entry| entry.probe_result.may_be_slow_machine())
                && let Some(schedule_retry) = &self.schedule_retry
            {
                schedule_retry();
                is_retry_scheduled = true;
            }
            let unprobed = self.apply(entries, &settings);
            for Waiter { done, until } in waiters {
                let unprobed = match until {
                    WaitUntil::Applied => Vec::new(),
                    WaitUntil::Probed => unprobed.clone(),
                };
                waits.push(Wait { done, unprobed });
            }
            let is_over =
                |wait: &mut Wait| !wait.unprobed.iter().any(|library| unprobed.contains(library));
            for wait in waits.extract_if(.., is_over) {
                // The waiter may have timed out.
                let _ = wait.done.send(());
            }
            if runs_background_work {
                self.background.start_new(&self.container);
            }
            if !self.catalog.is_probing() {
                self.catalog.save_and_sweep();
            }
        }
        self.policy_loader.save();
        self.catalog.save_and_sweep();
    }

    /// Applies the catalog to the composition, and returns the libraries still being probed.
    fn apply(&mut self, entries: Vec<Entry>, settings: &Settings) -> Vec<Library> {
        self.policy_loader.remember_sandboxed(&entries);
        let checking = entries.iter().filter(|entry| Entry::is_checking(entry));
        let unprobed: Vec<_> = checking.map(|entry| entry.library.clone()).collect();
        if unprobed.is_empty() {
            self.policy_loader.save();
        }
        self.composer.apply(entries, settings.clone(), self.policy_loader.policy().clone());
        // While probes are still finishing, the provider in use depends on which finished first.
        if unprobed.is_empty() && !self.safe_mode {
            self.composer.remember_providers();
        }
        unprobed
    }
}
