//! Ed25519 SSH keys, and signatures in OpenSSH's SSHSIG format, as `ssh-keygen -Y` makes them.

use crate::{
    error::{Error, Result},
    hash::feed,
};
use serde::{Deserialize, Serialize};
use sha2::Digest;
use ssh_key::{Algorithm, HashAlg, LineEnding, SshSig};
use std::{
    fmt, fs,
    io::{self, Read},
    path::{Path, PathBuf},
    str::FromStr,
};

const HOW_TO_MAKE_A_KEY: &str = "make one with `ssh-keygen -t ed25519`";

/// What a signature is for. A signature made for one purpose is not valid for another.
#[derive(Clone, Copy, Debug)]
pub enum Namespace {
    Keys,
    Index,
    Package,
}

impl Namespace {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Keys => "tabshell-keys",
            Self::Index => "tabshell-index",
            Self::Package => "tabshell-package",
        }
    }
}

/// The SHA-256 fingerprint of a key, written as `ssh-keygen -l` prints it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Fingerprint(ssh_key::Fingerprint);

impl FromStr for Fingerprint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse::<ssh_key::Fingerprint>() {
            Ok(fingerprint) if fingerprint.is_sha256() => Ok(Self(fingerprint)),
            _ => Err(Error::Invalid(format!(
                "{text:?} is not a key's fingerprint, which is SHA256: and 43 more characters"
            ))),
        }
    }
}

impl TryFrom<String> for Fingerprint {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Fingerprint> for String {
    fn from(fingerprint: Fingerprint) -> Self {
        fingerprint.to_string()
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An Ed25519 public key. Its comment is dropped, since that often holds a user's and host's name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct PublicKey(ssh_key::PublicKey);

impl PublicKey {
    /// Reads a `.pub` file.
    pub fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path).map_err(Error::io("read", path))?;
        Self::try_from(text).map_err(|_| {
            let path = path.display();
            Error::Invalid(format!(
                "{path} is not the .pub file of an Ed25519 SSH key; {HOW_TO_MAKE_A_KEY}"
            ))
        })
    }

    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint(self.0.fingerprint(HashAlg::Sha256))
    }
}

impl TryFrom<String> for PublicKey {
    type Error = &'static str;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        match ssh_key::PublicKey::from_openssh(text.trim()) {
            Ok(key) if key.algorithm() == Algorithm::Ed25519 => {
                Ok(Self(key.key_data().clone().into()))
            }
            _ => Err("a key is not an Ed25519 SSH key"),
        }
    }
}

impl From<PublicKey> for String {
    fn from(key: PublicKey) -> Self {
        key.0.to_openssh().expect("an Ed25519 key can be encoded")
    }
}

/// A decrypted Ed25519 private key.
pub struct SigningKey(ssh_key::PrivateKey);

impl SigningKey {
    /// Reads an OpenSSH private key. `passphrase` is called only if the key is encrypted.
    pub fn read(path: &Path, passphrase: impl FnOnce() -> io::Result<String>) -> Result<Self> {
        let shown = path.display();
        let pem = fs::read(path).map_err(Error::io("read", path))?;
        let key = match ssh_key::PrivateKey::from_openssh(pem) {
            Ok(key) if key.algorithm() == Algorithm::Ed25519 => key,
            _ => {
                return Err(Error::Invalid(format!(
                    "{shown} is not a private Ed25519 SSH key; {HOW_TO_MAKE_A_KEY}"
                )));
            }
        };
        if !key.is_encrypted() {
            return Ok(Self(key));
        }
        let passphrase = passphrase().map_err(Error::io("ask for the passphrase of", path))?;
        let wrong = |_| Error::Invalid(format!("the passphrase of {shown} is wrong; try again"));
        key.decrypt(passphrase).map(Self).map_err(wrong)
    }

    pub fn public(&self) -> PublicKey {
        PublicKey(self.0.public_key().key_data().clone().into())
    }

    /// Returns the text of a `.sig` file for `contents`.
    pub fn sign(&self, namespace: Namespace, contents: impl Read) -> Result<String> {
        let failed = |error: &dyn fmt::Display| Error::Invalid(format!("cannot sign: {error}"));
        let hash = hash_with::<sha2::Sha512>(contents).map_err(|error| failed(&error))?;
        let signature = self.0.sign_prehash(namespace.as_str(), HashAlg::Sha512, &hash);
        signature.and_then(|it| it.to_pem(LineEnding::LF)).map_err(|error| failed(&error))
    }
}

/// Where `ssh-keygen -Y sign` puts the signature of `file`.
pub fn signature_path(file: &Path) -> PathBuf {
    file.with_added_extension("sig")
}

/// Checks that `signature` matches `contents`, and returns the key that made it. The caller must
/// decide whether to trust that key. `file` names the contents in errors.
pub fn signer_of(
    file: &str,
    namespace: Namespace,
    contents: impl Read,
    signature: &[u8],
) -> Result<PublicKey> {
    let bad = |reason: &str| Error::BadSignature { file: file.into(), reason: reason.into() };
    let signature = SshSig::from_pem(signature).map_err(|_| bad("its signature is malformed"))?;
    let key = ssh_key::PublicKey::from(signature.public_key().clone());
    if key.algorithm() != Algorithm::Ed25519 {
        return Err(bad("its signature is not from an Ed25519 key"));
    }
    if signature.namespace() != namespace.as_str() {
        return Err(bad(&format!("its signature is not in the namespace {}", namespace.as_str())));
    }
    let hash = match signature.hash_alg() {
        HashAlg::Sha256 => hash_with::<sha2::Sha256>(contents),
        _ => hash_with::<sha2::Sha512>(contents),
    };
    let hash = hash.map_err(Error::io("read", file.as_ref()))?;
    key.verify_prehash(namespace.as_str(), &hash, &signature)
        .map_err(|_| bad("its signature does not match"))?;
    Ok(PublicKey(key))
}

fn hash_with<D: Digest>(contents: impl Read) -> io::Result<Vec<u8>> {
    let mut hasher = D::new();
    feed(&mut hasher, contents)?;
    Ok(hasher.finalize().to_vec())
}
