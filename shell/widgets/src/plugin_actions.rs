//! Carries out the intents that manage plugins, which are the same in every app's window.

use crate::{Intent, dialogs::Dialogs};
use std::sync::Arc;
use tab_host::{
    host::{Host, change_access, change_limits},
    permissions::PermissionChange,
    snapshot::Remedy,
    ui_queue::{DialogKind, UiRequest},
};
use tab_sdk::services::FileDialog;

/// Starts the action or asks about it. Returns the intent if it is about the window instead.
pub fn carry_out(intent: Intent, host: &Arc<Host>, dialogs: &mut Dialogs) -> Option<Intent> {
    match intent {
        Intent::PickPlugin => host.spawn_reporting_errors("No file was picked", |host| {
            let dialog = FileDialog::new("Install a plugin").filter(
                "Plugins",
                &[std::env::consts::DLL_EXTENSION, tab_host::loader::package::PACKAGE_EXTENSION],
            );
            if let Some(file) = host.ask_for_path(DialogKind::Open, dialog)? {
                host.ui_queue().request(UiRequest::ConfirmInstall(file));
            }
            Ok(())
        }),
        Intent::ApplyRemedy(Remedy::Disable { plugin }) => dialogs.confirm_disable(host, plugin),
        Intent::ApplyRemedy(remedy) => host
            .spawn_reporting_errors(format!("{} failed", remedy.label()), |host| {
                host.apply_remedy(remedy)
            }),
        Intent::ConfirmLink { tab, link } => dialogs.confirm_link(tab, link),
        Intent::RollBack(plugin) => dialogs.confirm_rollback(host, plugin),
        Intent::InstallFromIndex(requests) => dialogs.install_from_index(host, requests),
        Intent::ShowAccess(plugin) => dialogs.show_access(plugin),
        Intent::ChangeAccess { plugin, change: PermissionChange::Reset } => {
            dialogs.confirm_reset(host, plugin)
        }
        Intent::ChangeLimit { plugin, change } => host
            .spawn_reporting_errors("Its limit was not changed", move |host| {
                change_limits(host, &plugin, &[change]).map(drop)
            }),
        Intent::ChangeAccess { plugin, change } => host
            .spawn_reporting_errors("Its access was not changed", move |host| {
                change_access(host, &plugin, change).map(drop)
            }),
        Intent::GrantFolder { plugin, write } => {
            host.spawn_reporting_errors("The folder was not given", move |host| {
                let dialog = FileDialog::new(format!("A folder for {plugin}"));
                if let Some(folder) = host.ask_for_path(DialogKind::Folder, dialog)? {
                    let path = host.plugin_table().policy.sensitive_paths.abbreviate(&folder);
                    change_access(host, &plugin, PermissionChange::Grant { path, write })?;
                }
                Ok(())
            })
        }
        Intent::RemovePlugin(plugin) => dialogs.confirm_remove(host, plugin),
        other => return Some(other),
    }
    None
}
