//! Installs several packages together: all of them, or none.

use super::{
    selection::{Request, provided_without, select},
    step::Step,
};
use crate::{
    composition::{Instance, startup_import},
    host::{
        AskConsent, Host, NextStep, install,
        rollback::{ExtraAccess, Rollback},
        user_folder::refuse_in_safe_mode,
    },
    ids::{PluginId, plugin_of},
    indexes::Progress,
    store::files::{delete, folder_of, rename},
};
use std::{io, path::PathBuf};
use tab_compose::{Cardinality, ImportDef};
use tab_core::{Error, Result};
use tab_index::Contracts;
use tempfile::TempDir;

/// Packages that have been downloaded and checked. Dropping the plan leaves nothing behind.
pub struct InstallPlan {
    /// Dependencies come first. It is empty if everything is installed already.
    pub steps: Vec<Step>,
    app_consent: Option<AskConsent>,
    _downloads: TempDir,
}

impl InstallPlan {
    /// Downloads the requested plugins and their dependencies. It does not refresh the indexes.
    pub fn prepare(host: &Host, requests: &[Request], progress: &Progress) -> Result<Self> {
        refuse_in_safe_mode(&host.options)?;
        host.rescan_and_probe();
        let view = host.indexes.view()?;
        let selection = select(&view, &host.plugin_table(), host.container(), requests)?;
        let downloads = host.starter.temp_folders.folder()?;
        let mut steps = Vec::new();
        for choice in selection.choices {
            let own = selection.missing.iter().filter(|(id, _)| *id == choice.listing.plugin.id);
            let missing = Vec::from_iter(own.map(|(_, need)| need));
            let mut step =
                Step::prepare(host, &view, choice, &missing, downloads.path(), progress)?;
            if requests.iter().any(|request| request.confine && request.id == *step.id) {
                if !tab_sandbox::IS_SUPPORTED {
                    return Err(Error::new("this system cannot confine a plugin"));
                }
                step.set_confined(host, true);
            }
            steps.push(step);
        }
        let app_consent = host.options.consent.clone();
        let mut plan = Self { steps, app_consent, _downloads: downloads };
        plan.warn_of_lost_exports(host);
        Ok(plan)
    }

    /// Warns of each installed plugin that requires an export which an update drops, and which
    /// nothing else provides. Returns whether there is a new warning.
    fn warn_of_lost_exports(&mut self, host: &Host) -> bool {
        let replaced = Vec::from_iter(self.steps.iter().map(|step| &*step.id));
        let mut provided = provided_without(host.container(), &replaced);
        provided
            .exports
            .extend(self.steps.iter().filter_map(Step::contracts).flat_map(|it| it.exports));
        let table = host.plugin_table();
        let mut unfilled = Vec::new();
        for (id, plugin) in table.plugins.iter().filter(|(id, _)| !replaced.contains(&&***id)) {
            let needs = Contracts::of(plugin.manifest()).imports.into_iter();
            unfilled.extend(needs.filter(|need| !provided.fills(need)).map(|need| (id, need)));
        }
        let mut has_new_warning = false;
        for step in self.steps.iter_mut().filter(|step| step.contracts().is_some()) {
            let Some(old) = table.plugins.get(&step.id) else { continue };
            let old = Contracts::of(old.manifest());
            for (id, need) in unfilled.iter().filter(|(_, need)| old.fills(need)) {
                let warning = format!("It no longer provides {need}, so {id} would stop working.");
                has_new_warning |= step.warn(host, &warning);
            }
        }
        has_new_warning
    }

    /// Whether the caller must ask the user. An app's own consent function is asked by
    /// [`Self::identify`] instead.
    pub fn needs_consent(&self) -> bool {
        self.app_consent.is_none() && self.steps.iter().any(Step::needs_consent)
    }

    /// Loads the packages that could not be loaded without permissions, and checks them against
    /// their entries. Call this only after the user has agreed, or if no consent is needed.
    pub fn identify(&mut self, host: &Host) -> Result<NextStep> {
        self.ask_app()?;
        let mut next = NextStep::Install;
        for step in &mut self.steps {
            if step.identify(host)? == NextStep::AskAgain {
                next = NextStep::AskAgain;
            }
        }
        if self.warn_of_lost_exports(host) {
            next = NextStep::AskAgain;
        }
        if next == NextStep::AskAgain && self.app_consent.is_some() {
            return self.ask_app().map(|()| NextStep::Install);
        }
        Ok(next)
    }

