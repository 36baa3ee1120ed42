//! Reads Ubisoft Connect's installs from the registry.

use super::installed_game::{InstalledGame, normalise_path};
use crate::platform::{Machine, UNINSTALL};
use crate::sources::links::escape;
use crate::sources::scanner::{Scanner, file_name};
use tab_contracts::Launch;

const INSTALLS: &str = r"HKLM\SOFTWARE\ubisoft\Launcher\Installs";

pub fn scan(machine: &Machine, scanner: &mut Scanner) {
    let registry = &machine.registry;
    for id in registry.children(INSTALLS) {
        let Some(folder) = registry.text(&format!(r"{INSTALLS}\{id}"), "InstallDir") else {
            continue;
        };
        let folder = normalise_path(&folder);
        // Games that Steam installed are listed here too, and are left to the Steam reader.
        if folder.iter().any(|name| name.eq_ignore_ascii_case("steamapps")) {
            continue;
        }
        let title = registry.text(&format!(r"{UNINSTALL}\Uplay Install {id}"), "DisplayName");
        let title = title.unwrap_or_else(|| file_name(&folder).into());
        let launch = Some(Launch::Url { url: format!("uplay://launch/{}", escape(&id)) });
        InstalledGame { store: "ubisoft", id, title, folder, launch, origin: INSTALLS.into() }
            .add_to(scanner);
    }
    scanner.mark_searched(INSTALLS.as_ref());
    scanner.mark_read(INSTALLS.as_ref());
}
