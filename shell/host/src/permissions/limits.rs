//! The user's changes to plugins' resource limits, which are stored in `limits.json`.

use crate::ids::PluginId;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tab_sandbox::{Limits, Resource};

/// One change that the user makes to a plugin's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LimitChange {
    Set(Resource, u64),
    /// Returns this limit to its default.
    Reset(Resource),
}

/// The limits that the user has set for one plugin. The others follow the defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct LimitOverrides {
    memory: Option<u64>,
    threads: Option<u64>,
    temp_files: Option<u64>,
}

impl LimitOverrides {
    fn of(&mut self, resource: Resource) -> &mut Option<u64> {
        match resource {
            Resource::Memory => &mut self.memory,
            Resource::Threads => &mut self.threads,
            Resource::TempFiles => &mut self.temp_files,
        }
    }
}

/// The contents of `limits.json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LimitStore(BTreeMap<PluginId, LimitOverrides>);

impl LimitStore {
    /// The limits of a plugin. One whose id is not known yet has the defaults.
    pub fn of(&self, id: Option<&PluginId>) -> Limits {
        let mut overrides = id.and_then(|id| self.0.get(id)).copied().unwrap_or_default();
        let defaults = Limits::default();
        // The file may have been edited by hand.
        let mut amount = |resource: Resource| match *overrides.of(resource) {
            Some(amount) => amount.max(resource.minimum()),
            None => resource.amount_in(defaults),
        };
        Limits {
            memory: amount(Resource::Memory),
            threads: amount(Resource::Threads),
            temp_files: amount(Resource::TempFiles),
        }
    }

    pub fn apply(&mut self, id: &PluginId, change: LimitChange) {
        let overrides = self.0.entry(id.clone()).or_default();
        match change {
            LimitChange::Set(resource, amount) => *overrides.of(resource) = Some(amount),
            LimitChange::Reset(resource) => *overrides.of(resource) = None,
        }
        self.0.retain(|_, overrides| *overrides != LimitOverrides::default());
    }

    pub fn remove(&mut self, id: &PluginId) {
        self.0.remove(id);
    }
}
