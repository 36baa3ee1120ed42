//! `tabshell plugins search`. The names in its JSON are public.

use crate::cli::common::{print, print_lines, warn};
use serde_json::{Value, json};
use tab_host::{
    composition::PluginTable,
    host::{Host, from_index::updates},
    indexes::{IndexView, Progress},
    text::clipped,
};
use tab_index::Listing;
use tab_sdk::{Error, Result};

/// An index that cannot be reached is only a warning. One that is refused is an error, which comes
/// after the results from its last good copy.
pub fn run(host: &Host, query: &str, json: bool) -> Result<()> {
    let refreshed = updates::refresh(host, &Progress::default())?;
    let (offline, refused): (Vec<_>, Vec<_>) =
        refreshed.failures.iter().partition(|failure| failure.error.is_offline());
    for failure in offline {
        warn(&format!("Using the last copy of {failure}"));
    }
    for warning in &refreshed.warnings {
        warn(warning);
    }
    let view = host.indexes().view()?;
    let table = host.plugin_table();
    let found = view.catalog.search(query).into_iter().map(|id| view.catalog.get(id));
    if json {
        let rows = Vec::from_iter(found.map(|listing| to_json(&view, &table, listing)));
        print(serde_json::to_string_pretty(&rows)? + "\n")?;
    } else {
        let mut lines = Vec::from_iter(found.flat_map(|listing| to_lines(&view, &table, listing)));
        if view.sources.is_empty() {
            lines.push("You have no sources. Add one with `plugins source add`.".into());
        } else if lines.is_empty() {
            lines.push("No plugin matches.".into());
        }
        print_lines(&lines)?;
    }
    if refused.is_empty() {
        return Ok(());
    }
    Err(Error::new(Vec::from_iter(refused.iter().map(ToString::to_string)).join("\n")))
}

fn to_lines(view: &IndexView, table: &PluginTable, listing: Listing) -> Vec<String> {
    let Listing { index, plugin } = listing;
    let release = plugin.shown();
    let title = clipped(plugin.title(), 80);
    let source = clipped(&index.name, 80);
    let mut lines = vec![format!("{} {}  {title}  ({source})", plugin.id, release.version)];
    if !plugin.description.is_empty() {
        lines.push(format!("  {}", clipped(&plugin.description, 200)));
    }
    if let Some(installed) = view.installed_from(table, listing) {
        lines.push(format!("  Installed: {}", installed.build.manifest.version));
    }
    if let Err(reason) = view.check_installable(table, listing, release) {
        lines.push(format!("  Not available: {reason}"));
    }
    lines
}

fn to_json(view: &IndexView, table: &PluginTable, listing: Listing) -> Value {
    let Listing { index, plugin } = listing;
    let release = plugin.shown();
    let installed = view.installed_from(table, listing);
    json!({
        "id": plugin.id,
        "name": plugin.title(),
        "version": release.version,
        "author": plugin.author,
        "description": plugin.description,
        "source": index.name,
        "installed": installed.map(|it| it.build.manifest.version.clone()),
        "unavailable": view.check_installable(table, listing, release).err(),
        "versions": plugin.versions,
    })
}
