//! Fetches an index and its files, and refuses whatever its publisher did not sign.

use crate::{
    error::{Error, Result},
    fetch::Fetcher,
    hash::{FileRef, Sha256},
    index::{Index, Release},
    key_set::{KeySet, Role},
    layout::{self, MAX_INDEX_BYTES, MAX_KEY_SET_BYTES, MAX_SIGNATURE_BYTES},
    signing::{Fingerprint, Namespace, signer_of},
};
use serde::{Deserialize, Serialize};
use std::{
    fs::File,
    io::{self, Seek as _},
};

/// What a client remembers of an index, so that a server cannot go back to an older one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trust {
    pub id: Sha256,
    /// The newest key set, and the hash of its file.
    pub keys: KeySet,
    pub keys_hash: Sha256,
    /// The serial of the newest `index.json`, and its hash.
    pub serial: u64,
    pub index_hash: Sha256,
    /// The key that signed it, and the hash of the signature's file.
    pub signer: Fingerprint,
    pub signature_hash: Sha256,
}

/// An index that has passed every check.
pub struct Fetched {
    pub index: Index,
    /// The exact contents of `index.json`.
    pub bytes: Vec<u8>,
    pub trust: Trust,
    /// The fingerprint for a new link: that of the key that signed the newest key set. `None` if
    /// that set was known already.
    pub link_fingerprint: Option<Fingerprint>,
}

/// `index.json` with a signature that matches it. The signer is not trusted yet.
struct Signed {
    bytes: Vec<u8>,
    signature: Vec<u8>,
    signer: Fingerprint,
}

/// Fetches the index. `known` is the result of the last refresh; without one, trust starts from
/// `fingerprint`. Returns `None`, after one small request, if the index has not changed.
pub fn refresh(
    fetcher: &dyn Fetcher,
    fingerprint: &Fingerprint,
    known: Option<&Trust>,
) -> Result<Option<Fetched>> {
    if let Some(known) = known {
        let signature = fetcher.read(layout::INDEX_SIGNATURE, MAX_SIGNATURE_BYTES)?;
        if Sha256::of(&signature) == known.signature_hash {
            return Ok(None);
        }
    }
    Fetched::fetch(fetcher, Some(fingerprint), known).map(Some)
}

impl Fetched {
    /// Like [`refresh`], but always fetches the whole index. With neither `fingerprint` nor `known`,
    /// it checks only that the index agrees with its own keys.
    pub fn fetch(
        fetcher: &dyn Fetcher,
        fingerprint: Option<&Fingerprint>,
        known: Option<&Trust>,
    ) -> Result<Self> {
        let fetched = Self::fetch_with_any_expiry(fetcher, fingerprint, known)?;
        if fetched.index.expires_too_late() {
            return Err(Error::DistantExpiry);
        }
        Ok(fetched)
    }

    /// A publisher must be able to open an index in order to correct its expiry.
    pub(crate) fn fetch_with_any_expiry(
        fetcher: &dyn Fetcher,
        fingerprint: Option<&Fingerprint>,
        known: Option<&Trust>,
    ) -> Result<Self> {
        // A mismatch may be a change that was published between two requests.
        let Signed { bytes, signature, signer } = match fetch_signed(fetcher) {
            Err(Error::BadSignature { .. }) => fetch_signed(fetcher)?,
            result => result?,
        };
        let mut index = Index::parse(&bytes)?;
        let index_hash = Sha256::of(&bytes);
        let chain = match known {
            Some(known) if known.id != index.id => return Err(Error::OtherIndex),
            Some(known) if index.keys < known.keys.serial => return Err(Error::Older),
            Some(known) => KeyChain::resume(known).follow(fetcher, index.keys)?,
            None => KeyChain::start(fetcher)?.follow(fetcher, index.keys)?,
        };
        if known.is_none()
            && let Some(expected) = fingerprint
            && !chain.signers.contains(expected)
        {
            return Err(Error::WrongFingerprint { expected: expected.to_string() });
        }
        if chain.keys.role_of(signer).is_none() {
            return Err(wrong_signer(layout::INDEX, signer));
        }
        if chain.id != index.id {
            return Err(Error::malformed(layout::INDEX, "its id is not that of its keys"));
        }
        if let Some(known) = known.filter(|known| known.keys.serial == index.keys) {
            if index.serial < known.serial {
                return Err(Error::Older);
            }
            if index.serial == known.serial && index_hash != known.index_hash {
                return Err(Error::SameSerial);
            }
        }
        index.withdraw_revoked(&chain.keys.revoked);
        let trust = Trust {
            id: chain.id,
            keys: chain.keys,
            keys_hash: chain.hash,
            serial: index.serial,
            index_hash,
            signer,
            signature_hash: Sha256::of(&signature),
        };
        Ok(Self { index, bytes, trust, link_fingerprint: chain.signers.last().copied() })
    }
}

fn wrong_signer(file: &str, signer: Fingerprint) -> Error {
    Error::WrongSigner { file: file.into(), signer: signer.to_string() }
}

