//! What is known from the indexes at one moment, and how it relates to the installed plugins.

use super::stored::{Binding, InstalledBuild, UpdatePolicy};
use crate::{
    catalog::{Build, Entry, Origin},
    composition::PluginTable,
    ids::{Digest, PluginId},
    text::counted,
};
use jiff::Timestamp;
use std::{collections::BTreeMap, sync::Arc};
use tab_core::{Error, Result};
use tab_index::{
    Catalog, Fingerprint, Index, Link, Listing, Need, Release, Sha256, Trust, Version,
};

/// An index that the user or the app has added.
#[derive(Clone)]
pub struct Source {
    pub link: Link,
    pub name: String,
    pub is_built_in: bool,
    /// `None` if it has never been fetched.
    pub trust: Option<Trust>,
    pub checked: Option<Timestamp>,
    /// `None` if there is no copy in the cache.
    pub index: Option<Arc<Index>>,
}

/// The sources and their plugins. It never changes; a change publishes a new view.
#[derive(Default)]
pub struct IndexView {
    pub sources: Vec<Source>,
    pub catalog: Arc<Catalog>,
    pub update_policy: UpdatePolicy,
    pub(crate) bindings: BTreeMap<PluginId, Binding>,
}

/// A plugin in the user's folder that came from an index.
pub struct InstalledPlugin<'a> {
    pub build: Arc<Build>,
    /// `None` if its index has been removed, or no longer lists it.
    pub listing: Option<Listing<'a>>,
    pub(crate) binding: &'a Binding,
    pub(crate) record: &'a InstalledBuild,
}

/// A newer version of an installed plugin.
pub struct Update<'a> {
    pub installed: InstalledPlugin<'a>,
    pub listing: Listing<'a>,
    pub release: &'a Release,
}

impl Source {
    pub fn id(&self) -> Option<Sha256> {
        self.trust.as_ref().map(|trust| trust.id)
    }

    /// Its state, on one line.
    pub fn summary(&self) -> String {
        let mut facts = Vec::new();
        if self.is_built_in {
            facts.push("comes with the app".into());
        }
        match (&self.index, self.checked) {
            (Some(index), Some(checked)) => {
                let verb = if index.is_expired() { "expired" } else { "expires" };
                facts.push(counted(index.plugins.len(), "plugin"));
                facts.push(format!("checked {}", checked.strftime("%F")));
                facts.push(format!("{verb} {}", index.expires.strftime("%F")));
            }
            _ => facts.push("not fetched yet".into()),
        }
        facts.join(", ")
    }

    /// A sentence that warns of an expired index.
    pub fn expiry_warning(&self) -> Option<String> {
        let index = self.index.as_ref().filter(|index| index.is_expired())?;
        Some(format!(
            "The index {} expired on {}. Its server may be hiding newer versions and warnings.",
            self.name,
            index.expires.strftime("%F")
        ))
    }
}

impl<'a> InstalledPlugin<'a> {
    pub fn is_pinned(&self) -> bool {
        self.binding.pinned
    }

    pub fn author_key(&self) -> Option<Fingerprint> {
        self.record.author_key
    }

    /// The index's entry for the installed package.
    pub fn release(&self) -> Option<&'a Release> {
        let versions = &self.listing?.plugin.versions;
        versions.iter().find(|release| release.package.sha256 == self.record.sha256)
    }

    /// A sentence that warns of a withdrawn version.
    pub fn withdrawal_warning(&self) -> Option<String> {
        let release = self.release()?;
        let withdrawal = release.withdrawn.as_ref()?.to_string();
        let stop = if withdrawal.ends_with(['.', '!', '?']) { "" } else { "." };
        Some(format!("{} {} {withdrawal}{stop}", self.build.id, release.version))
    }

    /// A plugin that states no version has the one that it was published as.
    pub fn version(&self) -> Option<Version> {
        let stated = self.build.manifest.version.parse().ok();
        stated.or_else(|| Some(self.release()?.version.clone()))
    }

    pub fn into_update(self) -> Option<Update<'a>> {
        let listing = self.listing?;
        let release = listing.plugin.update_from(&self.version()?)?;
        Some(Update { installed: self, listing, release })
    }
}

impl Update<'_> {
    /// Whether this version was installed before, and then replaced or rolled back.
    pub fn was_tried(&self) -> bool {
        let builds = &self.installed.binding.builds;
        builds.iter().any(|build| build.sha256 == self.release.package.sha256)
    }
}

impl IndexView {
    pub fn source(&self, id: Sha256) -> Option<&Source> {
        self.sources.iter().find(|source| source.id() == Some(id))
    }

    /// Finds a source by its name, its address or its link.
    pub fn find_source(&self, text: &str) -> Result<&Source> {
        let location = text.parse::<Link>().map(|link| link.location).or_else(|_| text.parse());
        let is_at =
            |source: &&Source| location.as_ref().is_ok_and(|it| *it == source.link.location);
        if let Some(source) = self.sources.iter().find(is_at) {
            return Ok(source);
        }
        match Vec::from_iter(self.sources.iter().filter(|source| source.name == text))[..] {
            [source] => Ok(source),
            [] => Err(Error::new(format!(
                "there is no source {text:?}; `plugins source list` shows them"
            ))),
            _ => Err(Error::new(format!("several sources are named {text:?}; give an address"))),
        }
    }

