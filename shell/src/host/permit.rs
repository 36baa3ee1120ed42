//! Changes what a plugin may do. It then restarts with its state.

use super::Host;
use crate::{
    access::{Access, Change},
    store::files::resolve,
};
use std::path::Path;
use tab_sdk::{Error, Result};

/// Returns its access afterwards.
pub fn change_access(host: &Host, name: &str, change: Change) -> Result<Access> {
    let roster = host.composition.roster();
    let Some(plugin) = roster.plugins.get(name) else {
        return Err(Error::new(format!(
            "{} does not load",
            roster.entry(name)?.library.path.display()
        )));
    };
    let (policy, id) = (&roster.policy, plugin.id());
    match (&change, plugin.access.permissions()) {
        (Change::Confine | Change::Reset, _) => {}
        (_, None) => {
            return Err(Error::new(format!(
                "{id} has full access; confine it first, with `tabshell plugins confine {id}`"
            )));
        }
        (Change::Give { path, write }, _) => {
            let real = resolve(&policy.places.expand(path)).0;
            if !real.exists() {
                return Err(Error::new(format!("there is no {path}; check the path")));
            }
            if policy.is_way_out(path, *write) || policy.places.is_way_out(&real, *write) {
                return Err(Error::new(format!(
                    "a plugin could get out from {path}; give it a narrower folder"
                )));
            }
        }
        (Change::Take { path }, Some(now)) => {
            let taken = policy.places.expand(path);
            if !now.paths().any(|(granted, _)| policy.places.expand(granted) == taken) {
                return Err(Error::new(format!(
                    "{id} does not have {path}; `tabshell plugins permissions {id}` lists what it has"
                )));
            }
        }
        (Change::Network(_), _) => {}
    }
    let file = plugin.library.file().map(Path::to_string_lossy).unwrap_or_default();
    host.ledger().read_strictly()?;
    host.ledger().update(|ledger| {
        // The record may be under an id that the file had before.
        let earlier = ledger
            .0
            .extract_if(.., |other, choices| {
                other != id && !file.is_empty() && choices.file == file
            })
            .last();
        let choices = ledger
            .0
            .entry(id.clone())
            .or_insert_with(|| earlier.map(|(_, choices)| choices).unwrap_or_default());
        choices.file = file.into();
        choices.apply(change);
    })?;
    host.rescan();
    Ok(host.plugin(name).map_or_else(|| plugin.access.clone(), |plugin| plugin.access.clone()))
}
