//! Computes a plugin's access from its declaration and the user's choices.

use super::{
    Access, AccessMode, Approval, Approvals, ApprovedBuild, Confinement, FullAccessReason,
    LimitStore, PermissionOverrides, PermissionStore, Permissions, Policy, SensitivePaths,
};
use crate::{
    ids::{Digest, PluginId},
    store::files::resolve,
};
use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::Arc,
};

/// The build whose access is to be decided.
#[derive(Clone, Copy)]
pub struct AccessRequest<'a> {
    pub declared: Option<&'a Permissions>,
    /// `None` until the plugin has reported it.
    pub id: Option<&'a PluginId>,
    pub file: Option<&'a Path>,
    pub digest: Digest,
    pub is_in_user_folder: bool,
}

/// Everything besides a plugin's declaration that decides its access.
#[derive(Clone)]
pub struct AccessPolicy {
    /// The hosting program's limit, which no declaration or choice can exceed.
    pub app_policy: Policy,
    pub sensitive_paths: Arc<SensitivePaths>,
    /// `None` if `permissions.json` cannot be read. Plugins then get no permissions, because the
    /// user may have revoked some.
    pub permission_store: Option<Arc<PermissionStore>>,
    /// `None` if `approvals.json` cannot be read. No new file then counts as approved.
    pub approvals: Option<Arc<Approvals>>,
    pub limits: Arc<LimitStore>,
    /// The builds that an earlier release has run, which are therefore not new files.
    pub run_earlier: Arc<HashSet<Digest>>,
}

impl AccessPolicy {
    /// The policy before the user's choices have been read. It allows nothing.
    pub fn new(sensitive_paths: Arc<SensitivePaths>) -> Self {
        Self {
            app_policy: Policy::default().allow_full_access(),
            sensitive_paths,
            permission_store: None,
            approvals: None,
            limits: Arc::default(),
            run_earlier: Arc::default(),
        }
    }

    /// The access that a build has now.
    pub fn access(&self, request: AccessRequest<'_>) -> Access {
        let AccessRequest { declared, id, file, .. } = request;
        let Some(permission_store) = &self.permission_store else {
            return Access::no_permissions();
        };
        if let Some(overrides) = permission_store.overrides(id, file) {
            return self.sandboxed(declared, id, overrides);
        }
        self.as_declared(declared, id, |path, mode| self.has_approval_for(request, path, mode))
    }

    /// The access that a build would have with these overrides, if the user agreed to it.
    pub fn access_if_approved(
        &self,
        declared: Option<&Permissions>,
        id: Option<&PluginId>,
        overrides: &PermissionOverrides,
    ) -> Access {
        if overrides.sandboxed {
            self.sandboxed(declared, id, overrides)
        } else {
            self.as_declared(declared, id, |_, _| true)
        }
    }

    /// A copy of the overrides that put this plugin in a sandbox, or the default if none do.
    pub fn overrides(&self, id: Option<&PluginId>, file: Option<&Path>) -> PermissionOverrides {
        let store = self.permission_store.as_deref();
        store.and_then(|store| store.overrides(id, file)).cloned().unwrap_or_default()
    }

    pub fn approved_build(&self, digest: Digest) -> Option<&ApprovedBuild> {
        self.approvals.as_ref()?.get(digest)
    }

    /// The id under which this build was installed as `file`.
    pub fn installed_id(&self, file: &Path, digest: Digest) -> Option<&PluginId> {
        let (id, overrides) = self.permission_store.as_ref()?.of_file(file)?;
        if overrides.installed == Some(digest) { Some(id) } else { None }
    }

    pub fn allows_escape(&self, path: &str, mode: AccessMode) -> bool {
        self.sensitive_paths.allows_escape(&self.sensitive_paths.expand(path), mode)
    }

