//! Decides which versions to install, from which indexes. It does no I/O.

use crate::{
    composition::PluginTable,
    ids::plugin_of,
    indexes::{IndexView, InstalledPlugin},
    text::{clipped, plain},
};
use std::str::FromStr;
use tab_compose::Container;
use tab_core::{Error, Result};
use tab_index::{Contracts, Listing, Need, Provision, Release, Sha256, Version, resolve};
use tab_protocol::manifest::check_id;

/// A plugin that the user wants. As text it is `ID` or `ID@VERSION`.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub id: String,
    /// `None` means the best version.
    pub version: Option<Version>,
    /// The id of the index. `None` means the one that the plugin came from, or the only one with it.
    pub index: Option<Sha256>,
    /// Whether to install it in a sandbox, whatever it declares.
    pub confine: bool,
}

impl Request {
    pub fn of(listing: Listing, release: &Release) -> Self {
        let version = Some(release.version.clone());
        Self {
            id: listing.plugin.id.clone(),
            version,
            index: Some(listing.index.id),
            confine: false,
        }
    }
}

impl FromStr for Request {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (id, version) = match text.split_once('@') {
            Some((id, version)) => (id, Some(version.parse()?)),
            None => (text, None),
        };
        check_id(id)?;
        Ok(Self { id: id.into(), version, index: None, confine: false })
    }
}

/// One version to install.
pub(super) struct Choice<'a> {
    pub listing: Listing<'a>,
    pub release: &'a Release,
    /// The import that it fills, if it is a dependency.
    pub fills: Option<Need>,
}

/// What a set of requests means.
pub(super) struct Selection<'a> {
    /// Dependencies come first. Versions that are installed already are left out.
    pub choices: Vec<Choice<'a>>,
    /// The imports that will stay unfilled, each with the id of its plugin.
    pub missing: Vec<(&'a str, Need)>,
}

pub(super) fn select<'a>(
    view: &'a IndexView,
    table: &PluginTable,
    container: &Container,
    requests: &[Request],
) -> Result<Selection<'a>> {
    let mut wanted = Vec::<(Listing, &Release)>::new();
    for request in requests {
        let listing = find_listing(view, table, request)?;
        if let Some(release) = find_release(view, table, listing, request)?
            && wanted.iter().all(|(other, _)| other.plugin.id != request.id)
        {
            wanted.push((listing, release));
        }
    }
    let replaced = Vec::from_iter(wanted.iter().map(|(listing, _)| &*listing.plugin.id));
    let provided = provided_without(container, &replaced);
    let is_filled = |need: &Need| provided.fills(need);
    let resolution = resolve(&view.catalog, &wanted, is_filled, |it| view.can_add(table, it));
    let mut choices = Vec::new();
    for (listing, need) in resolution.dependencies.into_iter().rev() {
        choices.push(Choice { listing, release: listing.plugin.shown(), fills: Some(need) });
    }
    for (listing, release) in wanted {
        choices.push(Choice { listing, release, fills: None });
    }
    Ok(Selection { choices, missing: resolution.missing })
}

/// The exports of the app and of its plugins, disabled or not, apart from those to be replaced.
pub(super) fn provided_without(container: &Container, replaced: &[&str]) -> Contracts {
    let mut provided = Contracts::default();
    for part in container.graph().parts() {
        let part = part.definition();
        if !replaced.contains(&plugin_of(part.id())) {
            provided.exports.extend(part.exports().iter().map(Provision::of));
        }
    }
    provided
}

fn find_listing<'a>(
    view: &'a IndexView,
    table: &PluginTable,
    Request { id, index, .. }: &Request,
) -> Result<Listing<'a>> {
    let mut listings = Vec::from_iter(view.catalog.with_id(id));
    listings.retain(|listing| index.is_none_or(|index| index == listing.index.id));
    let Some(first) = listings.first().copied() else {
        return Err(Error::new(if view.sources.is_empty() {
            format!(
                "{id} is refused: there is no such file, and no index to look in; add one with `plugins source add`"
            )
        } else {
            format!(
                "{id} is refused: there is no such file, and no index has that plugin; try `plugins search`"
            )
        }));
    };
    let name_of = |listing: &Listing| plain(&clipped(&listing.index.name, 80));
    listings.retain(|listing| view.check_claim(table, *listing).is_ok());
    match listings[..] {
        [only] => Ok(only),
        [] => {
            let reason = view.check_claim(table, first).err().unwrap_or_default();
            Err(Error::new(format!("{id} from {} is refused: {reason}", name_of(&first))))
        }
        _ => {
            let names = Vec::from_iter(listings.iter().map(name_of)).join(", ");
            Err(Error::new(format!("several indexes have {id} ({names}); choose with --source")))
        }
    }
}

/// Returns `None` if there is nothing to install.
fn find_release<'a>(
    view: &IndexView,
    table: &PluginTable,
    listing: Listing<'a>,
    Request { id, version, .. }: &Request,
) -> Result<Option<&'a Release>> {
    let release = match version {
        None => {
            let update = view.installed(table, id).and_then(InstalledPlugin::into_update);
            let newer = update.and_then(|update| listing.plugin.release(&update.release.version));
            newer.unwrap_or(listing.plugin.shown())
        }
        Some(version) => listing.plugin.release(version).ok_or_else(|| {
            let known = listing.plugin.versions.iter().map(|release| release.version.as_str());
            let known = Vec::from_iter(known.take(10)).join(", ");
            Error::new(format!("{id} has no version {version}; it has {known}"))
        })?,
    };
    if let Err(reason) = release.build_here() {
        return Err(Error::new(format!("{id} {} cannot be installed: {reason}", release.version)));
    }
    let Some(installed) = view.installed(table, id) else { return Ok(Some(release)) };
    if installed.record.sha256 == release.package.sha256 {
        return Ok(None);
    }
    if version.is_none() && installed.is_pinned() {
        return Err(Error::new(format!("{id} is pinned; unpin it, or name a version")));
    }
    let is_withdrawn = installed.withdrawal_warning().is_some();
    if version.is_none() && !is_withdrawn && installed.into_update().is_none() {
        return Ok(None);
    }
    Ok(Some(release))
}
