//! Decides what a rescan changes. Installing, reloading, disabling, crashing and restarting are all
//! handled by the pure function [`plan`].

use crate::{
    catalog::{Build, Entry, Library, ProbeResult},
    ids::PluginId,
    permissions::{Access, AccessPolicy},
};
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

/// The build selected for a plugin id, with its library and its access.
#[derive(Clone, Debug)]
pub struct SelectedBuild {
    pub library: Library,
    pub build: Arc<Build>,
    pub access: Access,
}

impl PartialEq for SelectedBuild {
    /// A library that has been probed again counts as a different build.
    fn eq(&self, other: &Self) -> bool {
        self.library == other.library
            && Arc::ptr_eq(&self.build, &other.build)
            && self.access == other.access
    }
}

/// The state of a plugin's helper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Health {
    Idle,
    Running,
    Crashed,
}

/// Why a plugin's parts are unavailable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InactiveReason {
    Disabled,
    Crashed,
}

/// The state of the plugin that currently has an id.
#[derive(Clone, Debug)]
pub struct CurrentPlugin {
    pub selected: SelectedBuild,
    pub inactive: Option<InactiveReason>,
    pub health: Health,
    pub must_restart: bool,
}

/// The change to make for one plugin id.
#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "nearly every step is the large one")]
pub enum Step {
    /// Adds a plugin that has not been started, replacing any other with its id.
    Serve {
        selected: SelectedBuild,
        inactive: Option<InactiveReason>,
    },
    /// Makes the parts unavailable, but keeps the plugin so that its crash can be shown.
    MarkCrashed,
    Remove,
}

/// Returns a step for each id that needs a change. `found` must be in order of precedence.
pub fn plan(
    running: &BTreeMap<PluginId, CurrentPlugin>,
    found: &[Entry],
    disabled: &BTreeSet<String>,
    policy: &AccessPolicy,
) -> BTreeMap<PluginId, Step> {
    let winners = winners(running, found, policy);
    let gone = running.keys().filter(|id| !winners.contains_key(*id));
    let mut steps: BTreeMap<_, _> = gone.map(|id| (id.clone(), Step::Remove)).collect();
    for (id, selected) in winners {
        let inactive = if disabled.contains(&*id) { Some(InactiveReason::Disabled) } else { None };
        let is_current = |old: &&CurrentPlugin| {
            let was_disabled = old.inactive == Some(InactiveReason::Disabled);
            old.selected == selected && was_disabled == inactive.is_some() && !old.must_restart
        };
        let step = match running.get(&id).filter(is_current) {
            None => Step::Serve { selected, inactive },
            Some(CurrentPlugin { inactive: None, health: Health::Crashed, .. }) => {
                Step::MarkCrashed
            }
            Some(_) => continue,
        };
        steps.insert(id, step);
    }
    steps
}

/// Selects the build for each id. An old build stays while its replacement is being probed. If the
/// replacement is broken, the old build stays for as long as it keeps running.
fn winners(
    running: &BTreeMap<PluginId, CurrentPlugin>,
    found: &[Entry],
    policy: &AccessPolicy,
) -> BTreeMap<PluginId, SelectedBuild> {
    let by_library: HashMap<_, _> =
        running.values().map(|old| (&old.selected.library.id, old)).collect();
    let mut winners = BTreeMap::new();
    for Entry { library, probe_result } in found {
        let (library, build) = match (probe_result, by_library.get(&library.id)) {
            (ProbeResult::Usable(build), _) => (library, build),
            (ProbeResult::Checking, Some(old)) => (&old.selected.library, &old.selected.build),
            (ProbeResult::Refused { .. }, Some(old))
                if old.health == Health::Running && !old.must_restart =>
            {
                (&old.selected.library, &old.selected.build)
            }
            _ => continue,
        };
        winners.entry(build.id.clone()).or_insert_with(|| SelectedBuild {
            library: library.clone(),
            build: build.clone(),
            access: policy.access(build.access_request(library)),
        });
    }
    winners
}

#[cfg(test)]
mod tests;
