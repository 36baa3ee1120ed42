//! Carries out plans. It alone changes the container, and only one thread has it.

use super::{
    Composition, Plugin, PluginExited, PluginTable, ShellPart,
    crash_loop::Crashes,
    plan::{Choice, Health, Off, Serving, Step, plan},
    plugin::PluginContext,
    preferences::Preferences,
    router::Routes,
};
use crate::{
    catalog::{Entry, Library, Loaded, ProbeResult, Prober},
    diagnostics::TimelineKind,
    ids::{Digest, InstanceId, LibraryId, PLUGINS_PAGE, PluginId},
    permissions::AccessPolicy,
    store::{DebouncedWriter, JsonFile, Providers, Settings},
    supervisor::Supervisor,
    text,
    ui_queue::NotificationCenter,
};
use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
    time::Instant,
};
use tab_compose::Batch;
use tab_core::services::{Level, Notification};

struct Active {
    plugin: Arc<Plugin>,
    off: Option<Off>,
    must_restart: bool,
}

pub struct Composer {
    composition: Arc<Composition>,
    context: Arc<PluginContext>,
    preferences: Preferences,
    active: BTreeMap<PluginId, Active>,
    crashes: Crashes,
    /// Probed helpers of new builds, which take over without loading the library again.
    probed: HashMap<LibraryId, (Digest, Loaded)>,
}

impl Composer {
    /// Adds the shell's `parts`. `report` must bring each death to [`Self::note_death`].
    pub fn new(
        composition: Arc<Composition>,
        parts: Vec<ShellPart>,
        (supervisor, prober): (Arc<Supervisor>, Arc<Prober>),
        (providers, writer): (JsonFile<Providers>, Arc<DebouncedWriter>),
        notices: Arc<NotificationCenter>,
        report: impl Fn(PluginExited) + Send + Sync + 'static,
    ) -> Self {
        let own = composition.add_shell(parts, supervisor);
        let weak = Arc::downgrade(&composition);
        let routes = Arc::new(Routes {
            plugin_table: Box::new(move || Some(weak.upgrade()?.plugin_table())),
            container: composition.container.handle(),
            instances: composition.instances.clone(),
            states: composition.states.clone(),
            notices,
            pool: composition.pool.clone(),
            timers: composition.timers.clone(),
        });
        Self {
            composition,
            context: Arc::new(PluginContext { prober, routes, report: Box::new(report) }),
            preferences: Preferences::open(providers, writer, own),
            active: BTreeMap::new(),
            crashes: Crashes::default(),
            probed: HashMap::new(),
        }
    }

    pub fn restart(&mut self, id: &str) {
        if let Some(active) = self.active.get_mut(id) {
            self.crashes.forgive(active.plugin.id());
            active.must_restart = true;
        }
    }

    /// The next [`Self::apply`] uses the helper or stops it.
    pub fn offer(&mut self, library: &Library, digest: Digest, loaded: Loaded) {
        if let Some((_, earlier)) = self.probed.insert(library.id.clone(), (digest, loaded)) {
            earlier.helper.stop();
        }
    }

    /// Returns the contents that should be probed again, if any.
    pub fn note_death(&mut self, death: &PluginExited) -> Option<Digest> {
        let (PluginExited { plugin, ending }, id) = (death, death.plugin.id());
        if ending.expected {
            if !ending.clean {
                self.note(TimelineKind::Fault, id, &format!("it {}", ending.summary));
            }
            return None;
        }
        self.note(TimelineKind::Fault, id, &format!("crashed: it {}", ending.summary));
        let active =
            self.active.get_mut(id).filter(|active| Arc::ptr_eq(&active.plugin, plugin))?;
        let is_loop = self.crashes.add(id, Instant::now());
        if death.belies_verdict() && !is_loop {
            return Some(plugin.build.digest);
        }
        // A plugin with no tab to show its crash in is restarted.
        let next = match (plugin.has_tabs(), is_loop) {
            (true, _) => "",
            (false, true) => " It keeps crashing, so it stays stopped until you restart it.",
            (false, false) => {
                active.must_restart = true;
                " It has been restarted."
            }
        };
        let title = format!("{} crashed", plugin.manifest().name);
        self.tell(Level::Error, title, format!("It {}.{next}", ending.summary));
        None
    }

