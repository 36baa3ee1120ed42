//! The raw input of an import, and the user's overrides of format detection.

use encoding_rs::Encoding;
use std::io::Read as _;
use std::path::Path;

use super::field::ColumnMapping;
use crate::error::{Error, Result};

const MAX_FILE_MB: u64 = 100;

/// The bytes of a file or of pasted text.
pub struct ImportSource {
    /// The input's name in messages.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The user's corrections to the detected encoding and columns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FormatOverrides {
    pub encoding: Option<&'static Encoding>,
    /// A later mapping overrides an earlier one.
    pub columns: Vec<ColumnMapping>,
}

impl ImportSource {
    pub fn read(path: &Path, name: impl ToString) -> Result<Self> {
        let name = name.to_string();
        match read_bytes(path) {
            Ok(bytes) => Ok(Self { name, bytes }),
            Err(reason) => Err(Error::Import { name, reason }),
        }
    }
}

/// Refuses a file that is too large before reading any of it.
fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    const LIMIT: u64 = MAX_FILE_MB * 1_000_000;
    let error = |error| format!("{error}. Check the path and its permissions.");
    let too_large = || format!("it is larger than {MAX_FILE_MB} MB. Split it into smaller files.");
    let metadata = path.metadata().map_err(error)?;
    if metadata.is_dir() {
        return Err("it is a folder. Choose a file in it.".to_owned());
    }
    if metadata.len() > LIMIT {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    // Limit the read too, because a pipe reports no length.
    let file = std::fs::File::open(path).map_err(error)?;
    let length = file.take(LIMIT + 1).read_to_end(&mut bytes);
    if length.map_err(error)? as u64 > LIMIT {
        return Err(too_large());
    }
    Ok(bytes)
}
