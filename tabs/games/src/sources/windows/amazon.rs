//! Reads Amazon Games' database of installs.

use super::installed_game::{InstalledGame, normalise_path};
use crate::platform::Machine;
use crate::sources::scanner::{Scanner, file_name};
use crate::sources::{launcher_db::LauncherDb, links::escape};
use tab_contracts::Launch;

const COLUMNS: &[&str] = &["Id", "ProductTitle", "InstallDirectory", "Installed"];

pub fn scan(machine: &Machine, scanner: &mut Scanner) {
    let path =
        machine.cache.join(normalise_path("Amazon Games/Data/Games/Sql/GameInstallInfo.sqlite"));
    scanner.mark_searched(&path);
    if !path.is_file() {
        return;
    }
    let rows = match LauncherDb::open(&path).and_then(|database| database.rows("DbSet", COLUMNS)) {
        Ok(rows) => rows,
        Err(error) => return scanner.warn_database(&path, error),
    };
    for row in rows.iter().filter(|row| row.flag("Installed")) {
        let (Some(id), Some(folder)) = (row.text("Id"), row.text("InstallDirectory")) else {
            continue;
        };
        let folder = normalise_path(&folder);
        let title = row.text("ProductTitle").unwrap_or_else(|| file_name(&folder).into());
        let launch = Some(Launch::Url { url: format!("amazon-games://play/{}", escape(&id)) });
        InstalledGame { store: "amazon", id, title, folder, launch, origin: path.clone() }
            .add_to(scanner);
    }
    scanner.mark_read(&path);
}
