//! Keeps the container in step with the folders, the settings and the helpers' health.
//!
//! Installing, reloading, disabling, crashing and restarting all come down to [`Host::rescan`].

use super::{Ending, Host, MomentKind, Plugin, Process, preferences::Preferences};
use crate::{
    catalog::{self, Entry, Library, Verdict},
    document::Report,
    ids::PLUGINS_PAGE,
    paths::Paths,
    settings::Settings,
    text,
};
use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::Arc,
    time::{Duration, Instant},
};
use tab_compose::Batch;
use tab_protocol::manifest::Manifest;
use tab_sdk::{
    Error, Result,
    services::{Level, Notification},
};

/// A plugin with no tab to show its crash in is restarted, until it has crashed this often.
const CRASH_LOOP: (usize, Duration) = (3, Duration::from_secs(300));

#[derive(Clone)]
struct Active {
    plugin: Arc<Plugin>,
    disabled: bool,
    /// Why its parts are switched off.
    off: Option<String>,
}

#[derive(Default)]
struct Listing {
    entries: Vec<Entry>,
    active: BTreeMap<String, Active>,
    restarts: HashSet<String>,
    crashes: HashMap<String, Vec<Instant>>,
    /// Probed helpers of new builds, which take over without loading the library again.
    warm: HashMap<String, (Library, Arc<Process>)>,
}

pub struct Registry {
    listing: Mutex<Listing>,
    /// Held for a whole rescan.
    preferences: Mutex<Preferences>,
}

impl Registry {
    pub fn new(paths: &Paths, report: &Report) -> Self {
        Self {
            listing: Mutex::default(),
            preferences: Mutex::new(Preferences::open(paths, report)),
        }
    }
}

impl Host {
    /// Every library that was found, in order of precedence.
    pub fn entries(&self) -> Vec<Entry> {
        self.registry.listing.lock().entries.clone()
    }

    pub fn entry(&self, id: &str) -> Result<Entry> {
        let entry =
            self.registry.listing.lock().entries.iter().find(|entry| entry.id() == id).cloned();
        entry.ok_or_else(|| {
            Error::new(format!("there is no plugin {id:?}; `tabshell plugins list` shows the ids"))
        })
    }

    /// The build that serves an id, whether it is running, disabled or crashed.
    pub fn plugin(&self, id: &str) -> Option<Arc<Plugin>> {
        Some(self.registry.listing.lock().active.get(id)?.plugin.clone())
    }

    pub fn plugins(&self) -> Vec<Arc<Plugin>> {
        self.registry.listing.lock().active.values().map(|active| active.plugin.clone()).collect()
    }

    pub fn restart(self: &Arc<Self>, id: &str) {
        let mut listing = self.registry.listing.lock();
        listing.crashes.remove(id);
        listing.restarts.insert(id.into());
        drop(listing);
        self.rescan();
    }

    pub fn set_enabled(self: &Arc<Self>, id: &str, enabled: bool) -> Result<()> {
        if self.plugin(id).is_none() && !self.settings().disabled.contains(id) {
            let path = self.entry(id)?.library.path;
            return Err(Error::new(format!(
                "{} does not load, so it cannot be switched; remove it",
                path.display()
            )));
        }
        self.change_settings(|settings| {
            settings.disabled.remove(id);
            settings.disabled.extend((!enabled).then(|| id.into()));
        })
    }

    /// Probes refused files again, as the fault may have been the machine's.
    pub fn recheck(self: &Arc<Self>) {
        self.verdicts.forget_refusals();
        self.settle();
    }

