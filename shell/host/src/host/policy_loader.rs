//! Keeps the main loop's access policy up to date with the user's files and the plugin sources.

use crate::{
    catalog::{Entry, Origin, probed_by_earlier_release},
    ids::{Digest, PluginId},
    permissions::{AccessPolicy, Approvals, LimitStore, PermissionStore},
    store::{JsonFile, Paths},
    ui_queue::NotificationCenter,
};
use std::{path::PathBuf, sync::Arc};

/// Reads the files that the policy is made from.
pub struct PolicyLoader {
    policy: AccessPolicy,
    permissions_file: JsonFile<PermissionStore>,
    approvals_file: JsonFile<Approvals>,
    limits_file: JsonFile<LimitStore>,
    notices: Arc<NotificationCenter>,
    /// Whether the files belong to this host. One that runs in temporary folders only reads them.
    may_write: bool,
    /// The builds that were found sandboxed, but could not be recorded in `approvals.json`.
    unsaved: Vec<(PluginId, Digest)>,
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

    /// Records the builds in the user's folder that declare paths and run in a sandbox, so that they
    /// stay there if one of those paths becomes sensitive.
    pub fn remember_sandboxed(&mut self, entries: &[Entry]) {
        if self.policy.permission_store.is_none() {
            return;
        }
        for entry in entries.iter().filter(|entry| entry.library.origin == Origin::User) {
            let Some(build) = entry.build() else { continue };
            let has_paths = build.info.declared.iter().any(|found| found.paths().next().is_some());
            let is_new =
                self.policy.approvals.as_ref().is_some_and(|all| all.get(build.digest).is_none());
            if !has_paths
                || !is_new
                || self.policy.access(build.access_request(&entry.library)).permissions().is_none()
            {
                continue;
            }
            let note =
                |approvals: &mut Approvals| approvals.note_sandboxed(&build.id, build.digest);
            if !self.may_write || self.approvals_file.update(note).is_err() {
                self.unsaved.push((build.id.clone(), build.digest));
            }
            if let Some(approvals) = &mut self.policy.approvals {
                note(Arc::make_mut(approvals));
            }
        }
    }
}
