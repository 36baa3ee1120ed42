//! Explains what does not work once the user has confined Games.

use tab_contracts::DetailedScan;
use tab_sdk::services::AccessInfo;

/// The tab and the location that show the plugin's Access dialog.
pub const ACCESS_LINK: (&str, &str) = ("shell/Plugins", "games");
pub const CONFINED_NOTICE: &str = "Games is confined. It may not start games, and may read a \
    launcher's files only in the folders that you give it.";
pub const CONFINED_REMEDY: &str = "To change that, use Access on the Plugins page, or see \
    `tabshell plugins permissions games`.";

/// Rewrites the warnings about paths that the plugin may not read. The system's error for such a
/// path depends on the sandbox, and says nothing about the file.
pub fn explain_warnings(found: &mut DetailedScan, access: &AccessInfo) {
    for warning in &mut found.scan.warnings {
        if warning.path.is_absolute() && !access.allows_reading(&warning.path) {
            warning.message = "Games may not read it. Give it the folder under Access".into();
        }
    }
}
