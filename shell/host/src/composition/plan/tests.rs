//! Tests [`plan`] against a simulated plugin folder, with examples and with random histories.

use super::*;
use crate::{
    catalog::{FileStamp, Origin},
    ids::{Digest, LibraryId},
    permissions::{PermissionChange, PermissionStore, SensitivePaths},
    store::Paths,
};
use proptest::{prelude::*, test_runner::RngSeed};

#[derive(Clone, Default)]
struct World {
    running: BTreeMap<PluginId, CurrentPlugin>,
    /// The key is the precedence. Lower numbers come first.
    files: BTreeMap<u8, Entry>,
    disabled: BTreeSet<String>,
    permission_store: PermissionStore,
    writes: u64,
}

fn id(name: &str) -> PluginId {
    PluginId::new(name).unwrap()
}

fn usable(name: &str) -> ProbeResult {
    let digest = Digest::of(name.as_bytes()).unwrap();
    let (manifest, info) = Default::default();
    ProbeResult::Usable(Arc::new(Build { id: id(name), digest, manifest, info }))
}

fn broken() -> ProbeResult {
    ProbeResult::transient_refusal("it is empty")
}

impl World {
    fn write(&mut self, file: u8, probe_result: ProbeResult) {
        self.writes += 1;
        let path = file.to_string().into();
        let stamp = FileStamp(self.writes, None, [0; 3]);
        let library = Library {
            id: LibraryId::File(Clone::clone(&path)),
            path,
            origin: Origin::User,
            stamp,
            assets: None,
        };
        self.files.insert(file, Entry { library, probe_result });
    }

    fn change(&mut self, name: &str, change: impl FnOnce(&mut CurrentPlugin)) {
        if let Some(plugin) = self.running.get_mut(name) {
            change(plugin);
        }
    }

    /// Applies the plan, and returns a description of each step.
    fn rescan(&mut self) -> Vec<String> {
        let found = Vec::from_iter(self.files.values().cloned());
        let mut lines = Vec::new();
        static SENSITIVE_PATHS: std::sync::LazyLock<Arc<SensitivePaths>> =
            std::sync::LazyLock::new(|| {
                Arc::new(SensitivePaths::new(
                    &Paths::under("/app".as_ref(), "/app/tabshell".into()),
                    &[],
                ))
            });
        let policy = AccessPolicy {
            permission_store: Some(Arc::new(self.permission_store.clone())),
            ..AccessPolicy::new(SENSITIVE_PATHS.clone())
        };
        for (id, step) in plan(&self.running, &found, &self.disabled, &policy) {
            match step {
                Step::Serve { selected, inactive } => {
                    let suffix = if inactive.is_some() { ", disabled" } else { "" };
                    lines.push(format!("{id} from {}{suffix}", selected.library.label()));
                    let fresh = CurrentPlugin {
                        selected,
                        inactive,
                        health: Health::Idle,
                        must_restart: false,
                    };
                    self.running.insert(id, fresh);
                }
                Step::MarkCrashed => {
                    lines.push(format!("{id} crashed"));
                    self.running.get_mut(&id).unwrap().inactive = Some(InactiveReason::Crashed);
                }
                Step::Remove => {
                    lines.push(format!("{id} goes"));
                    self.running.remove(&id).unwrap();
                }
            }
        }
        lines
    }

    fn with_a_running() -> Self {
        let mut world = Self::default();
        world.write(5, usable("a"));
        world.write(6, usable("b"));
        assert_eq!(world.rescan(), ["a from 5", "b from 6"]);
        world.change("a", |a| a.health = Health::Running);
        world
    }
}

#[test]
fn an_earlier_file_shadows_a_later_one_until_it_goes() {
    let mut world = World::with_a_running();
    world.write(9, usable("a"));
    assert!(world.rescan().is_empty());
    world.write(1, usable("a"));
    assert_eq!(world.rescan(), ["a from 1"]);
    world.files.remove(&1);
    assert_eq!(world.rescan(), ["a from 5"]);
}

#[test]
fn an_old_build_outlasts_a_broken_one_only_while_it_runs() {
    let mut world = World::with_a_running();
    for file in [5, 6] {
        world.write(file, ProbeResult::Checking);
    }
    assert!(world.rescan().is_empty());
    for file in [5, 6] {
        world.write(file, broken());
    }
    assert_eq!(world.rescan(), ["b goes"]);
    world.change("a", |a| a.must_restart = true);
    assert_eq!(world.rescan(), ["a goes"]);
}