    /// Whether the user has agreed to the full access that asking for this sensitive path means.
    fn has_approval_for(&self, request: AccessRequest<'_>, path: &str, mode: AccessMode) -> bool {
        let Some(approvals) = &self.approvals else { return false };
        if let Some(approved) = approvals.get(request.digest) {
            return approved.access == Approval::FullAccess;
        }
        // Copying a new file into the folder is consent. An earlier release recorded no approvals,
        // and the files that it ran were approved only for what it called sensitive.
        let mut records = self.permission_store.iter().flat_map(|store| store.0.values());
        let was_installed = self.run_earlier.contains(&request.digest)
            || records.any(|record| record.installed == Some(request.digest));
        request.is_in_user_folder && !was_installed
            || self.sensitive_paths.always_allows_escape(&self.sensitive_paths.expand(path), mode)
    }

    fn as_declared(
        &self,
        declared: Option<&Permissions>,
        id: Option<&PluginId>,
        is_approved: impl Fn(&str, AccessMode) -> bool,
    ) -> Access {
        if !self.app_policy.allows_full_access() {
            return self.sandboxed(declared, id, &PermissionOverrides::default());
        }
        let Some(permissions) = declared else {
            return Access::Full(FullAccessReason::NoDeclaration);
        };
        if permissions.programs {
            return Access::Full(FullAccessReason::StartsPrograms);
        }
        let mut sensitive =
            permissions.paths().filter(|(path, mode)| self.allows_escape(path, *mode));
        match sensitive.find(|(path, mode)| is_approved(path, *mode)) {
            Some((path, _)) => Access::Full(FullAccessReason::SensitivePath(path.into())),
            None => self.sandboxed(declared, id, &PermissionOverrides::default()),
        }
    }

    fn sandboxed(
        &self,
        declared: Option<&Permissions>,
        id: Option<&PluginId>,
        overrides: &PermissionOverrides,
    ) -> Access {
        let wanted = self.with_overrides(declared.cloned().unwrap_or_default(), overrides);
        let mut permissions = self.app_policy.limit(wanted);
        // A path that is sensitive only through a link stays listed. `SandboxSetup` leaves it out,
        // after it has followed the link once more.
        let is_withheld = |(path, mode): &(&str, AccessMode)| {
            self.allows_escape(path, *mode)
                || self.sensitive_paths.allows_escape(&self.target_of(path), *mode)
        };
        let withheld =
            permissions.paths().filter(is_withheld).map(|(path, _)| path.into()).collect();
        permissions.read.retain(|path| !self.allows_escape(path, AccessMode::Read));
        permissions.write.retain(|path| !self.allows_escape(path, AccessMode::Write));
        let targets = permissions.paths().map(|(path, _)| self.target_of(path)).collect();
        let limits = self.limits.of(id);
        Access::Sandboxed(Box::new(Confinement { permissions, limits, withheld, targets }))
    }

    fn target_of(&self, path: &str) -> PathBuf {
        resolve(&self.sensitive_paths.expand(path)).0
    }