    /// Applies what is known now. Returns whether every library has its verdict.
    pub fn rescan(self: &Arc<Self>) -> bool {
        let mut preferences = self.registry.preferences.lock();
        if self.is_closing() {
            return true;
        }
        let unreadable = |folder: &std::path::Path, error| {
            (self.report)(format!("cannot list {}: {error}", folder.display()))
        };
        let libraries = catalog::libraries(
            self.sources(),
            self.options.builtins,
            &self.options.paths.executable,
            unreadable,
        );
        let entries = self.verdicts.judge(self, libraries);
        let settled = !entries.iter().any(|entry| matches!(entry.verdict, Verdict::Checking));
        let settings = self.settings_file().read_or_report();

        let (batch, retired, changed) = self.reconcile(entries, &settings);
        let (batch, reprefers) = preferences.update(batch, &settings.providers);
        *self.settings.lock() = settings;
        if changed || reprefers {
            self.container.apply(batch).expect("ids are unique, and removed parts were added here");
        }
        for plugin in retired {
            plugin.retire();
            self.in_background(move |host| host.unload_state(&plugin));
        }
        // While probes end one by one, "first" would be a matter of luck.
        if settled && !self.options.safe_mode {
            preferences
                .note_in_use(&self.container.graph())
                .unwrap_or_else(|error| (self.report)(error.to_string()));
        }
        self.revise();
        settled
    }

    /// Updates the listing. Returns the batch, the plugins that it replaces, and whether it has work.
    fn reconcile(
        self: &Arc<Self>,
        entries: Vec<Entry>,
        settings: &Settings,
    ) -> (Batch, Vec<Arc<Plugin>>, bool) {
        let listing = &mut *self.registry.listing.lock();
        let restarts = std::mem::take(&mut listing.restarts);
        let winners = self.winners(listing, &entries, &restarts);
        let mut before = std::mem::take(&mut listing.active);
        let (mut removed, mut added, mut retired) = (Vec::new(), Vec::new(), Vec::new());
        for (id, (library, manifest)) in winners {
            let (old, disabled) = (before.remove(&id), settings.disabled.contains(&id));
            let kept = old.as_ref().filter(|old| {
                old.plugin.library == library && old.disabled == disabled && !restarts.contains(&id)
            });
            let plugin = match kept {
                Some(kept) => kept.plugin.clone(),
                None => {
                    let warm = listing.warm.remove(&library.key());
                    let (warm, stale): (Vec<_>, _) =
                        warm.into_iter().partition(|(probed, _)| *probed == library && !disabled);
                    stale.iter().for_each(|(_, helper)| helper.stop());
                    if let Some(old) = &old {
                        let what = if disabled {
                            "disabled"
                        } else if old.plugin.library == library {
                            "restarted"
                        } else {
                            "reloaded"
                        };
                        self.journal.note(MomentKind::Load, &id, what);
                        retired.push(old.plugin.clone());
                    }
                    let warm = warm.into_iter().next().map(|(_, helper)| helper);
                    Plugin::new(
                        library,
                        manifest,
                        warm,
                        old.as_ref().and_then(|old| old.plugin.latest_helper()),
                    )
                }
            };
            let off =
                if disabled { Some("is disabled") } else { plugin.crash().map(|_| "has crashed") };
            let off = off.map(|reason| format!("the plugin {id} {reason}"));
            if kept.is_none_or(|kept| kept.off != off) {
                removed.extend(old.iter().flat_map(|old| old.plugin.part_ids()));
                added.extend(plugin.parts(self, off.as_deref()));
            }
            listing.active.insert(id, Active { plugin, disabled, off });
        }
        for (id, gone) in before {
            self.journal.note(MomentKind::Load, &id, "removed");
            removed.extend(gone.plugin.part_ids());
            retired.push(gone.plugin);
        }
        let is_checking = |key: &String| {
            entries.iter().any(|entry| {
                matches!(entry.verdict, Verdict::Checking) && entry.library.key() == *key
            })
        };
        listing
            .warm
            .extract_if(|key, _| !is_checking(key))
            .for_each(|(_, (_, helper))| helper.stop());
        listing.entries = entries;

        let changed = !removed.is_empty() || !added.is_empty();
        let batch = removed.into_iter().fold(Batch::new(), Batch::remove_part);
        (added.into_iter().fold(batch, Batch::add_part), retired, changed)
    }

