//! Ubisoft Connect: its installs are in the registry.

use super::{Install, tidy_path};
use crate::platform::{Machine, UNINSTALL};
use crate::sources::links::escape;
use crate::sources::report::{Report, file_name};
use tab_contracts::Launch;

const INSTALLS: &str = r"HKLM\SOFTWARE\ubisoft\Launcher\Installs";

pub fn scan(machine: &Machine, report: &mut Report) {
    let registry = &machine.registry;
    for id in registry.children(INSTALLS) {
        let Some(folder) = registry.text(&format!(r"{INSTALLS}\{id}"), "InstallDir") else {
            continue;
        };
        let folder = tidy_path(&folder);
        // The games that Steam has installed are here too, and are Steam's to start.
        if folder.iter().any(|name| name.eq_ignore_ascii_case("steamapps")) {
            continue;
        }
        let title = registry.text(&format!(r"{UNINSTALL}\Uplay Install {id}"), "DisplayName");
        let title = title.unwrap_or_else(|| file_name(&folder).into());
        let launch = Some(Launch::Url { url: format!("uplay://launch/{}", escape(&id)) });
        Install { store: "ubisoft", id, title, folder, launch, origin: INSTALLS.into() }
            .add_to(report);
    }
    report.mark_searched(INSTALLS.as_ref());
    report.mark_read(INSTALLS.as_ref());
}
