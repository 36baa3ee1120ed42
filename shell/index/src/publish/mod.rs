//! Creates and changes an index in a folder.
//!
//! Nothing that clients trust changes until [`Publisher::commit`] replaces `index.json`.

mod folder;
mod submission;

pub use submission::Submission;

use crate::{
    client::Fetched,
    error::{Error, Result},
    fetch::FolderFetcher,
    hash::Sha256,
    index::{Index, MAX_VALID_DAYS, Plugin, Release, Withdrawal},
    json::FORMAT,
    key_set::{KeySet, Role},
    layout,
    signing::{Fingerprint, Namespace, PublicKey, SigningKey},
    version::Version,
};
use folder::Folder;
use jiff::{SignedDuration, Timestamp};
use std::{fs, path::Path};

pub const DEFAULT_VALID_DAYS: u16 = 90;

/// An index that is open for changes.
pub struct Publisher<'a> {
    folder: Folder,
    key: &'a SigningKey,
    index: Index,
    /// The published key set, and the hash of its file.
    published_keys: KeySet,
    published_keys_hash: Sha256,
    /// The same set, with this publisher's changes.
    keys: KeySet,
}

fn now() -> Timestamp {
    Timestamp::from_second(Timestamp::now().as_second()).expect("it came from a timestamp")
}

fn after_days(days: u16) -> Timestamp {
    now() + SignedDuration::from_hours(24 * i64::from(days))
}

/// Writes a key set with its signature, and returns its hash.
fn write_keys(folder: &Folder, keys: &KeySet, key: &SigningKey) -> Result<Sha256> {
    let file = layout::key_set(keys.serial);
    let bytes = serde_json::to_vec_pretty(keys).expect("a key set is plain data");
    folder.write(&layout::signature(&file), key.sign(Namespace::Keys, &*bytes)?.as_bytes())?;
    folder.write(&file, &*bytes)?;
    Ok(Sha256::of(&bytes))
}

impl<'a> Publisher<'a> {
    /// Starts an empty index, whose owners are `key` and `spare`.
    pub fn create(path: &Path, name: &str, key: &'a SigningKey, spare: PublicKey) -> Result<Self> {
        if spare == key.public() {
            return Err(Error::Invalid(
                "the spare key must be another key; make one with `ssh-keygen -t ed25519`".into(),
            ));
        }
        fs::create_dir_all(path).map_err(Error::io("create", path))?;
        let folder = Folder::lock(path)?;
        if path.join(layout::INDEX).exists() {
            let path = path.display();
            return Err(Error::Invalid(format!(
                "{path} already has an index; name another folder"
            )));
        }
        let keys = KeySet {
            format: FORMAT,
            serial: 1,
            previous: None,
            // Its full precision gives two indexes with the same keys different ids.
            created: Timestamp::now(),
            owners: vec![key.public(), spare],
            signers: Vec::new(),
            revoked: Vec::new(),
        };
        let id = write_keys(&folder, &keys, key)?;
        let index = Index {
            format: FORMAT,
            id,
            name: name.into(),
            keys: 1,
            serial: 0,
            expires: after_days(DEFAULT_VALID_DAYS),
            plugins: Vec::new(),
        };
        Ok(Self { folder, key, index, published_keys: keys.clone(), published_keys_hash: id, keys })
    }

    /// Opens an index. Its signatures are checked, so that a changed file is never signed again.
    pub fn open(path: &Path, key: &'a SigningKey) -> Result<Self> {
        if !path.join(layout::INDEX).exists() {
            let path = path.display();
            return Err(Error::Invalid(format!("{path} has no index; create one with `init`")));
        }
        let folder = Folder::lock(path)?;
        let Fetched { mut index, trust, .. } =
            Fetched::fetch_with_any_expiry(&FolderFetcher(path.into()), None, None)?;
        let fingerprint = key.public().fingerprint();
        if trust.keys.role_of(fingerprint).is_none() {
            return Err(Error::Invalid(format!(
                "the key {fingerprint} may not sign this index; use one of its owners' or signers' keys"
            )));
        }
        let default_expiry = after_days(DEFAULT_VALID_DAYS);
        if index.expires < default_expiry || index.expires_too_late() {
            index.expires = default_expiry;
        }
        let published_keys = trust.keys.clone();
        let published_keys_hash = trust.keys_hash;
        Ok(Self { folder, key, index, published_keys, published_keys_hash, keys: trust.keys })
    }

    /// Copies a package into the index, and returns its entry. A version can be published once.
    pub fn add(&mut self, submission: &Submission) -> Result<Release> {
        let release = submission.to_release(now())?;
        let manifest = &submission.manifest;
        let id = &manifest.id;
        let version = &release.version;
        if let Some(key) = release.author_key.filter(|key| self.keys.revoked.contains(key)) {
            return Err(Error::Invalid(format!(
                "the package is signed by the revoked key {key}; have it signed with another"
            )));
        }
        if self.index.plugin(id).is_some_and(|plugin| plugin.release(version).is_some()) {
            return Err(Error::Invalid(format!(
                "{id} {version} is already published, and never changes; raise its version"
            )));
        }

        let mut index = self.index.clone();
        let position = index.plugins.iter().position(|plugin| plugin.id == *id);
        let earlier = position.map(|position| index.plugins.remove(position));
        let mut plugin = Plugin {
            id: id.clone(),
            name: manifest.name.clone(),
            author: manifest.author.clone(),
            description: manifest.description.clone(),
            versions: Vec::new(),
        };
        match earlier {
            Some(earlier) if earlier.versions[0].version > *version => plugin = earlier,
            Some(earlier) => plugin.versions = earlier.versions,
            None => {}
        }
        plugin.versions.push(release.clone());
        plugin.versions.sort_by(|a, b| b.version.cmp(&a.version));
        index.plugins.push(plugin);
        index.plugins.sort_by(|a, b| a.id.cmp(&b.id));
        index.check().map_err(|reason| Error::Invalid(format!("cannot add it: {reason}")))?;

        let file = layout::package(release.package.sha256);
        self.folder.write(&file, submission.open()?)?;
        if let Some(signature) = &submission.signature {
            self.folder.write(&layout::signature(&file), &**signature)?;
        }
        for bytes in submission.icon.iter().chain(&submission.readme) {
            self.folder.write(&layout::attachment(Sha256::of(bytes)), &**bytes)?;
        }
        self.index = index;
        Ok(release)
    }

