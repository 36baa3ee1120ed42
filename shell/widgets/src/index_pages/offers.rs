//! Offers the plugins that would fill a missing import.

use super::listing_ui::short;
use crate::Intent;
use std::sync::Arc;
use tab_compose::Cause;
use tab_host::{
    host::{Host, from_index::Request},
    snapshot::{Problem, Snapshot},
};
use tab_index::{Listing, Need};

const MAX_OFFERS: usize = 3;

/// Buttons for the plugins that would solve `problem`. It uses the cached indexes only.
pub fn for_problem(
    host: &Arc<Host>,
    snapshot: &Snapshot,
    problem: &Problem,
) -> Vec<(String, Intent)> {
    let rejection = snapshot.part(&problem.subject).and_then(|part| part.rejection.as_ref());
    let Some(Cause::Missing { import, .. }) = rejection.map(|it| &it.cause) else {
        return Vec::new();
    };
    let Some(Ok(view)) = host.indexes().last_view() else { return Vec::new() };
    let providers = view.offers(&host.plugin_table(), &Need::of(import));
    providers.into_iter().take(MAX_OFFERS).map(button).collect()
}

fn button(listing: Listing) -> (String, Intent) {
    let title = tab_host::text::clipped(listing.plugin.title(), 40);
    let request = Request::of(listing, listing.plugin.shown());
    (format!("Install {}", short(&title)), Intent::InstallFromIndex(vec![request]))
}
