//! What a plugin may do, and its description for the user.

use super::Permissions;
use std::{fmt, path::PathBuf};
use tab_sandbox::{Enforcement, Limits};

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

/// The terms on which a sandboxed plugin runs. When they change, the plugin is restarted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Confinement {
    pub permissions: Permissions,
    pub limits: Limits,
    /// The paths that the plugin asks for and does not get, because it could escape through them.
    pub withheld: Vec<String>,
    /// Where the paths in `permissions` lead, once links are followed.
    pub(super) targets: Vec<PathBuf>,
}

/// What a plugin may do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Access {
    Full(FullAccessReason),
    Sandboxed(Box<Confinement>),
}

impl Access {
    /// A sandbox with no permissions, for code that the user has not agreed to run.
    pub fn no_permissions() -> Self {
        Self::Sandboxed(Box::default())
    }

    pub fn permissions(&self) -> Option<&Permissions> {
        match self {
            Self::Full(_) => None,
            Self::Sandboxed(confinement) => Some(&confinement.permissions),
        }
    }

    /// How much of the machine the plugin may use. `None` with full access, which has no limits.
    pub fn limits(&self) -> Option<Limits> {
        match self {
            Self::Full(_) => None,
            Self::Sandboxed(confinement) => Some(confinement.limits),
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
        let Confinement { permissions, withheld, .. } = match self {
            Self::Sandboxed(confinement) => &**confinement,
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
        for path in withheld {
            let text = format!("It does not get {path}, because it could get out from there.");
            sentences.push(Sentence::new(SentenceKind::Warning, text));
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

    /// Whether this allows anything that `old` does not.
    pub fn is_wider_than(&self, old: &Self) -> bool {
        match (self.permissions(), old.permissions()) {
            (_, None) => false,
            (None, Some(_)) => true,
            (Some(new), Some(old)) => new.added_since(old) != Permissions::default(),
        }
    }
}
