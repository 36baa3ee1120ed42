//! What each build was accepted as, which is stored in `approvals.json`.
//!
//! A plugin writes its own manifest, and can send another one at any start. A path can also become
//! sensitive after a plugin was installed, for example when it is added to `PATH`. This record keeps
//! the build's id, its scope and its sandbox in both cases.

use super::{Access, ManifestScope};
use crate::ids::{Digest, PluginId};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// Enough for the installed build, the one kept for a rollback, and copies that they shadow.
const MAX_BUILDS_PER_PLUGIN: usize = 16;

/// Whether the user agreed to give a build full access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Approval {
    Sandboxed,
    FullAccess,
}

impl Approval {
    pub fn of(access: &Access) -> Self {
        if access.permissions().is_some() { Self::Sandboxed } else { Self::FullAccess }
    }
}

/// The record of one build.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ApprovedBuild {
    pub id: PluginId,
    pub access: Approval,
    /// What the install question showed. `None` for a file that was never installed in a sandbox.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scope: Option<ManifestScope>,
    /// A newer record has a higher number.
    order: u64,
}

/// The contents of `approvals.json`. A build is found by its digest, which it cannot choose.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Approvals(HashMap<Digest, ApprovedBuild>);

impl Approvals {
    pub fn get(&self, digest: Digest) -> Option<&ApprovedBuild> {
        self.0.get(&digest)
    }

    /// Records the user's decision. The build keeps its scope.
    pub fn set(&mut self, id: &PluginId, digest: Digest, access: Approval) -> &mut ApprovedBuild {
        let newest = self.0.values().map(|build| build.order).max().unwrap_or_default();
        let scope = self.0.remove(&digest).and_then(|build| build.scope);
        let order = newest.saturating_add(1);
        self.0.entry(digest).or_insert(ApprovedBuild { id: id.clone(), access, scope, order })
    }

    /// Records that a build runs in a sandbox with this id, unless it has a record already.
    pub fn note_sandboxed(&mut self, id: &PluginId, digest: Digest) {
        if self.get(digest).is_none() {
            self.set(id, digest, Approval::Sandboxed);
        }
    }

    /// Forgets all but each plugin's latest builds, and those that are `in_use`.
    pub fn prune(&mut self, in_use: &HashSet<Digest>) {
        let mut builds = Vec::from_iter(self.0.drain());
        builds.sort_by_key(|(_, build)| std::cmp::Reverse(build.order));
        let mut counts = HashMap::<PluginId, usize>::new();
        for (digest, build) in builds {
            let count = counts.entry(build.id.clone()).or_default();
            *count += 1;
            if *count <= MAX_BUILDS_PER_PLUGIN || in_use.contains(&digest) {
                self.0.insert(digest, build);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_newer_builds_do_not_displace_one_that_is_in_use() {
        let digests = Vec::from_iter((0..20).map(|byte| Digest::of(&[byte][..]).unwrap()));
        let mut approvals = Approvals::default();
        for digest in &digests {
            approvals.note_sandboxed(&PluginId::new("a").unwrap(), *digest);
        }
        approvals.prune(&[digests[1]].into());
        let forgotten = (0..20).filter(|index| approvals.get(digests[*index]).is_none());
        assert_eq!(Vec::from_iter(forgotten), [0, 2, 3]);
    }
}
