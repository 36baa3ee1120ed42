//! The contents of `index.json`: every published version of every plugin.

use crate::{
    contracts::{Contracts, Need, Provision},
    error::{Error, Result},
    hash::{FileRef, Sha256},
    json, layout,
    signing::Fingerprint,
    version::Version,
};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, HashSet},
    env::consts::{ARCH, OS},
    fmt,
    sync::LazyLock,
};
use tab_protocol::{entry, manifest::check_id};

pub const MAX_ICON_BYTES: u64 = 256 << 10;
pub const MAX_README_BYTES: u64 = 256 << 10;
/// An index may not expire later than this many days from now.
pub const MAX_VALID_DAYS: u16 = 730;
pub(crate) const MAX_TEXT_BYTES: usize = 16 << 10;

/// A list of plugins. Its texts come from strangers, so escape them before they are displayed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Index {
    pub format: u64,
    /// The hash of `keys/1.json`. It stays the same when the index moves or changes its keys.
    pub id: Sha256,
    pub name: String,
    /// The serial of the key set that has this file's signer.
    pub keys: u64,
    /// It rises with every change, and may start again with a new key set.
    pub serial: u64,
    pub expires: Timestamp,
    pub plugins: Vec<Plugin>,
}

/// A plugin. Its texts are those of its newest version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plugin {
    pub id: String,
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub author: String,
    #[serde(default)]
    pub description: String,
    /// Newest first, and never empty.
    pub versions: Vec<Release>,
}

/// One published version of a plugin.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Release {
    pub version: Version,
    pub package: FileRef,
    pub published: Timestamp,
    /// By system, such as `linux-x86_64`.
    pub systems: BTreeMap<String, SystemBuild>,
    /// `None` if the package was published without a manifest.
    #[serde(default)]
    pub contracts: Option<Contracts>,
    /// The key with which its author signed the package.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub author_key: Option<Fingerprint>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub changes: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub icon: Option<FileRef>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub readme: Option<FileRef>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub withdrawn: Option<Withdrawal>,
}

/// What a package's library for one system declares.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SystemBuild {
    pub protocol: u32,
    /// Its declaration of permissions. A library without one has full access.
    pub permissions: Option<serde_json::Value>,
}

/// Why a version should no longer be used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Withdrawal {
    pub reason: String,
    /// Whether installed copies are disabled.
    #[serde(default)]
    pub harmful: bool,
}

/// Why a version cannot be installed here. It is displayed as a clause about "it".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unavailable {
    Withdrawn(Withdrawal),
    /// It has builds only for these systems.
    OtherSystem(Vec<String>),
    /// It speaks this version of the protocol.
    NewerProtocol(u32),
}

/// This system's name in a package and in an index.
pub fn this_system() -> &'static str {
    static NAME: LazyLock<String> = LazyLock::new(|| format!("{OS}-{ARCH}"));
    &NAME
}

impl Index {
    /// Parses and checks the file. This does not check its signature.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut index: Self = json::parse(layout::INDEX, bytes)?;
        for plugin in &mut index.plugins {
            plugin.versions.sort_by(|a, b| b.version.cmp(&a.version));
        }
        index.check().map_err(|reason| Error::malformed(layout::INDEX, reason))?;
        Ok(index)
    }

    pub fn plugin(&self, id: &str) -> Option<&Plugin> {
        self.plugins.iter().find(|plugin| plugin.id == id)
    }

    pub fn is_expired(&self) -> bool {
        self.expires <= Timestamp::now()
    }

    /// Withdraws the versions whose authors' keys are `revoked`, and returns how many there were.
    /// Clients do this too, because a signer can change the index but not the keys.
    pub fn withdraw_revoked(&mut self, revoked: &[Fingerprint]) -> usize {
        let mut count = 0;
        for release in self.plugins.iter_mut().flat_map(|plugin| &mut plugin.versions) {
            let is_revoked = release.author_key.is_some_and(|key| revoked.contains(&key));
            if is_revoked && release.withdrawn.is_none() {
                let reason = "its author's key was revoked".into();
                release.withdrawn = Some(Withdrawal { reason, harmful: false });
                count += 1;
            }
        }
        count
    }

    /// One more day is allowed, since clocks differ.
    pub(crate) fn expires_too_late(&self) -> bool {
        let limit = SignedDuration::from_hours(24 * (i64::from(MAX_VALID_DAYS) + 1));
        self.expires.duration_since(Timestamp::now()) > limit
    }

    pub(crate) fn check(&self) -> std::result::Result<(), String> {
        if !(1..=layout::MAX_KEY_SETS).contains(&self.keys) {
            return Err(format!("`keys` must be from 1 to {}", layout::MAX_KEY_SETS));
        }
        check_length(&self.name)?;
        let mut ids = HashSet::new();
        for plugin in &self.plugins {
            check_id(&plugin.id)?;
            // Ids that differ only in case would let one plugin pass for another.
            if !ids.insert(plugin.id.to_ascii_lowercase()) {
                return Err(format!("it has two plugins with the id {}", plugin.id));
            }
            plugin.check().map_err(|reason| format!("{}: {reason}", plugin.id))?;
        }
        Ok(())
    }
}

