//! Finds the plugins that fill another plugin's required imports.
//!
//! A contract's major version is part of its identity, so this needs no version solver.

use crate::{
    catalog::{Catalog, Listing},
    contracts::Need,
    index::Release,
};

/// The most plugins that one installation adds as dependencies.
const MAX_DEPENDENCIES: usize = 64;

/// What must be installed for a set of plugins to work.
#[derive(Default)]
pub struct Resolution<'a> {
    /// Each plugin to add, with the import that it was chosen for. Install its best version.
    pub dependencies: Vec<(Listing<'a>, Need)>,
    /// The imports that no available plugin fills, each with the id of the plugin that has it.
    pub missing: Vec<(&'a str, Need)>,
}

/// Chooses a provider for each import of `wanted` that is not `is_filled` already, and then for
/// the providers' own imports. Only plugins that pass `is_allowed` are chosen.
///
/// Among several providers, it prefers one from the importer's index, and then the one with the
/// fewest unfilled imports.
pub fn resolve<'a>(
    catalog: &'a Catalog,
    wanted: &[(Listing<'a>, &'a Release)],
    is_filled: impl Fn(&Need) -> bool,
    is_allowed: impl Fn(Listing<'a>) -> bool,
) -> Resolution<'a> {
    let mut resolution = Resolution::default();
    let mut chosen = wanted.to_vec();
    let mut next = 0;
    while let Some(&(importer, release)) = chosen.get(next) {
        next += 1;
        for need in release.imports() {
            let is_open = |need: &Need| {
                !is_filled(need) && !chosen.iter().any(|(_, other)| other.fills(need))
            };
            if !is_open(need) {
                continue;
            }
            let mut providers = catalog.providers(need);
            providers.retain(|provider| {
                let is_taken = chosen.iter().any(|(it, _)| it.plugin.id == provider.plugin.id);
                !is_taken && is_allowed(*provider)
            });
            let provider = providers.into_iter().min_by_key(|provider| {
                let imports = provider.plugin.shown().imports();
                let open_imports = imports.filter(|need| is_open(need)).count();
                (provider.index.id != importer.index.id, open_imports)
            });
            match provider {
                Some(provider) if resolution.dependencies.len() < MAX_DEPENDENCIES => {
                    chosen.push((provider, provider.plugin.shown()));
                    resolution.dependencies.push((provider, need.clone()));
                }
                _ => resolution.missing.push((&importer.plugin.id, need.clone())),
            }
        }
    }
    resolution
}
