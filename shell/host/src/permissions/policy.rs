//! Computes a plugin's access from its declaration and the user's overrides, and describes it.

use super::{
    AccessMode, PermissionOverrides, PermissionStore, Permissions, Policy, SensitivePaths,
};
use crate::ids::PluginId;
use std::{fmt, path::Path, sync::Arc};
use tab_sandbox::Enforcement;

/// Why a plugin runs without a sandbox.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FullAccessReason {
    NoDeclaration,
    StartsPrograms,
    /// The plugin declares this path, through which it could escape from a sandbox.
    SensitivePath(String),
}

/// Completes the sentence "It ...".
impl fmt::Display for FullAccessReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoDeclaration => f.write_str("declares no permissions"),
            Self::StartsPrograms => f.write_str("starts programs"),
            Self::SensitivePath(path) => write!(f, "asks for {path}, from where it could get out"),
        }
    }
}

/// The role of a [`Sentence`], which decides how the window shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SentenceKind {
    Info,
    /// Describes one permission that the user can revoke.
    Permission,
    /// Describes a risk.
    Warning,
}

/// One sentence of the description of a plugin's access.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    pub kind: SentenceKind,
    pub text: String,
}

impl Sentence {
    pub fn new(kind: SentenceKind, text: String) -> Self {
        Self { kind, text }
    }
}

/// What a plugin may do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Access {
    Full(FullAccessReason),
    Sandboxed(Permissions),
}

impl Access {
    /// A sandbox with no permissions, for code that the user has not agreed to run.
    pub fn no_permissions() -> Self {
        Self::Sandboxed(Permissions::default())
    }

    pub fn permissions(&self) -> Option<&Permissions> {
        match self {
            Self::Full(_) => None,
            Self::Sandboxed(permissions) => Some(permissions),
        }
    }

    pub fn is_enforced(&self) -> bool {
        self.permissions().is_some() && Enforcement::here().gaps().is_empty()
    }

    pub fn label(&self) -> &'static str {
        match self {
            Self::Full(_) => "Full access",
            Self::Sandboxed(_) if self.is_enforced() => "Confined",
            Self::Sandboxed(_) => "Not enforced",
        }
    }

    /// Describes what the plugin may do, in sentences for the user.
    pub fn sentences(&self) -> Vec<Sentence> {
        let permissions = match self {
            Self::Sandboxed(permissions) => permissions,
            Self::Full(reason) => {
                let text = format!(
                    "It {reason}, so it runs with your rights: it can read and change your files, \
                     use the network and start programs."
                );
                return vec![Sentence::new(SentenceKind::Warning, text)];
            }
        };
        let phrases = permissions.phrases();
        let limit =
            if phrases.is_empty() && self.is_enforced() { ", and nothing else" } else { "" };
        let baseline =
            format!("It may use its own data folder and the files that you hand it{limit}.");
        let mut sentences = vec![Sentence::new(SentenceKind::Info, baseline)];
        for phrase in phrases {
            sentences.push(Sentence::new(SentenceKind::Permission, format!("It may {phrase}.")));
        }
        for gap in Enforcement::here().gaps().iter() {
            let text = format!("This system cannot stop it from {gap}.");
            sentences.push(Sentence::new(SentenceKind::Warning, text));
        }
        sentences
    }

    /// The text of [`Self::sentences`], as one paragraph.
    pub fn description(&self) -> String {
        Vec::from_iter(self.sentences().into_iter().map(|sentence| sentence.text)).join(" ")
    }

    /// The permissions that `old` lacks, as phrases that complete the sentence "It may now ...".
    pub fn added_since(&self, old: &Self) -> Vec<String> {
        match (self, old) {
            (_, Self::Full(_)) => Vec::new(),
            (Self::Full(_), _) => vec!["do anything that you can".into()],
            (Self::Sandboxed(new), Self::Sandboxed(old)) => new.added_since(old).phrases(),
        }
    }
}

