//! Applies plans to the container, and reacts when plugins exit.

use super::{
    CommandRegistry, Composition, Plugin, PluginExited, PluginTable, ShellPart,
    crash_loop::CrashHistory,
    plan::{CurrentPlugin, Health, InactiveReason, SelectedBuild, Step, plan},
    plugin_lifecycle::PluginContext,
    preferences::Preferences,
    router::RouterContext,
};
use crate::{
    catalog::{Entry, Library, ProbeResult, Prober, StartedHelper},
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
    inactive: Option<InactiveReason>,
    must_restart: bool,
}

/// The only code that changes the container. The main loop's thread owns it.
pub struct Composer {
    composition: Arc<Composition>,
    context: Arc<PluginContext>,
    preferences: Preferences,
    commands: CommandRegistry,
    active: BTreeMap<PluginId, Active>,
    crashes: CrashHistory,
    /// The helpers that probed new builds. Reusing one avoids loading the library again.
    probed: HashMap<LibraryId, (Digest, StartedHelper)>,
}

impl Composer {
    /// Adds the shell's `parts`. `on_exit` must deliver each exit to [`Self::handle_exit`].
    pub fn new(
        composition: Arc<Composition>,
        parts: Vec<ShellPart>,
        (supervisor, prober): (Arc<Supervisor>, Arc<Prober>),
        (providers, writer): (JsonFile<Providers>, Arc<DebouncedWriter>),
        commands: CommandRegistry,
        notices: Arc<NotificationCenter>,
        on_exit: impl Fn(PluginExited) + Send + Sync + 'static,
    ) -> Self {
        let own = composition.add_shell(parts, supervisor);
        let weak = Arc::downgrade(&composition);
        let router_context = Arc::new(RouterContext {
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
            context: Arc::new(PluginContext { prober, router_context, on_exit: Box::new(on_exit) }),
            preferences: Preferences::open(providers, writer, own),
            commands,
            active: BTreeMap::new(),
            crashes: CrashHistory::default(),
            probed: HashMap::new(),
        }
    }

    pub fn restart(&mut self, id: &str) {
        if let Some(active) = self.active.get_mut(id) {
            self.crashes.reset(active.plugin.id());
            active.must_restart = true;
        }
    }

    /// Offers a probe's helper for reuse. The next [`Self::apply`] either uses it or stops it.
    pub fn offer(&mut self, library: &Library, digest: Digest, loaded: StartedHelper) {
        if let Some((_, earlier)) = self.probed.insert(library.id.clone(), (digest, loaded)) {
            earlier.helper.stop();
        }
    }

    /// Records an exit, and reports it if it was a crash. Returns the library's digest if the
    /// library should be probed again.
    pub fn handle_exit(&mut self, exit: &PluginExited) -> Option<Digest> {
        let PluginExited { plugin, exit_info } = exit;
        let id = exit.plugin.id();
        if exit_info.expected {
            if !exit_info.clean {
                self.record(TimelineKind::Fault, id, &format!("it {}", exit_info.summary));
            }
            return None;
        }
        self.record(TimelineKind::Fault, id, &format!("crashed: it {}", exit_info.summary));
        let active =
            self.active.get_mut(id).filter(|active| Arc::ptr_eq(&active.plugin, plugin))?;
        let is_loop = self.crashes.add(id, Instant::now());
        if exit.contradicts_probe() && !is_loop {
            return Some(plugin.build.digest);
        }
        // A plugin without tabs has nowhere to show a restart button, so it is restarted
        // automatically.
        let next = match (plugin.has_tabs(), is_loop) {
            (true, _) => "",
            (false, true) => " It keeps crashing, so it stays stopped until you restart it.",
            (false, false) => {
                active.must_restart = true;
                " It has been restarted."
            }
        };
        let title = format!("{} crashed", plugin.manifest().name);
        self.notify(Level::Error, title, format!("It {}.{next}", exit_info.summary));
        None
    }

    /// Updates the container to match the libraries that were found, the settings and the policy.
    pub fn apply(&mut self, entries: Vec<Entry>, settings: Settings, policy: AccessPolicy) {
        let steps = plan(&self.current_state(), &entries, &settings.disabled, &policy);

        let is_changed = !steps.is_empty();
        let (batch, retired) = self.run_steps(steps);
        for (_, (_, unused)) in self.probed.drain() {
            unused.helper.stop();
        }
        self.announce_refusals(&entries);

        let (batch, preferences_changed) = self.preferences.update(batch, &settings.providers);
        let plugins = self.active.iter().map(|(id, active)| (id.clone(), active.plugin.clone()));
        let plugins = plugins.collect();
        self.composition.publish(PluginTable {
            app: self.composition.plugin_table().app.clone(),
            commands: self.commands.assign(&entries, &plugins, &policy),
            entries,
            plugins,
            settings,
            policy,
        });

        if is_changed || preferences_changed {
            self.composition
                .container
                .apply(batch)
                .expect("ids are unique, and removed parts were added here");
        }

        for plugin in retired {
            self.retire(plugin);
        }
        self.composition.instances.waker.plugins_changed();
    }

    fn current_state(&self) -> BTreeMap<PluginId, CurrentPlugin> {
        let describe = |Active { plugin, inactive, must_restart }: &Active| CurrentPlugin {
            selected: SelectedBuild {
                library: plugin.library.clone(),
                build: plugin.build.clone(),
                access: plugin.access.clone(),
            },
            inactive: *inactive,
            health: plugin.health(),
            must_restart: *must_restart,
        };
        self.active.iter().map(|(id, active)| (id.clone(), describe(active))).collect()
    }

    /// Returns the changes for the container, and the plugins that were replaced or removed.
    fn run_steps(&mut self, steps: BTreeMap<PluginId, Step>) -> (Batch, Vec<Arc<Plugin>>) {
        let mut batch = Batch::new();
        let mut retired = Vec::new();
        for (id, step) in steps {
            let old = self.active.remove(&id).map(|old| old.plugin);
            for part in old.iter().flat_map(|old| old.part_ids()) {
                batch = batch.remove_part(part);
            }
            let new = match step {
                Step::Serve { selected, inactive } => {
                    Some((self.create_replacement(old.as_ref(), selected, inactive), inactive))
                }
                Step::MarkCrashed => {
                    old.clone().map(|plugin| (plugin, Some(InactiveReason::Crashed)))
                }
                Step::Remove => {
                    self.record(TimelineKind::Load, &id, "removed");
                    None
                }
            };
            retired.extend(
                old.filter(|old| new.as_ref().is_none_or(|(new, _)| !Arc::ptr_eq(old, new))),
            );
            if let Some((plugin, inactive)) = new {
                for part in plugin.parts(inactive) {
                    batch = batch.add_part(part);
                }
                self.active.insert(id, Active { plugin, inactive, must_restart: false });
            }
        }
        (batch, retired)
    }

    /// Records the providers and the owners of commands, so that a new plugin displaces neither.
    pub fn remember_providers(&mut self) {
        self.preferences.record_in_use(&self.composition.container.graph());
        self.commands.remember();
    }

    /// Creates the plugin that replaces `old`, and reuses the helper from its probe if that fits.
    fn create_replacement(
        &mut self,
        old: Option<&Arc<Plugin>>,
        selected: SelectedBuild,
        inactive: Option<InactiveReason>,
    ) -> Arc<Plugin> {
        if let Some(old) = old {
            let same = if old.library == selected.library { "restarted" } else { "reloaded" };
            self.record(
                TimelineKind::Load,
                old.id(),
                if inactive.is_some() { "disabled" } else { same },
            );
        }
        // The new build starts at once only if the old one had been started.
        let takes_over = inactive.is_none() && old.is_some_and(|old| old.health() != Health::Idle);
        let fits = |(digest, loaded): &(Digest, StartedHelper)| {
            let has_its_data =
                loaded.broker.is_none() || loaded.plugin.as_ref() == Some(&selected.build.id);
            takes_over
                && *digest == selected.build.digest
                && loaded.access == selected.access
                && has_its_data
        };
        let probed = if self.probed.get(&selected.library.id).is_some_and(fits) {
            self.probed.remove(&selected.library.id).map(|(_, loaded)| loaded)
        } else {
            None
        };
        Plugin::new(selected, self.context.clone(), probed, old.and_then(|old| old.latest_helper()))
    }

    fn retire(&self, plugin: Arc<Plugin>) {
        plugin.retire();
        if !self.active.contains_key(plugin.id()) {
            let states = self.composition.states.clone();
            let since = InstanceId::next();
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
            self.record(TimelineKind::Fault, &library.label(), &format!("refused: {reason}"));
            let title =
                match self.active.iter().find(|(_, old)| old.plugin.library.id == library.id) {
                    Some((id, _)) => {
                        format!("The new build of {id} does not load; the old one keeps running")
                    }
                    None => format!("{} does not load", library.label()),
                };
            // Do not notify again about a library that was refused in an earlier run.
            if earlier.is_some() {
                self.notify(Level::Warning, title, text::sentence(reason));
            }
        }
    }

    fn record(&self, kind: TimelineKind, subject: &str, text: &str) {
        self.composition.instances.diagnostics.add_event(kind, subject, text);
    }

    fn notify(&self, level: Level, title: String, body: String) {
        let notice = Notification::new(level, title).body(body).link(PLUGINS_PAGE, None);
        self.context.router_context.notices.notify_in_window(notice);
    }
}