    fn ask_app(&self) -> Result<()> {
        let Some(ask) = &self.app_consent else { return Ok(()) };
        match self.steps.iter().find(|step| !ask(&step.consent_request())) {
            Some(step) => Err(Error::new(format!("there was no consent to install {}", step.id))),
            None => Ok(()),
        }
    }

    /// Installs every step, and starts each updated plugin that is enabled. If anything fails, every
    /// step is undone. Call [`Self::identify`] first. Returns sentences that say what happened.
    pub fn apply(&self, host: &Host) -> Result<Vec<String>> {
        let mut applied = Vec::new();
        let error = match self.install_all(host, &mut applied) {
            Ok(lines) => return Ok(lines),
            Err(error) => error,
        };
        let mut lines = vec![error.to_string()];
        for (step, rollback_point) in applied.into_iter().rev() {
            match undo(host, step, rollback_point) {
                Ok(line) => lines.push(line),
                Err(error) => lines.push(format!("{} could not be undone: {error}", step.id)),
            }
        }
        Err(Error::new(lines.join("\n")))
    }

    fn install_all<'a>(
        &'a self,
        host: &Host,
        applied: &mut Vec<(&'a Step, RollbackPoint)>,
    ) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for step in &self.steps {
            step.bind(host)?;
            let rollback_point = RollbackPoint::set_aside(host, &step.id)?;
            match install::install(host, &step.candidate) {
                Ok(installed) => lines.extend(installed.lines()),
                Err(error) => {
                    rollback_point.restore()?;
                    return Err(error);
                }
            }
            applied.push((step, rollback_point));
        }
        for Step { id, release, .. } in self.steps.iter().filter(|step| step.is_update) {
            if host.plugin_table().settings.disabled.contains(&**id) {
                lines.push(format!(
                    "It was not checked that {id} starts. If it fails once it is enabled, run \
                     `{app} plugins rollback {id}`.",
                    app = host.app().name
                ));
                continue;
            }
            create_parts(host, id).map_err(|error| {
                Error::new(format!("{id} {} failed to start: {error}", release.version))
            })?;
        }
        Ok(lines)
    }
}

fn undo(host: &Host, step: &Step, rollback_point: RollbackPoint) -> Result<String> {
    let line = if step.is_update {
        // The user had agreed to the old build's access a moment ago.
        Rollback::prepare(host, &step.id)?.apply(host, ExtraAccess::Allow)?.join(" ")
    } else {
        install::remove(host, &step.id, install::PluginData::Keep)?;
        format!("{} was not installed.", step.id)
    };
    rollback_point.restore()?;
    Ok(line)
}

/// Creates each usable part of the plugin once, apart from its background work.
fn create_parts(host: &Host, id: &PluginId) -> Result<()> {
    if host.plugin(id).is_none() {
        return Err(Error::new("it does not load"));
    }
    let background_work = startup_import().contract;
    let graph = host.container().graph();
    for part in graph.parts().filter(|part| part.is_usable()).map(|part| part.definition()) {
        if plugin_of(part.id()) == &**id
            && let Some(export) = part.exports().iter().find(|it| it.contract != background_work)
        {
            let mut import = ImportDef::new(export.contract.clone()).cardinality(Cardinality::Many);
            import.name.clone_from(&export.name);
            Instance::for_import(host.container(), &import, part.id())?;
        }
    }
    Ok(())
}

/// The build that `plugins rollback` would have restored before an update. It is put back if the
/// update is undone, and deleted when this is dropped.
struct RollbackPoint {
    place: PathBuf,
    saved: Option<TempDir>,
}

impl RollbackPoint {
    fn set_aside(host: &Host, id: &PluginId) -> io::Result<Self> {
        let place = host.paths().previous(id);
        if !place.exists() {
            return Ok(Self { place, saved: None });
        }
        let saved = tempfile::Builder::new().prefix(".").tempdir_in(folder_of(&place))?;
        rename(&place, &saved.path().join("build"))?;
        Ok(Self { place, saved: Some(saved) })
    }

    fn restore(self) -> io::Result<()> {
        delete(&self.place)?;
        self.saved.map_or(Ok(()), |saved| rename(&saved.path().join("build"), &self.place))
    }
}
