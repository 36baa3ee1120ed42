//! Examines a plugin file before the user agrees to install it.
//!
//! The steps are: [`InstallCandidate::of`], the user's answer to its [`Consent`],
//! [`InstallCandidate::identify`], a second answer if that asks for one, and `install`.

use super::{
    Consent, Host,
    consent::replacement_warning,
    user_folder::{has_data, in_user_folder},
};
use crate::{
    catalog::{Build, Library, Origin, ProbeResult, Prober},
    composition::Plugin,
    ids::{Digest, PluginId},
    loader::LibraryInfo,
    permissions::{Access, ManifestScope, PermissionChange, PermissionOverrides, Permissions},
};
use std::{path::Path, sync::Arc};
use tab_core::{Error, Result};
use tab_sandbox::Enforcement;

/// A file that the user may install. Until [`Self::identify`], its code has run only in a sandbox
/// with no permissions, if at all. Dropping the candidate leaves nothing behind.
pub struct InstallCandidate {
    pub library: Library,
    /// `None` if the file could not be loaded in a sandbox with no permissions.
    pub build: Option<Arc<Build>>,
    pub access: Access,
    /// The plugin with the same id, which would be replaced.
    pub current: Option<Arc<Plugin>>,
    pub(super) digest: Digest,
    /// Whether the user chose to install it in a sandbox, whatever it declares.
    pub(super) is_confined: bool,
    info: LibraryInfo,
    prober: Prober,
    _copies: tempfile::TempDir,
}

/// What must happen once a candidate's id is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum NextStep {
    Install,
    /// The first question left out something that matters, so the user must be asked again.
    AskAgain,
}

fn refusal(path: &Path, reason: &str) -> Error {
    Error::new(format!("{} is refused: {reason}", path.display()))
}

impl InstallCandidate {
    pub fn of(host: &Host, path: &Path) -> Result<Self> {
        let library = Library::of_file(std::path::absolute(path)?, Origin::User);
        let library =
            library.ok_or_else(|| refusal(path, "there is no such file; check the path"))?;
        let copies = tempfile::tempdir()?;
        let prober = Prober::new(host.starter.clone(), &[], copies.path().into());
        let contents = prober.read_contents(&library).map_err(|reason| refusal(path, &reason))?;
        let info = prober.inspect(&library, &contents).map_err(|reason| refusal(path, &reason))?;
        let mut candidate = Self {
            library,
            build: None,
            access: Access::no_permissions(),
            current: None,
            digest: contents.digest,
            is_confined: false,
            info,
            prober,
            _copies: copies,
        };
        if Enforcement::here().gaps().is_empty()
            && let Ok((build, loaded)) = candidate.prober.load_until_hello(
                &candidate.library,
                contents,
                candidate.info.clone(),
                Access::no_permissions(),
                None,
            )
        {
            loaded.helper.stop();
            candidate.build = Some(build);
        }
        host.rescan_and_probe();
        candidate.update(host);
        Ok(candidate)
    }

    /// Whether it would have full access, and could be installed in a sandbox instead.
    pub fn can_confine(&self) -> bool {
        tab_sandbox::IS_SUPPORTED && (self.is_confined || self.access.permissions().is_none())
    }

    /// Chooses whether the plugin is installed in a sandbox, whatever it declares.
    pub fn set_confined(&mut self, host: &Host, is_confined: bool) {
        self.is_confined = is_confined;
        self.update(host);
    }

    /// Describes what the user would agree to.
    pub fn consent(&self, host: &Host) -> Consent {
        let access = self.access.clone();
        let before = self.current.as_ref().map(|old| (&*old.build, &old.access));
        let mut consent = match &self.build {
            Some(build) => Consent::new(host, build, access, before),
            None => Consent::from_access(&self.library.label(), access, None),
        };
        let warning = match (&self.build, &self.current) {
            (_, Some(old)) => Some(replacement_warning(&old.build, old.library.origin.label())),
            (Some(build), None) if self.gets_leftovers(host) => Some(format!(
                "It takes the place of an earlier plugin with the id {}, and gets its data.",
                build.id
            )),
            (Some(_), None) => None,
            (None, None) => Some(
                "It has not said which plugin it is yet. If it would replace one, you are asked again."
                    .into(),
            ),
        };
        consent.warnings.splice(..0, warning);
        consent
    }

