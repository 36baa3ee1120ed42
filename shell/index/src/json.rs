//! Parses the index's versioned JSON files.

use crate::error::{Error, Result};
use serde::{Deserialize, de::DeserializeOwned};

/// The newest format that this crate reads, and the one that it writes.
pub const FORMAT: u64 = 1;

#[derive(Deserialize)]
struct FormatOnly {
    format: u64,
}

/// The format is read first, because a newer file may not fit `T` at all.
pub fn parse<T: DeserializeOwned>(file: &str, bytes: &[u8]) -> Result<T> {
    let malformed = |error| Error::malformed(file, error);
    let FormatOnly { format } = serde_json::from_slice(bytes).map_err(malformed)?;
    if format > FORMAT {
        return Err(Error::NewerFormat { file: file.into(), format });
    }
    serde_json::from_slice(bytes).map_err(malformed)
}