    /// `None` unless the plugin is installed, and came from an index.
    pub fn installed(&self, table: &PluginTable, id: &str) -> Option<InstalledPlugin<'_>> {
        let binding = self.bindings.get(id)?;
        let own_files = table.entries.iter().filter(|entry| entry.library.origin == Origin::User);
        let build = own_files.filter_map(|entry| entry.build()).find(|build| *build.id == *id)?;
        let record = binding.builds.iter().find(|record| record.digest == build.digest)?;
        let listing = self.catalog.with_id(id).find(|listing| listing.index.id == binding.index);
        Some(InstalledPlugin { build: build.clone(), listing, binding, record })
    }

    /// Like [`Self::installed`], but only if the plugin came from this listing's index.
    pub fn installed_from(
        &self,
        table: &PluginTable,
        listing: Listing,
    ) -> Option<InstalledPlugin<'_>> {
        self.installed(table, &listing.plugin.id).filter(|it| it.binding.index == listing.index.id)
    }

    /// The index's entry for a build that is or was installed.
    pub(crate) fn release_of(&self, id: &str, digest: Digest) -> Option<&Release> {
        let binding = self.bindings.get(id)?;
        let record = binding.builds.iter().find(|record| record.digest == digest)?;
        let listing = self.catalog.with_id(id).find(|listing| listing.index.id == binding.index)?;
        listing.plugin.versions.iter().find(|release| release.package.sha256 == record.sha256)
    }

    pub fn require_installed(&self, table: &PluginTable, id: &str) -> Result<()> {
        table.entry(id)?;
        if self.installed(table, id).is_none() {
            return Err(Error::new(format!(
                "{id} did not come from an index, so it gets no updates"
            )));
        }
        Ok(())
    }

    pub fn all_installed(&self, table: &PluginTable) -> Vec<InstalledPlugin<'_>> {
        self.bindings.keys().filter_map(|id| self.installed(table, id)).collect()
    }

    /// Includes the updates of pinned plugins.
    pub fn updates(&self, table: &PluginTable) -> Vec<Update<'_>> {
        self.all_installed(table).into_iter().filter_map(InstalledPlugin::into_update).collect()
    }

    /// The error says why the version cannot be installed here, as a clause about "it".
    pub fn check_installable(
        &self,
        table: &PluginTable,
        listing: Listing,
        release: &Release,
    ) -> Result<(), String> {
        release.build_here().map_err(|reason| reason.to_string())?;
        self.check_claim(table, listing)
    }

    /// Checks that no plugin from elsewhere has the listing's id, since a plugin with that id would
    /// get its data. The error is a clause about "it".
    pub(crate) fn check_claim(&self, table: &PluginTable, listing: Listing) -> Result<(), String> {
        let is_apps_own = self.source(listing.index.id).is_some_and(|source| source.is_built_in);
        for entry in &table.entries {
            let Some((id, digest)) = identity_of(table, entry) else { continue };
            if !id.eq_ignore_ascii_case(&listing.plugin.id) {
                continue;
            }
            let is_same_id = id == listing.plugin.id;
            let binding = self
                .bindings
                .get(id)
                .filter(|binding| binding.builds.iter().any(|build| Some(build.digest) == digest));
            let origin = match (entry.library.origin, binding) {
                (Origin::CommandLine, _) => continue,
                (Origin::Bundled | Origin::BuiltIn, _) if is_apps_own && is_same_id => continue,
                (Origin::Bundled | Origin::BuiltIn, _) => {
                    return Err(format!("it claims the id of the bundled plugin {id}"));
                }
                (_, Some(it)) if it.index == listing.index.id && is_same_id => continue,
                (_, Some(_)) => "another index",
                (_, None) => "a file",
            };
            return Err(format!(
                "it claims the id of {id}, which was installed from {origin}; to switch, remove that first"
            ));
        }
        Ok(())
    }

    /// The plugins that could be installed to fill `need`.
    pub fn offers(&self, table: &PluginTable, need: &Need) -> Vec<Listing<'_>> {
        let mut providers = self.catalog.providers(need);
        providers.retain(|listing| self.can_add(table, *listing));
        providers
    }

    /// Whether the listing's best version may be installed without the user naming it.
    pub(crate) fn can_add(&self, table: &PluginTable, listing: Listing) -> bool {
        let best = &listing.plugin.shown().version;
        let is_newer = |it: InstalledPlugin| {
            !it.is_pinned() && it.into_update().is_some_and(|it| it.release.version == *best)
        };
        self.check_claim(table, listing).is_ok()
            && self.installed(table, &listing.plugin.id).is_none_or(is_newer)
    }
}

/// A library's id and digest. One that does not load has those that were recorded when it was
/// installed, or else the name of its file.
fn identity_of<'a>(table: &'a PluginTable, entry: &'a Entry) -> Option<(&'a str, Option<Digest>)> {
    if let Some(build) = entry.build() {
        return Some((&build.id, Some(build.digest)));
    }
    let path = &entry.library.path;
    match table.policy.permission_store.as_ref().and_then(|store| store.of_file(path)) {
        Some((id, record)) => Some((id, record.installed)),
        None => Some((path.file_stem()?.to_str()?, None)),
    }
}