    /// Learns what the plugin says about itself once it has its access. Call this only after the
    /// user has agreed, because it may run the file with the access that was shown.
    pub fn identify(&mut self, host: &Host) -> Result<NextStep> {
        if let Some(shown) = self.build.clone() {
            return self.compare_with_shown(host, &shown);
        }
        let shown = self.access.clone();
        self.build = Some(self.load(self.installed_id(host))?);
        host.rescan_and_probe();
        self.update(host);
        let consent = self.consent(host);
        // A plugin that is not held in a sandbox could get other plugins' data in any case.
        let has_unseen_items = self.access.is_enforced()
            && !(consent.shared_data.is_empty() && consent.commands.is_empty());
        let is_news = self.current.is_some()
            || self.gets_leftovers(host)
            || self.access.is_wider_than(&shown)
            || has_unseen_items;
        Ok(if is_news { NextStep::AskAgain } else { NextStep::Install })
    }

    /// The question showed the manifest from a sandbox with no permissions. A plugin may offer more
    /// when it can read its files.
    fn compare_with_shown(&mut self, host: &Host, shown: &Build) -> Result<NextStep> {
        let installed_id = self.installed_id(host);
        let Some(permissions) = self.access.permissions() else { return Ok(NextStep::Install) };
        if *permissions == Permissions::default() && installed_id.is_none() {
            return Ok(NextStep::Install);
        }
        // If it fails to load now, the installation's caveats say so.
        let Ok(build) = self.load(installed_id) else { return Ok(NextStep::Install) };
        if build.id != shown.id {
            let reason = format!("it called itself {}, and then {}", shown.id, build.id);
            return Err(refusal(&self.library.path, &format!("{reason}; tell its author")));
        }
        let approved = ManifestScope::of(&shown.manifest);
        if ManifestScope::of(&build.manifest).first_addition(&approved).is_none() {
            return Ok(NextStep::Install);
        }
        self.build = Some(build);
        Ok(NextStep::AskAgain)
    }

    /// The plugin's id, if this very file is installed already. Only then may it use a data folder.
    fn installed_id(&self, host: &Host) -> Option<PluginId> {
        host.plugin_table().policy.installed_id(&self.library.path, self.digest).cloned()
    }

    /// Returns the build. Call this only after the user has consented, because it may run the file
    /// with all of the access that it declares.
    pub fn accept(&self) -> Result<Arc<Build>> {
        self.build.clone().map_or_else(|| self.load(None), Ok)
    }

    /// Runs the file with its access, and with the data folder of `plugin`, until its `hello`.
    fn load(&self, plugin: Option<PluginId>) -> Result<Arc<Build>> {
        let library = &self.library;
        let access = self.access.clone();
        let contents =
            self.prober.read_contents(library).map_err(|reason| refusal(&library.path, &reason))?;
        if contents.digest != self.digest {
            return Err(refusal(&library.path, "it changed while it was being checked; try again"));
        }
        match self.prober.load_until_hello(library, contents, self.info.clone(), access, plugin) {
            Ok((build, loaded)) => {
                loaded.helper.stop();
                Ok(build)
            }
            Err(ProbeResult::Refused { reason, .. }) => Err(refusal(&library.path, &reason)),
            Err(_) => unreachable!("a probe fails only with a refusal"),
        }
    }

    pub(super) fn declared(&self) -> Option<&Permissions> {
        self.info.declared.as_ref()
    }

    /// The user's choices that will apply to the plugin once it is installed.
    pub(super) fn overrides(&self, host: &Host) -> PermissionOverrides {
        let id = self.build.as_ref().map(|build| &build.id);
        let file = self.current.as_ref().and_then(|old| old.library.file());
        let mut overrides = host.plugin_table().policy.overrides(id, file);
        overrides.ceiling = None;
        if self.is_confined {
            overrides.apply(PermissionChange::Confine);
        }
        overrides
    }

    /// Whether a plugin with this id was removed or no longer loads, and has left something behind.
    fn gets_leftovers(&self, host: &Host) -> bool {
        self.build.as_ref().is_some_and(|build| {
            has_data(host.paths(), &build.id)
                || !in_user_folder(&host.plugin_table(), host.paths(), &build.id).is_empty()
        })
    }

    /// Works out what the candidate would replace, and the access that it would have.
    fn update(&mut self, host: &Host) {
        let id = self.build.as_ref().map(|build| &build.id);
        self.current = id.and_then(|id| host.plugin(id));
        let policy = &host.plugin_table().policy;
        self.access = match policy.permission_store {
            Some(_) => policy.access_if_approved(self.declared(), id, &self.overrides(host)),
            None => Access::no_permissions(),
        };
    }
}