fn fetch_signed(fetcher: &dyn Fetcher) -> Result<Signed> {
    let bytes = fetcher.read(layout::INDEX, MAX_INDEX_BYTES)?;
    let check = |file| {
        let signature = fetcher.read(file, MAX_SIGNATURE_BYTES)?;
        let signer = signer_of(layout::INDEX, Namespace::Index, &*bytes, &signature)?;
        Ok((signature, signer.fingerprint()))
    };
    let (signature, signer) = match check(layout::INDEX_SIGNATURE) {
        // The publisher may have been stopped after it replaced `index.json`.
        Err(error @ (Error::BadSignature { .. } | Error::NotFound { .. })) => {
            check(layout::PENDING_SIGNATURE).map_err(|_| error)?
        }
        result => result?,
    };
    Ok(Signed { bytes, signature, signer })
}

/// Key sets that were each signed by an owner in the one before.
struct KeyChain {
    id: Sha256,
    /// The last set, and the hash of its file.
    keys: KeySet,
    hash: Sha256,
    /// The keys that signed the sets that were fetched.
    signers: Vec<Fingerprint>,
}

impl KeyChain {
    fn start(fetcher: &dyn Fetcher) -> Result<Self> {
        Self::fetch(fetcher, None)
    }

    fn resume(known: &Trust) -> Self {
        Self { id: known.id, keys: known.keys.clone(), hash: known.keys_hash, signers: Vec::new() }
    }

    fn follow(mut self, fetcher: &dyn Fetcher, last_serial: u64) -> Result<Self> {
        while self.keys.serial < last_serial {
            self = Self::fetch(fetcher, Some(self))?;
        }
        Ok(self)
    }

    /// Extends `earlier` by one set. The first set is signed by one of its own owners.
    fn fetch(fetcher: &dyn Fetcher, earlier: Option<Self>) -> Result<Self> {
        let serial = earlier.as_ref().map_or(1, |earlier| earlier.keys.serial + 1);
        let file = layout::key_set(serial);
        let bytes = fetcher.read(&file, MAX_KEY_SET_BYTES)?;
        let signature = fetcher.read(&layout::signature(&file), MAX_SIGNATURE_BYTES)?;
        let signer = signer_of(&file, Namespace::Keys, &*bytes, &signature)?.fingerprint();
        let keys = KeySet::parse(&file, &bytes)?;
        let authority = earlier.as_ref().map_or(&keys, |earlier| &earlier.keys);
        if authority.role_of(signer) != Some(Role::Owner) {
            return Err(wrong_signer(&file, signer));
        }
        if keys.serial != serial || keys.previous != earlier.as_ref().map(|earlier| earlier.hash) {
            return Err(Error::malformed(&file, "it does not follow from the keys before it"));
        }
        let hash = Sha256::of(&bytes);
        let (id, mut signers) = earlier.map_or((hash, Vec::new()), |it| (it.id, it.signers));
        signers.push(signer);
        Ok(Self { id, keys, hash, signers })
    }
}

/// Downloads a package into `output`, an empty file that is also open for reading. Checks its
/// size, its hash and its author's signature.
pub fn fetch_package(fetcher: &dyn Fetcher, release: &Release, output: &mut File) -> Result<()> {
    let file = layout::package(release.package.sha256);
    let unreadable = |error: io::Error| Error::io("read", file.as_ref())(error);
    fetcher.fetch(&file, release.package.size, output)?;
    output.rewind().map_err(unreadable)?;
    if FileRef::of(&*output).map_err(unreadable)? != release.package {
        return Err(Error::Changed { file });
    }
    let Some(author_key) = release.author_key else { return Ok(()) };
    let signature = fetcher.read(&layout::signature(&file), MAX_SIGNATURE_BYTES)?;
    output.rewind().map_err(unreadable)?;
    let signer = signer_of(&file, Namespace::Package, &*output, &signature)?.fingerprint();
    if signer != author_key {
        return Err(wrong_signer(&file, signer));
    }
    Ok(())
}

/// Downloads and checks an icon or a README.
pub fn fetch_attachment(fetcher: &dyn Fetcher, expected: FileRef) -> Result<Vec<u8>> {
    let file = layout::attachment(expected.sha256);
    let bytes = fetcher.read(&file, expected.size)?;
    if Sha256::of(&bytes) != expected.sha256 {
        return Err(Error::Changed { file });
    }
    Ok(bytes)
}

/// Checks the files of every version that is not withdrawn, and describes each fault.
pub fn verify_all(fetcher: &dyn Fetcher, index: &Index) -> Vec<String> {
    let verify = |release: &Release| {
        let mut copy =
            tempfile::tempfile().map_err(Error::io("write in", &std::env::temp_dir()))?;
        fetch_package(fetcher, release, &mut copy)?;
        let mut attachments = release.icon.into_iter().chain(release.readme);
        attachments.try_for_each(|file| fetch_attachment(fetcher, file).map(drop))
    };
    let mut faults = Vec::new();
    for plugin in &index.plugins {
        for release in plugin.versions.iter().filter(|release| release.withdrawn.is_none()) {
            if let Err(error) = verify(release) {
                faults.push(format!("{} {}: {error}", plugin.id, release.version));
            }
        }
    }
    faults
}
