use super::{PermissionOverrides, PermissionStore, Permissions, SensitivePaths};
use crate::ids::PluginId;
use std::{path::Path, sync::Arc};
use tab_sandbox::Enforcement;

const CANNOT_STOP: &str = "This system cannot stop it from";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Access {
    Full {
        /// Completes the sentence "it ...".
        because: String,
    },
    Confined(Permissions),
}

impl Access {
    /// For code that the user has not agreed to run.
    pub fn nothing() -> Self {
        Self::Confined(Permissions::default())
    }

    pub fn permissions(&self) -> Option<&Permissions> {
        match self {
            Self::Full { .. } => None,
            Self::Confined(permissions) => Some(permissions),
        }
    }

    pub fn is_enforced(&self) -> bool {
        self.permissions().is_some() && Enforcement::here().gaps().is_empty()
    }

    pub fn label(&self) -> &'static str {
        match self {
            Self::Full { .. } => "Full access",
            Self::Confined(_) if self.is_enforced() => "Confined",
            Self::Confined(_) => "Not enforced",
        }
    }

    /// What it may do, in plain sentences.
    pub fn sentences(&self) -> Vec<String> {
        let permissions = match self {
            Self::Confined(permissions) => permissions,
            Self::Full { because } => {
                return vec![format!(
                    "It {because}, so it runs with your rights: it can read and change your files, \
                     use the network and start programs."
                )];
            }
        };
        let own = "It may use its own data folder and the files that you hand it";
        let mut lines =
            Vec::from_iter(permissions.phrases().iter().map(|phrase| format!("It may {phrase}.")));
        lines.insert(
            0,
            format!(
                "{own}{}.",
                if lines.is_empty() && self.is_enforced() { ", and nothing else" } else { "" }
            ),
        );
        lines.extend(Enforcement::here().gaps().iter().map(|gap| format!("{CANNOT_STOP} {gap}.")));
        lines
    }

    /// Whether the sentence at this place among [`Self::sentences`] tells of a risk.
    pub fn is_warning(&self, at: usize, sentence: &str) -> bool {
        self.permissions().map_or(at == 0, |_| sentence.starts_with(CANNOT_STOP))
    }

    /// What it may do that `old` may not. Each completes the sentence "it may now ...".
    pub fn beyond(&self, old: &Self) -> Vec<String> {
        match (self, old) {
            (_, Self::Full { .. }) => Vec::new(),
            (Self::Full { .. }, _) => vec!["do anything that you can".into()],
            (Self::Confined(new), Self::Confined(old)) => new.beyond(old).phrases(),
        }
    }
}

/// All that decides a plugin's access, besides its declaration. It touches no file.
#[derive(Clone)]
pub struct AccessPolicy {
    pub places: Arc<SensitivePaths>,
    /// `None` if it cannot be read. No plugin then gets what the user may have taken away.
    pub permission_store: Option<Arc<PermissionStore>>,
}

impl AccessPolicy {
    pub fn access(
        &self,
        declared: Option<&Permissions>,
        id: Option<&PluginId>,
        file: Option<&Path>,
    ) -> Access {
        let Some(permission_store) = &self.permission_store else { return Access::nothing() };
        match (permission_store.choices(id, file), declared) {
            (Some(choices), _) => {
                Access::Confined(self.as_chosen(declared.cloned().unwrap_or_default(), choices))
            }
            (None, None) => Access::Full { because: "declares no permissions".into() },
            (None, Some(declared)) if declared.programs => {
                Access::Full { because: "starts programs".into() }
            }
            (None, Some(declared)) => {
                match declared.paths().find(|(path, write)| self.is_way_out(path, *write)) {
                    Some((path, _)) => Access::Full {
                        because: format!("asks for {path}, from where it could get out"),
                    },
                    None => Access::Confined(declared.clone()),
                }
            }
        }
    }

    pub fn is_way_out(&self, path: &str, write: bool) -> bool {
        self.places.is_way_out(&self.places.expand(path), write)
    }

    fn as_chosen(
        &self,
        declared: Permissions,
        PermissionOverrides { given, taken, .. }: &PermissionOverrides,
    ) -> Permissions {
        let expand = |path: &str| self.places.expand(path);
        // An update cannot get a folder back by naming its parent or its child.
        let is_taken = |path: &str| {
            taken.paths().any(|(gone, _)| {
                expand(path).starts_with(expand(gone)) || expand(gone).starts_with(expand(path))
            })
        };
        let is_given = |path: &str| given.paths().any(|(other, _)| expand(other) == expand(path));
        let list = |mut paths: Vec<String>, given: &[String], write| {
            paths.retain(|path| !is_taken(path) && !is_given(path));
            paths.extend_from_slice(given);
            paths.retain(|path| !self.is_way_out(path, write));
            paths
        };
        Permissions {
            read: list(declared.read, &given.read, false),
            write: list(declared.write, &given.write, true),
            network: declared.network && !taken.network || given.network,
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
        let mut choices =
            PermissionOverrides { file: "/a.so".into(), ..PermissionOverrides::default() };
        for change in changes {
            choices.apply(change.clone());
        }
        let permission_store = PermissionStore([(PluginId::new("a").unwrap(), choices)].into());
        let policy = AccessPolicy {
            places: Arc::new(super::super::sensitive_paths::tests::places()),
            permission_store: Some(Arc::new(permission_store)),
        };
        policy.access(
            declared.map(parse).as_ref(),
            PluginId::new(id).ok().as_ref(),
            Some(Path::new("/a.so")),
        )
    }

    #[test]
    fn no_declaration_programs_and_ways_out_mean_full_access_until_the_user_confines_it() {
        for declared in [
            None,
            Some(r#"{"programs": true}"#),
            Some(r#"{"write": ["~/.profile"]}"#),
            Some(r#"{"read": ["~"]}"#),
        ] {
            assert_eq!(access("a", declared, &[]).permissions(), None);
            assert_eq!(access("a", declared, &[PermissionChange::Confine]), Access::nothing());
            assert_eq!(
                access("renamed", declared, &[PermissionChange::Confine]),
                Access::nothing()
            );
            assert_eq!(
                access("a", declared, &[PermissionChange::Confine, PermissionChange::Reset])
                    .permissions(),
                None
            );
        }
    }

    #[test]
    fn what_the_user_took_away_stays_away() {
        let changes = [
            PermissionChange::Network(false),
            PermissionChange::Take { path: "~/Work/Notes".into() },
            PermissionChange::Give { path: "~/Music".into(), write: false },
        ];
        let update = r#"{"read": ["~/Work", "~/Art"], "write": ["~/Work/Notes/a", "~/Music"], "network": true}"#;
        assert_eq!(
            access("a", Some(update), &changes),
            Access::Confined(parse(r#"{"read": ["~/Art", "~/Music"]}"#))
        );
    }
}
