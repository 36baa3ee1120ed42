//! The link that a publisher gives to users: where an index is, and which key to trust.

use crate::{
    error::{Error, Result},
    signing::Fingerprint,
};
use serde::{Deserialize, Serialize};
use std::{fmt, path::PathBuf, str::FromStr};
use url::Url;

/// Where an index's files are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// An HTTP or HTTPS address that ends in `/`.
    Web(Url),
    /// An absolute path.
    Folder(PathBuf),
}

/// `LOCATION#SHA256:FINGERPRINT`. The fingerprint is that of a key that has signed a key set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Link {
    pub location: Location,
    pub fingerprint: Fingerprint,
}

impl FromStr for Location {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let invalid = || {
            Error::Invalid(format!("{text:?} is not an HTTP or HTTPS address, or a folder's path"))
        };
        if !text.contains("://") {
            let path = std::path::absolute(text).map_err(|_| invalid())?;
            return Ok(Self::Folder(path.components().collect()));
        }
        let mut url = Url::parse(text).map_err(|_| invalid())?;
        match url.scheme() {
            "file" => url.to_file_path().map(Self::Folder).map_err(|()| invalid()),
            "http" | "https" => {
                if !url.path().ends_with('/') {
                    url.set_path(&format!("{}/", url.path()));
                }
                Ok(Self::Web(url))
            }
            _ => Err(invalid()),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Web(url) => url.fmt(f),
            Self::Folder(path) => path.display().fmt(f),
        }
    }
}

impl FromStr for Link {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((location, fingerprint)) = text.trim().rsplit_once('#') else {
            return Err(Error::Invalid(format!(
                "{text:?} has no fingerprint; ask the index's publisher for its whole link, which \
                 ends in #SHA256:..."
            )));
        };
        Ok(Self { location: location.parse()?, fingerprint: fingerprint.parse()? })
    }
}

impl TryFrom<String> for Link {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Link> for String {
    fn from(link: Link) -> Self {
        link.to_string()
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.location, self.fingerprint)
    }
}