fn check_length(text: &str) -> std::result::Result<(), String> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(format!("a text is longer than {MAX_TEXT_BYTES} bytes"));
    }
    Ok(())
}

impl Plugin {
    pub fn release(&self, version: &Version) -> Option<&Release> {
        self.versions.iter().find(|release| release.version == *version)
    }

    /// The version to install here: the newest that is available, and a prerelease only if there is
    /// no other.
    pub fn best(&self) -> Option<&Release> {
        let mut available = self.versions.iter().filter(|release| release.build_here().is_ok());
        let stable = available.clone().find(|release| !release.version.is_prerelease());
        stable.or_else(|| available.next())
    }

    /// The version to update to. A prerelease is followed by later prereleases, until a stable
    /// version is newer than it.
    pub fn update_from(&self, installed: &Version) -> Option<&Release> {
        let is_newer = |release: &&Release| release.version > *installed;
        let best = self.best().filter(is_newer);
        if best.is_some() || !installed.is_prerelease() {
            return best;
        }
        self.versions.iter().filter(is_newer).find(|release| release.build_here().is_ok())
    }

    /// The version to show, even if none can be installed.
    pub fn shown(&self) -> &Release {
        self.best().unwrap_or(&self.versions[0])
    }

    /// Its name, or its id if it has none.
    pub fn title(&self) -> &str {
        if self.name.trim().is_empty() { &self.id } else { &self.name }
    }

    fn check(&self) -> std::result::Result<(), String> {
        if self.versions.is_empty() {
            return Err("it has no versions".into());
        }
        if self.versions.windows(2).any(|pair| pair[0].version == pair[1].version) {
            return Err("it has a version twice".into());
        }
        for text in [&self.name, &self.author, &self.description] {
            check_length(text)?;
        }
        for release in &self.versions {
            check_length(&release.changes)?;
            check_length(release.withdrawn.as_ref().map_or("", |it| &it.reason))?;
            for (what, file, limit) in [
                ("package", Some(release.package), layout::MAX_PACKAGE_BYTES),
                ("icon", release.icon, MAX_ICON_BYTES),
                ("README", release.readme, MAX_README_BYTES),
            ] {
                if file.is_some_and(|file| file.size > limit) {
                    return Err(format!("its {what} is larger than {limit} bytes"));
                }
            }
        }
        Ok(())
    }
}

impl Release {
    /// Its required imports, as far as they are known.
    pub fn imports(&self) -> impl Iterator<Item = &Need> {
        self.contracts.iter().flat_map(|contracts| &contracts.imports)
    }

    /// Its exports, as far as they are known.
    pub fn exports(&self) -> impl Iterator<Item = &Provision> {
        self.contracts.iter().flat_map(|contracts| &contracts.exports)
    }

    pub fn fills(&self, need: &Need) -> bool {
        self.exports().any(|export| need.is_filled_by(export))
    }

    /// The build that would be installed on this system.
    pub fn build_here(&self) -> std::result::Result<&SystemBuild, Unavailable> {
        if let Some(withdrawal) = &self.withdrawn {
            return Err(Unavailable::Withdrawn(withdrawal.clone()));
        }
        match self.systems.get(this_system()) {
            None => Err(Unavailable::OtherSystem(self.systems.keys().cloned().collect())),
            Some(build) if build.protocol > entry::VERSION => {
                Err(Unavailable::NewerProtocol(build.protocol))
            }
            Some(build) => Ok(build),
        }
    }
}

impl fmt::Display for Withdrawal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let how = if self.harmful { " as harmful" } else { "" };
        write!(f, "was withdrawn{how}: {}", self.reason)
    }
}

impl fmt::Display for Unavailable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Withdrawn(withdrawal) => write!(f, "it {withdrawal}"),
            Self::OtherSystem(systems) => {
                write!(f, "it has no build for {}, only for {}", this_system(), systems.join(", "))
            }
            Self::NewerProtocol(version) => {
                write!(f, "it needs a newer version of this app (protocol {version})")
            }
        }
    }
}
