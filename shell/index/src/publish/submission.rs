//! A package that is to be published.

use crate::{
    contracts::Contracts,
    error::{Error, Result},
    hash::{FileRef, Sha256},
    index::{Release, SystemBuild},
    signing::{Namespace, signer_of},
};
use jiff::Timestamp;
use std::{collections::BTreeMap, fs::File, path::PathBuf};
use tab_protocol::manifest::Manifest;

/// A package, and what has been read from it.
pub struct Submission {
    pub package: PathBuf,
    /// The contents of its author's `.sig` file.
    pub signature: Option<Vec<u8>>,
    pub manifest: Manifest,
    /// `None` if the package has no manifest, so that `manifest` has only an id and a version.
    pub contracts: Option<Contracts>,
    pub systems: BTreeMap<String, SystemBuild>,
    pub icon: Option<Vec<u8>>,
    pub readme: Option<Vec<u8>>,
    pub changes: String,
}

impl Submission {
    pub(super) fn open(&self) -> Result<File> {
        File::open(&self.package).map_err(Error::io("read", &self.package))
    }

    /// Makes the package's entry, and checks its author's signature.
    pub(super) fn to_release(&self, published: Timestamp) -> Result<Release> {
        self.manifest.check().map_err(Error::Invalid)?;
        let mut author_key = None;
        if let Some(signature) = &self.signature {
            let file = self.package.display().to_string();
            let signer = signer_of(&file, Namespace::Package, self.open()?, signature)?;
            author_key = Some(signer.fingerprint());
        }
        let describe =
            |bytes: &Vec<u8>| FileRef { sha256: Sha256::of(bytes), size: bytes.len() as u64 };
        Ok(Release {
            version: self.manifest.version.parse().map_err(Error::Invalid)?,
            package: FileRef::of(self.open()?).map_err(Error::io("read", &self.package))?,
            published,
            systems: self.systems.clone(),
            contracts: self.contracts.clone(),
            author_key,
            changes: self.changes.clone(),
            icon: self.icon.as_ref().map(describe),
            readme: self.readme.as_ref().map(describe),
            withdrawn: None,
        })
    }
}
