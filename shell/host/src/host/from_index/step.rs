//! One package of an installation: downloaded, verified, and described for the user.

use super::selection::Choice;
use crate::{
    catalog::Origin,
    host::{
        Consent, ConsentRequest, Host, InstallCandidate, NextStep, consent::replacement_warning,
    },
    ids::PluginId,
    indexes::{Binding, IndexView, InstalledBuild, InstalledPlugin, Progress},
    permissions::Permissions,
    text::{clipped, plain, size},
};
use serde::Deserialize as _;
use std::{fs::File, path::Path};
use tab_core::{Error, Result};
use tab_index::{Contracts, Fingerprint, Need, Release, Sha256, Version};

/// How many installed builds of one plugin are remembered.
const MAX_BUILDS: usize = 16;

/// A package that matches its entry in the index. Its texts are safe to print.
pub struct Step {
    pub consent: Consent,
    /// Sentences about where it comes from, who signed it, and why it is needed.
    pub facts: Vec<String>,
    /// Whether it replaces another version of itself.
    pub is_update: bool,
    pub(super) id: PluginId,
    pub(super) release: Release,
    pub(super) candidate: InstallCandidate,
    index: Sha256,
    /// Reasons to ask, even about an update that adds no permissions.
    warnings: Vec<String>,
}

impl Step {
    /// Downloads the package into `folder`. Its code runs only in a sandbox with no permissions.
    pub(super) fn prepare(
        host: &Host,
        view: &IndexView,
        Choice { listing, release, fills }: Choice,
        missing: &[&Need],
        folder: &Path,
        progress: &Progress,
    ) -> Result<Self> {
        let id = PluginId::new(&listing.plugin.id).map_err(Error::new)?;
        let name = format!("{id} {}", release.version);
        let source = view.source(listing.index.id).expect("a catalog has only its view's indexes");
        let path = folder.join(format!("{id}-{}.tabshell", release.version));
        progress.begin(format!("Downloading {name}"), Some(release.package.size));
        let mut file = File::create_new(&path)?;
        tab_index::fetch_package(&host.indexes.fetcher(&source.link, progress), release, &mut file)
            .map_err(|error| Error::new(format!("{name}: {error}")))?;
        drop(file);
        progress.begin(format!("Checking {name}"), None);
        let candidate = InstallCandidate::of(host, &path)
            .map_err(|error| error.to_string().replace(&*path.to_string_lossy(), &name))
            .map_err(Error::new)?;

        let installed = view.installed(&host.plugin_table(), &id);
        let mut warnings = Vec::from_iter(source.expiry_warning());
        warnings.extend(installed.iter().flat_map(|old| changes_since(old, release)));
        for need in missing {
            warnings.push(format!("It needs {need}, which no plugin in your indexes provides."));
        }
        let mut facts = Vec::from_iter(fills.map(|need| format!("It is needed for {need}.")));
        let index_name = clipped(&source.name, 80);
        let size = size(release.package.size);
        facts.push(format!("{size}, from {index_name} ({}).", source.link.location));
        facts.push(match release.author_key {
            Some(key) => format!("Signed by its author's key {key}."),
            None => "Signed by the index, but not by its author.".into(),
        });
        let printable =
            |lines: Vec<String>| lines.iter().map(|it| plain(&clipped(it, 400))).collect();
        let mut step = Self {
            consent: candidate.consent(host),
            facts: printable(facts),
            is_update: installed.is_some(),
            id,
            release: release.clone(),
            candidate,
            index: listing.index.id,
            warnings: printable(warnings),
        };
        step.check_against_entry()?;
        step.describe(host);
        Ok(step)
    }

    /// A new plugin always needs a yes. An update does if it gets more, or has a warning.
    pub fn needs_consent(&self) -> bool {
        let mut items = self.consent.permissions.iter().chain(&self.consent.shared_data);
        // What is new is judged against the running build, which `--plugins` may have supplied.
        let current = self.candidate.current.as_ref();
        let is_shadowed = current.is_some_and(|plugin| plugin.library.origin != Origin::User);
        !self.is_update || is_shadowed || !self.warnings.is_empty() || items.any(|item| item.is_new)
    }

    /// See [`InstallCandidate::can_confine`].
    pub fn can_confine(&self) -> bool {
        self.candidate.can_confine()
    }

    pub fn set_confined(&mut self, host: &Host, is_confined: bool) {
        self.candidate.set_confined(host, is_confined);
        self.describe(host);
    }

    /// The whole description, for a terminal.
    pub fn lines(&self) -> Vec<String> {
        [self.consent.lines(), self.facts.clone()].concat()
    }

    /// `None` if neither the entry nor the package has said what they are yet.
    pub(super) fn contracts(&self) -> Option<Contracts> {
        let loaded = self.candidate.build.as_ref().map(|build| Contracts::of(&build.manifest));
        loaded.or_else(|| self.release.contracts.clone())
    }

    /// Adds a reason to ask. Returns whether it is a new one.
    pub(super) fn warn(&mut self, host: &Host, warning: &str) -> bool {
        let warning = plain(&clipped(warning, 400));
        let is_new = !self.warnings.contains(&warning);
        if is_new {
            self.warnings.push(warning);
            self.describe(host);
        }
        is_new
    }

