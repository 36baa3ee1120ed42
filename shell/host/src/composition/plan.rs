//! Decides what a rescan changes. Installing, reloading, disabling, crashing and restarting all
//! come down to [`plan`].

use crate::{
    catalog::{Build, Entry, Library, ProbeResult},
    ids::PluginId,
    permissions::{Access, AccessPolicy},
};
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

/// A build, where it was found, and what it may do.
#[derive(Clone, Debug)]
pub struct Choice {
    pub library: Library,
    pub build: Arc<Build>,
    pub access: Access,
}

impl PartialEq for Choice {
    /// Contents that have been probed again count as another build.
    fn eq(&self, other: &Self) -> bool {
        self.library == other.library
            && Arc::ptr_eq(&self.build, &other.build)
            && self.access == other.access
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Health {
    Idle,
    Running,
    Crashed,
}

/// Why a plugin's parts are switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Off {
    Disabled,
    Crashed,
}

/// What serves an id now.
#[derive(Clone, Debug)]
pub struct Serving {
    pub choice: Choice,
    pub off: Option<Off>,
    pub health: Health,
    pub must_restart: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "nearly every step is the large one")]
pub enum Step {
    /// Puts a plugin that has not run in the place of any other with its id.
    Serve {
        choice: Choice,
        off: Option<Off>,
    },
    /// The plugin stays, to tell how it crashed.
    MarkCrashed,
    Remove,
}

/// `found` is in order of precedence.
pub fn plan(
    running: &BTreeMap<PluginId, Serving>,
    found: &[Entry],
    disabled: &BTreeSet<String>,
    policy: &AccessPolicy,
) -> BTreeMap<PluginId, Step> {
    let winners = winners(running, found, policy);
    let gone = running.keys().filter(|id| !winners.contains_key(*id));
    let mut steps: BTreeMap<_, _> = gone.map(|id| (id.clone(), Step::Remove)).collect();
    for (id, choice) in winners {
        let off = disabled.contains(&*id).then_some(Off::Disabled);
        let is_current = |old: &&Serving| {
            let was_disabled = old.off == Some(Off::Disabled);
            old.choice == choice && was_disabled == off.is_some() && !old.must_restart
        };
        let step = match running.get(&id).filter(is_current) {
            None => Step::Serve { choice, off },
            Some(Serving { off: None, health: Health::Crashed, .. }) => Step::MarkCrashed,
            Some(_) => continue,
        };
        steps.insert(id, step);
    }
    steps
}

/// The build that should serve each id. An old build stays while its successor is being checked,
/// and for as long as it runs if that turns out broken.
fn winners(
    running: &BTreeMap<PluginId, Serving>,
    found: &[Entry],
    policy: &AccessPolicy,
) -> BTreeMap<PluginId, Choice> {
    let by_library: HashMap<_, _> =
        running.values().map(|old| (&old.choice.library.id, old)).collect();
    let mut winners = BTreeMap::new();
    for Entry { library, probe_result } in found {
        let (library, build) = match (probe_result, by_library.get(&library.id)) {
            (ProbeResult::Usable(build), _) => (library, build),
            (ProbeResult::Checking, Some(old)) => (&old.choice.library, &old.choice.build),
            (ProbeResult::Refused { .. }, Some(old))
                if old.health == Health::Running && !old.must_restart =>
            {
                (&old.choice.library, &old.choice.build)
            }
            _ => continue,
        };
        winners.entry(build.id.clone()).or_insert_with(|| Choice {
            library: library.clone(),
            build: build.clone(),
            access: policy.access(build.info.declared.as_ref(), Some(&build.id), library.file()),
        });
    }
    winners
}

#[cfg(test)]
mod tests;
