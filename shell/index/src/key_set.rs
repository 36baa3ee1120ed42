//! The keys that may change an index. Each change of keys is a new file, `keys/N.json`.

use crate::{
    error::{Error, Result},
    hash::Sha256,
    json,
    signing::{Fingerprint, PublicKey},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

/// What a key may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It may sign the index, and change the keys.
    Owner,
    /// It may only sign the index.
    Signer,
}

/// The contents of `keys/N.json`, which an owner in the previous set has signed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeySet {
    pub format: u64,
    /// The `N` of the file's name. It starts at 1.
    pub serial: u64,
    /// The hash of the previous set's file. The first set has none.
    pub previous: Option<Sha256>,
    pub created: Timestamp,
    pub owners: Vec<PublicKey>,
    #[serde(default)]
    pub signers: Vec<PublicKey>,
    /// Keys that may sign nothing any more, including packages.
    #[serde(default)]
    pub revoked: Vec<Fingerprint>,
}

impl KeySet {
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self> {
        let keys: Self = json::parse(file, bytes)?;
        if keys.owners.is_empty() {
            return Err(Error::malformed(file, "it has no owners"));
        }
        Ok(keys)
    }

    pub fn role_of(&self, key: Fingerprint) -> Option<Role> {
        let is_among = |keys: &[PublicKey]| keys.iter().any(|known| known.fingerprint() == key);
        if self.revoked.contains(&key) {
            None
        } else if is_among(&self.owners) {
            Some(Role::Owner)
        } else if is_among(&self.signers) {
            Some(Role::Signer)
        } else {
            None
        }
    }
}