    /// A version that is marked harmful stays so.
    pub fn withdraw(&mut self, id: &str, version: &Version, withdrawal: Withdrawal) -> Result<()> {
        let plugins = self.index.plugins.iter_mut().filter(|plugin| plugin.id == id);
        let mut releases = plugins.flat_map(|plugin| &mut plugin.versions);
        let Some(release) = releases.find(|release| release.version == *version) else {
            return Err(Error::Invalid(format!("the index has no version {version} of {id}")));
        };
        let was_harmful = release.withdrawn.as_ref().is_some_and(|earlier| earlier.harmful);
        let harmful = withdrawal.harmful || was_harmful;
        release.withdrawn = Some(Withdrawal { harmful, ..withdrawal });
        Ok(())
    }

    /// Makes the index expire this many days from now, or [`MAX_VALID_DAYS`] if that is sooner.
    pub fn renew(&mut self, days: u16) {
        self.index.expires = after_days(days.min(MAX_VALID_DAYS));
    }

    pub fn add_key(&mut self, key: PublicKey, role: Role) -> Result<()> {
        let fingerprint = key.fingerprint();
        if self.keys.revoked.contains(&fingerprint) || self.keys.role_of(fingerprint).is_some() {
            return Err(Error::Invalid(format!(
                "the key {fingerprint} is in use or revoked; make a new one"
            )));
        }
        match role {
            Role::Owner => self.keys.owners.push(key),
            Role::Signer => self.keys.signers.push(key),
        }
        Ok(())
    }

    /// Gives `new` the role of `old`, which can then no longer sign the index.
    pub fn replace_key(&mut self, old: Fingerprint, new: PublicKey) -> Result<()> {
        let Some(role) = self.keys.role_of(old) else {
            return Err(Error::Invalid(format!("{old} is not one of this index's keys")));
        };
        self.add_key(new, role)?;
        self.remove_key(old);
        Ok(())
    }

    /// Bans a key of the index or of an author. Withdraws the versions that it signed as their
    /// author, and returns how many there were.
    pub fn revoke_key(&mut self, key: Fingerprint) -> usize {
        self.remove_key(key);
        if !self.keys.revoked.contains(&key) {
            self.keys.revoked.push(key);
        }
        self.index.withdraw_revoked(&[key])
    }

    /// Signs and publishes the changes.
    pub fn commit(mut self) -> Result<Index> {
        self.index.check().map_err(|reason| Error::Invalid(format!("cannot sign it: {reason}")))?;
        if self.keys != self.published_keys {
            self.commit_keys()?;
        }
        let Some(serial) = self.index.serial.checked_add(1) else {
            return Err(Error::Invalid("the serial is at its limit; replace a key".into()));
        };
        self.index.serial = serial;
        let bytes = serde_json::to_vec(&self.index).expect("an index is plain data");
        if bytes.len() as u64 > layout::MAX_INDEX_BYTES {
            return Err(Error::Invalid("the index would be over 64 MiB; start another".into()));
        }
        self.folder.replace_index(&bytes, &self.key.sign(Namespace::Index, &*bytes)?)?;
        Ok(self.index)
    }

    fn remove_key(&mut self, key: Fingerprint) {
        self.keys.owners.retain(|owner| owner.fingerprint() != key);
        self.keys.signers.retain(|signer| signer.fingerprint() != key);
    }

    fn commit_keys(&mut self) -> Result<()> {
        let fingerprint = self.key.public().fingerprint();
        let refusal = if self.published_keys.role_of(fingerprint) != Some(Role::Owner) {
            Some("only an owner's key may change the keys; use one")
        } else if self.keys.role_of(fingerprint).is_none() {
            Some("a key cannot remove itself; sign with another owner's key, such as the spare")
        } else if self.keys.owners.len() < 2 {
            Some("an index needs two owners, so that one can be lost; replace the key instead")
        } else if self.keys.serial >= layout::MAX_KEY_SETS {
            Some("the keys have changed too often; start another index")
        } else {
            None
        };
        if let Some(refusal) = refusal {
            return Err(Error::Invalid(refusal.into()));
        }
        self.keys.serial += 1;
        self.keys.previous = Some(self.published_keys_hash);
        self.keys.created = now();
        write_keys(&self.folder, &self.keys, self.key)?;
        self.index.keys = self.keys.serial;
        // A stolen key may have published a serial that can never be exceeded, or a distant expiry.
        self.index.serial = 0;
        self.index.expires = after_days(DEFAULT_VALID_DAYS);
        Ok(())
    }
}