    fn with_overrides(
        &self,
        declared: Permissions,
        PermissionOverrides { granted, revoked, ceiling, .. }: &PermissionOverrides,
    ) -> Permissions {
        let declared = match ceiling {
            Some(ceiling) => declared.intersection(ceiling),
            None => declared,
        };
        let expand = |path: &str| self.sensitive_paths.expand(path);
        let overlap = |a: PathBuf, b: PathBuf| a.starts_with(&b) || b.starts_with(&a);
        // An update must not regain a revoked folder by declaring its parent, a subfolder or a link.
        let is_revoked = |path: &str| {
            revoked.paths().any(|(other, _)| {
                overlap(expand(path), expand(other))
                    || overlap(self.target_of(path), self.target_of(other))
            })
        };
        let is_granted =
            |path: &str| granted.paths().any(|(other, _)| expand(other) == expand(path));
        let list = |mut paths: Vec<String>, granted: &[String]| {
            paths.retain(|path| !is_revoked(path) && !is_granted(path));
            paths.extend_from_slice(granted);
            paths
        };
        Permissions {
            read: list(declared.read, &granted.read),
            write: list(declared.write, &granted.write),
            network: declared.network && !revoked.network || granted.network,
            programs: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{
        super::{PermissionChange, SentenceKind},
        *,
    };

    fn parse(json: &str) -> Permissions {
        Permissions::parse(json.as_bytes()).unwrap()
    }

    /// The access of the plugin `id` in `/a.so`, after the user's changes to the plugin `a` there.
    fn access(id: &str, declared: Option<&str>, changes: &[PermissionChange]) -> Access {
        let mut overrides =
            PermissionOverrides { file: "/a.so".into(), ..PermissionOverrides::default() };
        for change in changes {
            overrides.apply(change.clone());
        }
        let permission_store = PermissionStore([(PluginId::new("a").unwrap(), overrides)].into());
        let sensitive_paths = Arc::new(super::super::sensitive_paths::tests::example_paths());
        let policy = AccessPolicy {
            permission_store: Some(Arc::new(permission_store)),
            approvals: Some(Arc::default()),
            ..AccessPolicy::new(sensitive_paths)
        };
        policy.access(AccessRequest {
            declared: declared.map(parse).as_ref(),
            id: PluginId::new(id).ok().as_ref(),
            file: Some(Path::new("/a.so")),
            digest: Digest::of(&b""[..]).unwrap(),
            is_in_user_folder: true,
        })
    }

    #[test]
    fn undeclared_or_unsafe_permissions_mean_full_access_until_sandboxed() {
        for declared in [
            None,
            Some(r#"{"programs": true}"#),
            Some(r#"{"write": ["~/.profile"]}"#),
            Some(r#"{"read": ["~"]}"#),
        ] {
            assert_eq!(access("a", declared, &[]).permissions(), None);
            assert_eq!(
                access("a", declared, &[PermissionChange::Confine]).permissions(),
                Some(&Permissions::default())
            );
            assert_eq!(
                access("renamed", declared, &[PermissionChange::Confine]).permissions(),
                Some(&Permissions::default())
            );
            assert_eq!(
                access("a", declared, &[PermissionChange::Confine, PermissionChange::Reset])
                    .permissions(),
                None
            );
        }
    }

    #[test]
    fn each_sentence_has_its_kind() {
        let kinds = |declared| {
            Vec::from_iter(access("a", declared, &[]).sentences().iter().map(|line| line.kind))
        };
        assert_eq!(kinds(None), [SentenceKind::Warning]);
        let sandboxed = kinds(Some(r#"{"network": true}"#));
        assert_eq!(sandboxed[..2], [SentenceKind::Info, SentenceKind::Permission]);
        assert!(sandboxed[2..].iter().all(|kind| *kind == SentenceKind::Warning));
    }

    #[test]
    fn revoked_permissions_stay_revoked_after_an_update() {
        let changes = [
            PermissionChange::Network(false),
            PermissionChange::Revoke { path: "~/Work/Notes".into() },
            PermissionChange::Grant { path: "~/Music".into(), write: false },
        ];
        let update = r#"{"read": ["~/Work", "~/Art"], "write": ["~/Work/Notes/a", "~/Music"], "network": true}"#;
        assert_eq!(
            access("a", Some(update), &changes).permissions(),
            Some(&parse(r#"{"read": ["~/Art", "~/Music"]}"#))
        );
    }

    #[test]
    fn granting_a_revoked_path_again_gives_only_what_is_granted() {
        let changes = [
            PermissionChange::Revoke { path: "~/Work/Notes".into() },
            PermissionChange::Grant { path: "~/Work/Notes".into(), write: false },
        ];
        let declared = r#"{"write": ["~/Work", "~/Work/Notes/a"]}"#;
        assert_eq!(
            access("a", Some(declared), &changes).permissions(),
            Some(&parse(r#"{"read": ["~/Work/Notes"]}"#))
        );
    }
}
