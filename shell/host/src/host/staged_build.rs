//! Puts a checked build into the user's plugin folder, together with the record of its access.

use super::{Host, InstallCandidate};
use crate::{
    catalog::Entry,
    ids::{Digest, PluginId},
    permissions::{Access, Approval, Approvals, ManifestScope, PermissionOverrides},
    store::files::{Durability, folder_of, rename, write_atomically},
};
use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};
use tab_core::{Error, Result};
use tempfile::TempDir;

/// A copy of a candidate in a hidden folder beside its final place, where no scan finds it.
pub(super) struct StagedBuild {
    folder: TempDir,
    destination: PathBuf,
    digest: Digest,
    scope: Option<ManifestScope>,
}

impl StagedBuild {
    pub fn of(candidate: &InstallCandidate, destination: &Path) -> Result<Self> {
        let source = &candidate.library.path;
        let stage = || {
            fs::create_dir_all(folder_of(destination))?;
            let folder = tempfile::Builder::new().prefix(".").tempdir_in(folder_of(destination))?;
            let staged = Self {
                folder,
                destination: destination.into(),
                digest: candidate.digest,
                scope: None,
            };
            write_atomically(&staged.path(), Durability::Kept, |copy| {
                io::copy(&mut File::open(source)?, copy).map(drop)
            })?;
            if Digest::of(File::open(staged.path())?)? != staged.digest {
                return Err(io::Error::other("it changed while it was being checked; try again"));
            }
            Ok(staged)
        };
        stage().map_err(|error| {
            let source = source.display();
            Error::new(format!("cannot copy {source} to {}: {error}", destination.display()))
        })
    }

    /// Holds the build to the scope that the user has just seen, in place of any earlier one.
    pub fn with_scope(self, scope: ManifestScope) -> Self {
        Self { scope: Some(scope), ..self }
    }

    /// Records the access that the user agreed to, and only then moves the build into place, so
    /// that it never runs with any other. After an error, the plugin's permissions are unchanged.
    pub fn commit(
        self,
        host: &Host,
        id: &PluginId,
        overrides: PermissionOverrides,
        access: &Access,
    ) -> Result<()> {
        let file = self.destination.to_string_lossy().into_owned();
        let before = host.permissions_file.file().read_strictly()?.0.remove(id);
        let plugin_table = host.plugin_table();
        let builds = plugin_table.entries.iter().filter_map(Entry::build);
        let in_use = builds.map(|build| build.digest).collect();
        host.json_file::<Approvals>(host.paths().approvals()).update(|approvals| {
            let approved = approvals.set(id, self.digest, Approval::of(access));
            if self.scope.is_some() {
                approved.scope.clone_from(&self.scope);
            }
            approvals.prune(&in_use);
        })?;
        let record = PermissionOverrides { file, installed: Some(self.digest), ..overrides };
        set_record(host, id, Some(record))?;
        if let Err(error) = rename(&self.path(), &self.destination) {
            set_record(host, id, before)?;
            return Err(Error::new(format!(
                "cannot write {}: {error}",
                self.destination.display()
            )));
        }
        Ok(())
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("build")
    }
}

fn set_record(host: &Host, id: &PluginId, record: Option<PermissionOverrides>) -> Result<()> {
    let id = id.clone();
    Ok(host.permissions_file.update_now(move |store| {
        store.0.remove(&id);
        let Some(record) = &record else { return };
        // What was granted to another plugin that once had this file name must not pass to this one.
        for other in store.0.values_mut().filter(|other| other.file == record.file) {
            other.file.clear();
        }
        store.0.insert(id.clone(), record.clone());
    })?)
}
