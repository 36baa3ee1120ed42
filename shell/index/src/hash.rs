//! SHA-256 hashes, by which an index names its files.

use serde::{Deserialize, Serialize};
use sha2::Digest;
use std::{
    fmt,
    io::{self, Read},
};

/// A SHA-256 hash. It is written as 64 hexadecimal digits, so it is safe as a file name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Sha256([u8; 32]);

/// The hash and size that a file must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileRef {
    pub sha256: Sha256,
    pub size: u64,
}

impl Sha256 {
    pub fn of(bytes: &[u8]) -> Self {
        Self(sha2::Sha256::digest(bytes).into())
    }
}

impl FileRef {
    /// Reads `contents` to the end.
    pub fn of(contents: impl Read) -> io::Result<Self> {
        let mut hasher = sha2::Sha256::new();
        let size = feed(&mut hasher, contents)?;
        Ok(Self { sha256: Sha256(hasher.finalize().into()), size })
    }
}

/// Passes all of `contents` to `hasher`, and returns its length.
pub(crate) fn feed(hasher: &mut impl Digest, mut contents: impl Read) -> io::Result<u64> {
    let mut buffer = vec![0; 64 << 10];
    let mut total = 0;
    loop {
        match contents.read(&mut buffer) {
            Ok(0) => return Ok(total),
            Ok(count) => {
                hasher.update(&buffer[..count]);
                total += count as u64;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

impl fmt::Display for Sha256 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl From<Sha256> for String {
    fn from(hash: Sha256) -> Self {
        hash.to_string()
    }
}

impl TryFrom<String> for Sha256 {
    type Error = &'static str;

    fn try_from(hex: String) -> Result<Self, Self::Error> {
        const EXPECTED: &str = "a SHA-256 hash has 64 hexadecimal digits";
        if hex.len() != 64 {
            return Err(EXPECTED);
        }
        let mut bytes = [0; 32];
        for (position, digit) in hex.chars().enumerate() {
            let byte = &mut bytes[position / 2];
            *byte = *byte << 4 | digit.to_digit(16).ok_or(EXPECTED)? as u8;
        }
        Ok(Self(bytes))
    }
}
