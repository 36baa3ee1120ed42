//! Whether the user agreed to give a build full access, which is stored in `approvals.json`.
//!
//! A path can become sensitive after a plugin was installed, for example when it is added to `PATH`.
//! This record keeps the plugin in its sandbox when that happens.

use super::Access;
use crate::ids::{Digest, PluginId};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Enough for the installed build, the one kept for a rollback, and copies that they shadow.
const MAX_BUILDS_PER_PLUGIN: usize = 16;

/// What the user agreed to for one build.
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

#[derive(Clone, Debug, Serialize, Deserialize)]
struct ApprovedBuild {
    digest: Digest,
    access: Approval,
}

/// The contents of `approvals.json`: each plugin's latest builds, oldest first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Approvals(BTreeMap<PluginId, Vec<ApprovedBuild>>);

impl Approvals {
    /// A build is found by its digest alone, because its access is decided before its id is known.
    pub fn get(&self, digest: Digest) -> Option<Approval> {
        self.0.values().flatten().find(|build| build.digest == digest).map(|build| build.access)
    }

    pub fn set(&mut self, id: &PluginId, digest: Digest, access: Approval) {
        for builds in self.0.values_mut() {
            builds.retain(|build| build.digest != digest);
        }
        let builds = self.0.entry(id.clone()).or_default();
        builds.push(ApprovedBuild { digest, access });
        builds.drain(..builds.len().saturating_sub(MAX_BUILDS_PER_PLUGIN));
    }

    /// Records that a build runs in a sandbox, unless the user has already decided about it.
    pub fn note_sandboxed(&mut self, id: &PluginId, digest: Digest) {
        if self.get(digest).is_none() {
            self.set(id, digest, Approval::Sandboxed);
        }
    }
}