/// Everything besides a plugin's declaration that decides its access. It does no file I/O.
#[derive(Clone)]
pub struct AccessPolicy {
    pub app_policy: Policy,
    pub sensitive_paths: Arc<SensitivePaths>,
    /// `None` if `permissions.json` cannot be read. Plugins then get no permissions, because the
    /// user may have revoked some.
    pub permission_store: Option<Arc<PermissionStore>>,
}

impl AccessPolicy {
    pub fn access(
        &self,
        declared: Option<&Permissions>,
        id: Option<&PluginId>,
        file: Option<&Path>,
    ) -> Access {
        self.within_app_policy(self.unlimited_access(declared, id, file), declared)
    }

    fn within_app_policy(&self, access: Access, declared: Option<&Permissions>) -> Access {
        let wanted = match access {
            Access::Full(_) if self.app_policy.allows_full_access() => return access,
            Access::Full(_) => {
                self.with_overrides(declared.cloned().unwrap_or_default(), &Default::default())
            }
            Access::Sandboxed(permissions) => permissions,
        };
        Access::Sandboxed(self.app_policy.limit(wanted))
    }

    /// The access that the plugin would have if the app allowed everything.
    fn unlimited_access(
        &self,
        declared: Option<&Permissions>,
        id: Option<&PluginId>,
        file: Option<&Path>,
    ) -> Access {
        let Some(permission_store) = &self.permission_store else {
            return Access::no_permissions();
        };
        match (permission_store.overrides(id, file), declared) {
            (Some(overrides), _) => Access::Sandboxed(
                self.with_overrides(declared.cloned().unwrap_or_default(), overrides),
            ),
            (None, None) => Access::Full(FullAccessReason::NoDeclaration),
            (None, Some(declared)) if declared.programs => {
                Access::Full(FullAccessReason::StartsPrograms)
            }
            (None, Some(declared)) => {
                match declared.paths().find(|(path, mode)| self.allows_escape(path, *mode)) {
                    Some((path, _)) => Access::Full(FullAccessReason::SensitivePath(path.into())),
                    None => Access::Sandboxed(declared.clone()),
                }
            }
        }
    }

    pub fn allows_escape(&self, path: &str, mode: AccessMode) -> bool {
        self.sensitive_paths.allows_escape(&self.sensitive_paths.expand(path), mode)
    }

    fn with_overrides(
        &self,
        declared: Permissions,
        PermissionOverrides { granted, revoked, .. }: &PermissionOverrides,
    ) -> Permissions {
        let expand = |path: &str| self.sensitive_paths.expand(path);
        // An update must not regain a revoked folder by declaring its parent or a subfolder.
        let is_revoked = |path: &str| {
            revoked.paths().any(|(revoked_path, _)| {
                expand(path).starts_with(expand(revoked_path))
                    || expand(revoked_path).starts_with(expand(path))
            })
        };
        let is_granted =
            |path: &str| granted.paths().any(|(other, _)| expand(other) == expand(path));
        let list = |mut paths: Vec<String>, granted: &[String], mode| {
            paths.retain(|path| !is_revoked(path) && !is_granted(path));
            paths.extend_from_slice(granted);
            paths.retain(|path| !self.allows_escape(path, mode));
            paths
        };
        Permissions {
            read: list(declared.read, &granted.read, AccessMode::Read),
            write: list(declared.write, &granted.write, AccessMode::Write),
            network: declared.network && !revoked.network || granted.network,
            programs: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{super::PermissionChange, *};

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
        let policy = AccessPolicy {
            app_policy: Policy::default().allow_full_access(),
            sensitive_paths: Arc::new(super::super::sensitive_paths::tests::example_paths()),
            permission_store: Some(Arc::new(permission_store)),
        };
        policy.access(
            declared.map(parse).as_ref(),
            PluginId::new(id).ok().as_ref(),
            Some(Path::new("/a.so")),
        )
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
                access("a", declared, &[PermissionChange::Confine]),
                Access::no_permissions()
            );
            assert_eq!(
                access("renamed", declared, &[PermissionChange::Confine]),
                Access::no_permissions()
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
            access("a", Some(update), &changes),
            Access::Sandboxed(parse(r#"{"read": ["~/Art", "~/Music"]}"#))
        );
    }
}