    pub(super) fn consent_request(&self) -> ConsentRequest {
        ConsentRequest {
            file: self.candidate.library.path.clone(),
            title: self.consent.title(),
            id: Some(self.id.to_string()),
            is_sandboxed: self.consent.access.is_enforced(),
            description: self.lines(),
        }
    }

    /// See [`InstallCandidate::identify`]. The index has said which plugin this is, so the user is
    /// asked again only about what the first question left out.
    pub(super) fn identify(&mut self, host: &Host) -> Result<NextStep> {
        if self.candidate.build.is_some() {
            let next = self.candidate.identify(host)?;
            self.check_against_entry()?;
            self.describe(host);
            return Ok(next);
        }
        let shown = self.candidate.access.clone();
        let _ = self.candidate.identify(host)?;
        self.check_against_entry()?;
        self.describe(host);
        let Consent { access, shared_data, commands, .. } = &self.consent;
        let has_unseen_items =
            shared_data.iter().chain(commands).any(|item| item.is_new || !self.is_update);
        let is_news = access.is_wider_than(&shown) || access.is_enforced() && has_unseen_items;
        Ok(if is_news { NextStep::AskAgain } else { NextStep::Install })
    }

    /// Records where the package came from. The record has no effect until it is installed.
    pub(super) fn bind(&self, host: &Host) -> Result<()> {
        let build = InstalledBuild {
            digest: self.candidate.digest,
            sha256: self.release.package.sha256,
            author_key: self.release.author_key,
            was_disabled: false,
        };
        let current = self.candidate.current.as_ref().map(|plugin| plugin.build.digest);
        host.indexes.change(|stored| {
            let earlier = if self.is_update { stored.installed.remove(&self.id) } else { None };
            let mut binding =
                earlier.unwrap_or(Binding { index: self.index, pinned: false, builds: Vec::new() });
            binding.builds.retain(|other| other.digest != build.digest);
            // The installed build must stay, in case this one fails.
            binding.builds.sort_by_key(|other| Some(other.digest) == current);
            binding.builds.push(build);
            binding.builds.drain(..binding.builds.len().saturating_sub(MAX_BUILDS));
            stored.installed.insert(self.id.clone(), binding);
        })
    }

    fn describe(&mut self, host: &Host) {
        self.consent = self.candidate.consent(host);
        if self.candidate.build.is_none() {
            // It has not been loaded yet, but its entry says which plugin it must be.
            let current = host.plugin(&self.id);
            let before = current.as_ref().map(|plugin| &plugin.access);
            self.consent = Consent::from_access(&self.id, self.candidate.access.clone(), before);
        }
        self.consent.version = self.release.version.to_string();
        if self.is_update
            && let Some(old) = &self.candidate.current
        {
            // Replacing the plugin is what an update is for.
            let obvious = replacement_warning(&old.build, old.library.origin.label());
            self.consent.warnings.retain(|warning| *warning != obvious);
        }
        self.consent.warnings.splice(..0, self.warnings.iter().cloned());
    }

    /// Refuses a package whose permissions, id, version or contracts are not those that the index shows.
    fn check_against_entry(&self) -> Result<()> {
        let Self { id, release, candidate, .. } = self;
        let differs = |what: String| {
            Err(Error::new(format!(
                "{id} {} is refused: its package differs from its entry in the index, as it has {what}",
                release.version
            )))
        };
        let listed = release.build_here().ok().and_then(|build| build.permissions.as_ref());
        let listed = listed.map(Permissions::deserialize).transpose();
        if !listed.is_ok_and(|listed| listed.as_ref() == candidate.declared()) {
            return differs("other permissions".into());
        }
        let Some(build) = &candidate.build else { return Ok(()) };
        if build.id != *id {
            return differs(format!("the id {}", build.id));
        }
        let version = &build.manifest.version;
        // A package with no manifest may state no version, and then has the one in its entry.
        let is_unlisted = release.contracts.is_none();
        if !version.parse::<Version>().map_or(is_unlisted, |it| it == release.version) {
            return differs(format!("the version {:?}", clipped(version, 64)));
        }
        let actual = Contracts::of(&build.manifest);
        match &release.contracts {
            Some(listed) if listed.exports != actual.exports => differs("other exports".into()),
            Some(listed) if listed.imports != actual.imports => differs("other imports".into()),
            _ => Ok(()),
        }
    }
}

/// Warnings about replacing `installed` with `release`.
fn changes_since(installed: &InstalledPlugin, release: &Release) -> Vec<String> {
    let key = |key: Option<Fingerprint>| key.map_or("no key".into(), |key| key.to_string());
    let mut warnings = Vec::new();
    if installed.author_key() != release.author_key {
        warnings.push(format!(
            "Its author's key has changed from {} to {}. It may come from someone else.",
            key(installed.author_key()),
            key(release.author_key)
        ));
    }
    if let Some(version) = installed.version().filter(|version| release.version < *version) {
        warnings.push(format!("It is older than {version}, and may not read that version's data."));
    }
    warnings
}