    /// The build that should serve each id. An old build stays while its successor is being
    /// checked, and for as long as it runs if that turns out broken.
    fn winners(
        &self,
        listing: &Listing,
        entries: &[Entry],
        restarts: &HashSet<String>,
    ) -> BTreeMap<String, (Library, Arc<Manifest>)> {
        let mut winners = BTreeMap::new();
        for Entry { library, verdict } in entries {
            let old = || {
                listing
                    .active
                    .values()
                    .map(|active| &active.plugin)
                    .find(|old| old.library.key() == library.key())
            };
            let serving = match verdict {
                Verdict::Usable(manifest) => Some((library, manifest)),
                Verdict::Checking => old().map(|old| (&old.library, &old.manifest)),
                Verdict::Refused { reason, .. } => {
                    let old = old().filter(|old| {
                        old.running().is_some() && !restarts.contains(&old.manifest.id)
                    });
                    let known = |entry: &Entry| {
                        entry.library == *library
                            && matches!(entry.verdict, Verdict::Refused { .. })
                    };
                    if !listing.entries.iter().any(known) {
                        self.announce_refusal(
                            library,
                            reason,
                            old,
                            listing
                                .entries
                                .iter()
                                .any(|entry| entry.library.key() == library.key()),
                        );
                    }
                    old.map(|old| (&old.library, &old.manifest))
                }
            };
            if let Some((library, manifest)) = serving {
                winners
                    .entry(manifest.id.clone())
                    .or_insert_with(|| (library.clone(), manifest.clone()));
            }
        }
        winners
    }

    fn announce_refusal(
        &self,
        library: &Library,
        reason: &str,
        running: Option<&Arc<Plugin>>,
        is_news: bool,
    ) {
        self.journal.note(MomentKind::Fault, &library.name(), &format!("refused: {reason}"));
        let title = match running {
            Some(old) => format!(
                "The new build of {} does not load; the old one keeps running",
                old.manifest.id
            ),
            None => format!("{} does not load", library.name()),
        };
        if is_news {
            self.tell(
                Notification::new(Level::Warning, title)
                    .body(text::sentence(reason))
                    .link(PLUGINS_PAGE, None),
            );
        }
    }

    pub(crate) fn keep_for_reload(&self, library: &Library, helper: Arc<Process>) {
        let mut listing = self.registry.listing.lock();
        let replaces = |active: &Active| {
            active.plugin.library.key() == library.key() && active.plugin.running().is_some()
        };
        let spare = if listing.active.values().any(replaces) {
            listing
                .warm
                .insert(library.key(), (library.clone(), helper))
                .map(|(_, earlier)| earlier)
        } else {
            Some(helper)
        };
        spare.inspect(Process::stop);
    }

    pub(super) fn helper_ended(self: &Arc<Self>, helper: &Arc<Process>, ending: &Ending) {
        let id = helper.name();
        let plugin = self
            .plugin(&id)
            .filter(|plugin| plugin.helper().is_some_and(|own| Arc::ptr_eq(&own, helper)));
        let Some(plugin) = plugin.filter(|_| !ending.expected) else {
            if ending.expected && !ending.clean {
                self.journal.note(MomentKind::Fault, &id, &format!("it {}", ending.summary));
            }
            return;
        };
        self.journal.note(MomentKind::Fault, &id, &format!("crashed: it {}", ending.summary));
        let mut listing = self.registry.listing.lock();
        let crashes = listing.crashes.entry(id.to_string()).or_default();
        crashes.retain(|crash| crash.elapsed() < CRASH_LOOP.1);
        crashes.push(Instant::now());
        let next = if plugin.has_tabs() {
            ""
        } else if crashes.len() < CRASH_LOOP.0 {
            listing.restarts.insert(id.to_string());
            " It has been restarted."
        } else {
            " It keeps crashing, so it stays stopped until you restart it."
        };
        drop(listing);
        let notice = Notification::new(Level::Error, format!("{} crashed", plugin.manifest.name));
        self.tell(notice.body(format!("It {}.{next}", ending.summary)).link(PLUGINS_PAGE, None));
        self.in_background(|host| _ = host.rescan());
    }
}
