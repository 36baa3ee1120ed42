//! Keeps the main loop's access policy up to date with the user's files and the plugin sources.

use crate::{
    catalog::{Entry, Origin, probed_by_earlier_release},
    ids::{Digest, PluginId},
    permissions::{AccessPolicy, Approvals, LimitStore, PermissionStore},
    store::{JsonFile, Paths},
    ui_queue::NotificationCenter,
};
use std::{collections::HashSet, path::PathBuf, sync::Arc};

/// Reads the files that the policy is made from.
pub struct PolicyLoader {
    policy: AccessPolicy,
    permissions_file: JsonFile<PermissionStore>,
    approvals_file: JsonFile<Approvals>,
    limits_file: JsonFile<LimitStore>,
    notices: Arc<NotificationCenter>,
    /// Whether the files belong to this host. One that runs in temporary folders only reads them.
    may_write: bool,
    /// The builds that were found sandboxed, and are not in `approvals.json` yet.
    unsaved: Vec<(PluginId, Digest)>,
    /// The builds that were found last, if `unsaved` has grown since the last attempt to write it.
    in_use: Option<HashSet<Digest>>,
}

impl PolicyLoader {
    /// Reads the files in `paths`. `own_paths` are the ones in which this host may write.
    pub fn new(
        policy: AccessPolicy,
        paths: &Paths,
        own_paths: &Paths,
        notices: &Arc<NotificationCenter>,
    ) -> Self {
        Self {
            policy: AccessPolicy {
                run_earlier: Arc::new(probed_by_earlier_release(&paths.cache)),
                ..policy
            },
            permissions_file: JsonFile::new(paths.permissions(), notices),
            approvals_file: JsonFile::new(paths.approvals(), notices),
            limits_file: JsonFile::new(paths.limits(), notices),
            notices: notices.clone(),
            may_write: paths.data == own_paths.data,
            unsaved: Vec::new(),
            in_use: None,
        }
    }

    pub fn policy(&self) -> &AccessPolicy {
        &self.policy
    }

    /// `sources` are the folders and files that plugins are loaded from.
    pub fn reload(&mut self, sources: Vec<PathBuf>) {
        self.policy.sensitive_paths.set_sources(sources);
        let permission_store = self.permissions_file.read_strictly();
        if let Err(error) = &permission_store {
            self.notices
                .report_file(format!("{error}. Until then, plugins get only their own data."));
        }
        self.policy.permission_store = permission_store.ok().map(Arc::new);

        let mut approvals = self.approvals_file.read_strictly();
        match &mut approvals {
            Ok(approvals) => {
                for (id, digest) in &self.unsaved {
                    approvals.note_sandboxed(id, *digest);
                }
            }
            Err(error) => self.notices.report_file(format!(
                "{error}. Until then, no plugin gets full access for a folder that it asks for."
            )),
        }
        self.policy.approvals = approvals.ok().map(Arc::new);
        self.policy.limits = Arc::new(self.limits_file.read_or_report());
    }

    /// Records each of the user's builds that runs in a sandbox. It then keeps its id, and stays in
    /// the sandbox if one of its paths becomes sensitive.
    pub fn remember_sandboxed(&mut self, entries: &[Entry]) {
        if self.policy.permission_store.is_none() || self.policy.approvals.is_none() {
            return;
        }
        let known = self.unsaved.len();
        for entry in entries.iter().filter(|entry| entry.library.origin < Origin::Bundled) {
            if let Some(build) = entry.build()
                && self.policy.approved_build(build.digest).is_none()
                && self.policy.access(build.access_request(&entry.library)).permissions().is_some()
                && let Some(approvals) = &mut self.policy.approvals
            {
                Arc::make_mut(approvals).note_sandboxed(&build.id, build.digest);
                self.unsaved.push((build.id.clone(), build.digest));
            }
        }
        if self.unsaved.len() > known || self.in_use.is_some() {
            let builds = entries.iter().filter_map(Entry::build);
            self.in_use = Some(builds.map(|build| build.digest).collect());
        }
    }

    /// Writes all new records at once. If that fails, they still hold until the host exits.
    pub fn save(&mut self) {
        let Some(in_use) = self.in_use.take() else { return };
        let add = |approvals: &mut Approvals| {
            for (id, digest) in &self.unsaved {
                approvals.note_sandboxed(id, *digest);
            }
            approvals.prune(&in_use);
        };
        if self.may_write && self.approvals_file.update(add).is_ok() {
            self.unsaved.clear();
        }
    }
}
