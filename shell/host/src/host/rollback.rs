//! Restores the build that the last update replaced. That never widens the plugin's access, unless
//! the user agrees to it.

use super::{
    Consent, Host, InstallCandidate,
    previous_build::{PendingBackup, PreviousBuild, record},
    staged_build::StagedBuild,
    user_folder::{free_path, in_user_folder, refuse_in_safe_mode},
};
use crate::{
    composition::Plugin,
    ids::PluginId,
    permissions::{Access, PermissionOverrides},
    store::{
        file_names::file_name,
        files::{delete, folder_of},
    },
    text::{plain, sentence},
};
use std::{path::Path, sync::Arc};
use tab_core::{Error, Result};

pub fn is_possible(host: &Host, name: &str) -> bool {
    PluginId::new(name).is_ok_and(|id| record(host, &id).path().exists())
}

/// What a rollback does if the saved build asks for more access than the installed one has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExtraAccess {
    /// The user has agreed to it.
    Allow,
    /// The saved build is confined to what the installed one has.
    Withhold,
}

/// A rollback that has been checked, and has changed nothing yet.
pub struct Rollback {
    id: PluginId,
    kept: PreviousBuild,
    candidate: InstallCandidate,
    current: Option<Arc<Plugin>>,
}

impl Rollback {
    pub fn prepare(host: &Host, name: &str) -> Result<Self> {
        refuse_in_safe_mode(&host.options)?;
        let missing = || {
            Error::new(format!(
                "no earlier build of {name} is kept; one is whenever `plugins install` updates it"
            ))
        };
        if !is_possible(host, name) {
            return Err(missing());
        }
        let id = PluginId::new(name).map_err(|_| missing())?;
        let record = record(host, &id);
        let kept = record.read_strictly()?;
        let file = Path::new(&kept.file).file_name().ok_or_else(missing)?;
        let candidate = InstallCandidate::of(host, &folder_of(record.path()).join(file))?;
        Ok(Self { current: host.plugin(&id), id, kept, candidate })
    }

    /// What to ask the user, if the saved build would have more access than the installed one.
    pub fn consent(&self, host: &Host) -> Option<Consent> {
        let access = self.access(host, &self.overrides(host));
        let old = self.current.as_ref().filter(|old| access.is_wider_than(&old.access))?;
        Some(match &self.candidate.build {
            Some(build) => Consent::new(host, build, access, Some((&old.build, &old.access))),
            None => {
                let title = format!("{} {}", self.id, self.kept.version);
                Consent::from_access(&title, access, Some(&old.access))
            }
        })
    }

    /// Swaps the installed build with the saved one, so a second rollback undoes the first. Returns
    /// sentences that say what happened.
    pub fn apply(self, host: &Host, extra_access: ExtraAccess) -> Result<Vec<String>> {
        let id = &self.id;
        let mut lines = vec![format!("Rolled {id} back to {}, with its state.", self.kept.version)];
        let mut overrides = self.overrides(host);
        if extra_access == ExtraAccess::Withhold && self.withhold_extra_access(host, &mut overrides)
        {
            lines.push(format!(
                "That build asks for more access, which it was not given. To allow it, run \
                 `{app} plugins permissions {id} --reset`.",
                app = host.app().name
            ));
        }
        let access = self.access(host, &overrides);

        let installed = in_user_folder(&host.plugin_table(), host.paths(), id);
        let place = installed.first().map_or_else(
            || host.paths().plugins.join(file_name(id)),
            |entry| entry.library.path.clone(),
        );
        let extension = self.candidate.library.path.extension().unwrap_or_default();
        let path = free_path(&host.plugin_table(), id, place.with_extension(extension));
        let staged = StagedBuild::of(&self.candidate, &path)?;
        let backup = installed.first().map(|entry| PendingBackup::of(host, entry));
        let backup = backup.transpose()?.flatten();

        lines.extend(self.heed_withdrawal(host)?);
        // The state goes first, because an open window starts the build as soon as it is in place.
        let states = &host.composition.states;
        let state_before = states.stored(id)?;
        states.restore(id, self.candidate.digest, self.kept.state.clone())?;
        if let Err(error) = staged.commit(host, id, overrides, &access) {
            if let Some(old) = &self.current {
                states.restore(id, old.build.digest, state_before)?;
            }
            return Err(error);
        }
        if let Some(backup) = backup {
            backup.commit()?;
        }
        for other in installed.iter().filter(|entry| entry.library.path != path) {
            delete(&other.library.path)?;
        }
        host.rescan_and_probe();
        Ok(lines)
    }

    /// Warns if the saved build has been withdrawn from its index, and disables it if it is harmful.
    fn heed_withdrawal(&self, host: &Host) -> Result<Vec<String>> {
        let id = &self.id;
        let view = match host.indexes.view() {
            Ok(view) => view,
            Err(error) => return Ok(vec![format!("It may have been withdrawn: {error}")]),
        };
        let release = view.release_of(id, self.candidate.digest);
        let Some(withdrawal) = release.and_then(|release| release.withdrawn.as_ref()) else {
            return Ok(Vec::new());
        };
        let mut lines = vec![plain(&sentence(&format!("that version {withdrawal}")))];
        if withdrawal.harmful {
            let disabled = id.to_string();
            host.settings_file.update_now(move |settings| {
                settings.disabled.insert(disabled.clone());
            })?;
            host.rescan();
            host.indexes.record_disabled(id, self.candidate.digest)?;
            lines.push(format!("{id} was disabled."));
        }
        Ok(lines)
    }

    /// The user's present choices if they confine the plugin, and otherwise those that were saved.
    fn overrides(&self, host: &Host) -> PermissionOverrides {
        let file = self.current.as_ref().and_then(|old| old.library.file());
        let present = host.plugin_table().policy.overrides(Some(&self.id), file);
        let choices = if present.sandboxed { present } else { self.kept.overrides.clone() };
        PermissionOverrides { ceiling: None, ..choices }
    }

    fn access(&self, host: &Host, overrides: &PermissionOverrides) -> Access {
        let policy = &host.plugin_table().policy;
        policy.access_if_approved(self.candidate.declared(), Some(&self.id), overrides)
    }

    /// Restricts `overrides` to the installed build's access. Returns whether that was necessary.
    fn withhold_extra_access(&self, host: &Host, overrides: &mut PermissionOverrides) -> bool {
        let Some(old) = &self.current else { return false };
        let Some(allowed) = old.access.permissions() else { return false };
        if !self.access(host, overrides).is_wider_than(&old.access) {
            return false;
        }
        overrides.sandboxed = true;
        overrides.ceiling = Some(allowed.clone());
        true
    }
}