#[test]
fn a_file_that_becomes_another_plugin_takes_the_first_away() {
    let mut world = World::with_a_running();
    world.write(5, usable("c"));
    assert_eq!(world.rescan(), ["a goes", "c from 5"]);
}

#[test]
fn a_crash_lasts_until_a_restart_and_disabling_starts_afresh() {
    let mut world = World::with_a_running();
    world.change("a", |a| a.health = Health::Crashed);
    assert_eq!(world.rescan(), ["a crashed"]);
    assert!(world.rescan().is_empty());
    world.change("a", |a| a.must_restart = true);
    assert_eq!(world.rescan(), ["a from 5"]);
    world.disabled.insert("a".into());
    assert_eq!(world.rescan(), ["a from 5, disabled"]);
    world.disabled.clear();
    assert_eq!(world.rescan(), ["a from 5"]);
}

#[test]
fn a_change_of_access_restarts_that_plugin_alone() {
    let mut world = World::with_a_running();
    world.permission_store.0.entry(id("a")).or_default().apply(PermissionChange::Confine);
    assert_eq!(world.rescan(), ["a from 5"]);
    assert_eq!(world.running["a"].selected.access, Access::no_permissions());
}

const NAMES: [&str; 3] = ["a", "b", "c"];

impl World {
    fn act(&mut self, (action, file, name): (u8, u8, usize)) {
        let name = NAMES[name];
        match action {
            0 | 1 => self.write(file, usable(name)),
            2 => self.write(file, ProbeResult::Checking),
            3 => self.write(file, broken()),
            4 => drop(self.files.remove(&file)),
            5 if self.disabled.remove(name) => {}
            5 => _ = self.disabled.insert(name.into()),
            6 => self.change(name, |plugin| plugin.must_restart = true),
            _ => self.change(name, |plugin| {
                if plugin.inactive.is_none() {
                    plugin.health = if action == 7 { Health::Crashed } else { Health::Running };
                }
            }),
        }
    }
}

fn histories() -> impl Strategy<Value = Vec<(u8, u8, usize)>> {
    prop::collection::vec((0..9u8, 0..4u8, 0..NAMES.len()), 0..40)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_runs_follows_the_files_and_the_settings(history in histories()) {
        let mut world = World::default();
        for action in history {
            world.act(action);
            world.rescan();
            for entry in world.files.values() {
                prop_assert!(entry.build().is_none_or(|build| world.running.contains_key(&build.id)));
            }
            for (id, plugin) in &world.running {
                prop_assert!(world.files.values().any(|entry| entry.library.id == plugin.selected.library.id));
                prop_assert_eq!(plugin.inactive == Some(InactiveReason::Disabled), world.disabled.contains(&**id));
                prop_assert_eq!(plugin.inactive == Some(InactiveReason::Crashed), plugin.health == Health::Crashed);
                prop_assert!(!plugin.must_restart);
            }
            // A second rescan can only remove an old build that has just been disabled.
            prop_assert!(world.clone().rescan().iter().all(|line| !line.contains("crashed")));
        }
    }

    #[test]
    fn once_all_files_are_sound_the_history_does_not_matter(history in histories()) {
        let mut world = World::default();
        for action in history {
            world.act(action);
            world.rescan();
        }
        world.files.retain(|_, entry| entry.build().is_some());
        world.rescan();
        prop_assert!(world.rescan().is_empty());
        let mut fresh = World { running: BTreeMap::new(), ..world.clone() };
        fresh.rescan();
        let overrides = |world: World| Vec::from_iter(world.running.into_values().map(|plugin| plugin.selected));
        prop_assert_eq!(overrides(world), overrides(fresh));
    }

    #[test]
    fn a_new_plugin_disturbs_no_other(history in histories(), file in 0..9u8) {
        let mut world = World::default();
        for action in history {
            world.act(action);
            while !world.rescan().is_empty() {}
        }
        prop_assume!(!world.files.contains_key(&file));
        world.write(file, usable("new"));
        prop_assert_eq!(world.rescan(), [format!("new from {file}")]);
    }
}