    /// Brings the container in step with what was found. `remember` is whether the providers in
    /// use then are the ones to keep.
    pub fn apply(
        &mut self,
        entries: Vec<Entry>,
        settings: Settings,
        policy: AccessPolicy,
        remember: bool,
    ) {
        let describe = |Active { plugin, off, must_restart }: &Active| Serving {
            choice: Choice {
                library: plugin.library.clone(),
                build: plugin.build.clone(),
                access: plugin.access.clone(),
            },
            off: *off,
            health: plugin.health(),
            must_restart: *must_restart,
        };
        let running =
            self.active.iter().map(|(id, active)| (id.clone(), describe(active))).collect();
        let steps = plan(&running, &entries, &settings.disabled, &policy);

        let (mut batch, is_changed, mut retired) = (Batch::new(), !steps.is_empty(), Vec::new());
        for (id, step) in steps {
            let old = self.active.remove(&id).map(|old| old.plugin);
            for part in old.iter().flat_map(|old| old.part_ids()) {
                batch = batch.remove_part(part);
            }
            let new = match step {
                Step::Serve { choice, off } => Some((self.succeed(old.as_ref(), choice, off), off)),
                Step::MarkCrashed => old.clone().map(|plugin| (plugin, Some(Off::Crashed))),
                Step::Remove => {
                    self.note(TimelineKind::Load, &id, "removed");
                    None
                }
            };
            retired.extend(
                old.filter(|old| new.as_ref().is_none_or(|(new, _)| !Arc::ptr_eq(old, new))),
            );
            if let Some((plugin, off)) = new {
                for part in plugin.parts(off) {
                    batch = batch.add_part(part);
                }
                self.active.insert(id, Active { plugin, off, must_restart: false });
            }
        }
        for (_, (_, unused)) in self.probed.drain() {
            unused.helper.stop();
        }
        self.announce_refusals(&entries);

        let (batch, is_repreferred) = self.preferences.update(batch, &settings.providers);
        let plugins = self.active.iter().map(|(id, active)| (id.clone(), active.plugin.clone()));
        self.composition.publish(PluginTable {
            entries,
            plugins: plugins.collect(),
            settings,
            policy,
        });
        let container = &self.composition.container;
        if is_changed || is_repreferred {
            container.apply(batch).expect("ids are unique, and removed parts were added here");
        }
        if remember {
            self.preferences.note_in_use(&container.graph());
        }
        for plugin in retired {
            self.retire(plugin);
        }
        self.composition.instances.waker.revise();
    }

    fn succeed(
        &mut self,
        old: Option<&Arc<Plugin>>,
        choice: Choice,
        off: Option<Off>,
    ) -> Arc<Plugin> {
        if let Some(old) = old {
            let same = if old.library == choice.library { "restarted" } else { "reloaded" };
            self.note(TimelineKind::Load, old.id(), if off.is_some() { "disabled" } else { same });
        }
        // Only what was running goes on running.
        let takes_over = off.is_none() && old.is_some_and(|old| old.health() != Health::Idle);
        let fits = |(digest, loaded): &(Digest, Loaded)| {
            let has_its_data =
                loaded.broker.is_none() || loaded.plugin.as_ref() == Some(&choice.build.id);
            takes_over
                && *digest == choice.build.digest
                && loaded.access == choice.access
                && has_its_data
        };
        let probed = match self.probed.get(&choice.library.id).is_some_and(fits) {
            true => self.probed.remove(&choice.library.id).map(|(_, loaded)| loaded),
            false => None,
        };
        Plugin::new(choice, self.context.clone(), probed, old.and_then(|old| old.latest_helper()))
    }

    fn retire(&self, plugin: Arc<Plugin>) {
        plugin.retire();
        if !self.active.contains_key(plugin.id()) {
            let (states, since) = (self.composition.states.clone(), InstanceId::next());
            self.composition.pool.run(move || {
                if let Some(helper) = plugin.latest_helper() {
                    helper.stop_and_wait();
                }
                states.release(plugin.id(), since);
            });
        }
    }

    fn announce_refusals(&self, entries: &[Entry]) {
        let before = self.composition.plugin_table();
        for Entry { library, probe_result } in entries {
            let ProbeResult::Refused { reason, .. } = probe_result else { continue };
            let earlier = before.entries.iter().find(|entry| entry.library.id == library.id);
            let is_refusal =
                |entry: &Entry| matches!(entry.probe_result, ProbeResult::Refused { .. });
            if earlier.is_some_and(|earlier| earlier.library == *library && is_refusal(earlier)) {
                continue;
            }
            self.note(TimelineKind::Fault, &library.label(), &format!("refused: {reason}"));
            let title =
                match self.active.iter().find(|(_, old)| old.plugin.library.id == library.id) {
                    Some((id, _)) => {
                        format!("The new build of {id} does not load; the old one keeps running")
                    }
                    None => format!("{} does not load", library.label()),
                };
            // One that was refused in an earlier run is no news.
            if earlier.is_some() {
                self.tell(Level::Warning, title, text::sentence(reason));
            }
        }
    }

    fn note(&self, kind: TimelineKind, subject: &str, text: &str) {
        self.composition.instances.diagnostics.note(kind, subject, text);
    }

    fn tell(&self, level: Level, title: String, body: String) {
        let notice = Notification::new(level, title).body(body).link(PLUGINS_PAGE, None);
        self.context.routes.notices.tell(notice);
    }
}
