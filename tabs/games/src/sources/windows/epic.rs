//! Reads the Epic Games Launcher, which has one manifest for each install.

use super::installed_game::{InstalledGame, normalise_path};
use crate::platform::Machine;
use crate::sources::json::{field, items, text};
use crate::sources::{links::escape, scanner::Scanner};
use serde_json::Value;
use std::path::Path;
use tab_contracts::{GameDetails, Launch, SourceGame};

pub fn scan(machine: &Machine, scanner: &mut Scanner) {
    let epic = machine.program_data.join("Epic");
    let chosen = machine.registry.text(r"HKCU\Software\Epic Games\EOS", "ModSdkMetadataDir");
    let usual = epic.join(normalise_path("EpicGamesLauncher/Data/Manifests"));
    let folder =
        chosen.map(|path| normalise_path(&path)).filter(|path| path.is_dir()).unwrap_or(usual);
    scanner.mark_searched(&folder);
    let Some(files) = scanner.list(&folder) else { return };
    let list = scanner
        .read_json(&epic.join(normalise_path("UnrealEngineLauncher/LauncherInstalled.dat")))
        .unwrap_or_default();
    let pending = scanner.list(&folder.join("Pending")).unwrap_or_default();
    let mut unfinished = Vec::new();
    for file in files.iter().chain(&pending) {
        if file.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("item"))
            && let Some(manifest) = scanner.read_json(file)
        {
            let is_finished =
                field(&manifest, "bIsIncompleteInstall") != true && !pending.contains(file);
            match install(&manifest, &list, file) {
                None => scanner.warn_damaged(file, "it names no game"),
                Some(_) if !is_game(&manifest) => {}
                Some(install) if is_finished => install.add_to(scanner),
                Some(install) => unfinished.push((install, link(&manifest, "install"))),
            }
        }
    }
    // These go last, because a game that is being updated has a finished manifest too.
    for (InstalledGame { id, title, origin, .. }, launch) in unfinished {
        let mut details = GameDetails::default();
        details.note =
            Some("Its download is not finished. Resume it in the Epic Games Launcher.".into());
        let identity = Some(format!("epic:{id}"));
        let origin = Some(origin);
        scanner
            .add(SourceGame { id, title, identity, launch, origin, ..Default::default() }, details);
    }
    scanner.mark_read(&folder);
}

/// Parses a manifest. The launcher's `list` of installs may be stale, so it is used only if the
/// manifest's folder is missing.
fn install(manifest: &Value, list: &Value, file: &Path) -> Option<InstalledGame> {
    let id = text(manifest, "AppName")?;
    let listed =
        items(field(list, "InstallationList")).filter(|it| text(it, "AppName") == Some(id));
    let folders = [manifest].into_iter().chain(listed).filter_map(|it| text(it, "InstallLocation"));
    let folders = Vec::from_iter(folders.map(normalise_path));
    Some(InstalledGame {
        store: "epic",
        id: id.into(),
        title: text(manifest, "DisplayName").unwrap_or(id).into(),
        folder: folders
            .iter()
            .find(|folder| folder.is_dir())
            .or(folders.first())
            .cloned()
            .unwrap_or_default(),
        launch: link(manifest, "launch&silent=true"),
        origin: file.into(),
    })
}

fn link(manifest: &Value, action: &str) -> Option<Launch> {
    let id = escape(text(manifest, "AppName")?);
    let app = match ["CatalogNamespace", "CatalogItemId"].map(|key| text(manifest, key).map(escape))
    {
        [Some(namespace), Some(item)] => format!("{namespace}%3A{item}%3A{id}"),
        _ => id,
    };
    Some(Launch::Url { url: format!("com.epicgames.launcher://apps/{app}?action={action}") })
}

/// False for add-ons, and for Unreal Engine and its plugins.
fn is_game(manifest: &Value) -> bool {
    let listed = |key| items(field(manifest, key)).filter_map(Value::as_str);
    let is_in = |category| listed("AppCategories").any(|each| each == category);
    let is_part_of_another = text(manifest, "MainGameAppName")
        .is_some_and(|main| Some(main) != text(manifest, "AppName"));
    let is_add_on = (is_in("addons") || is_part_of_another) && !is_in("addons/launchable");
    let is_engine = ["engines", "plugins", "plugins/engine"].into_iter().any(is_in)
        || listed("CompatibleApps")
            .chain(text(manifest, "AppName"))
            .any(|app| app.starts_with("UE_"));
    !is_add_on && !is_engine
}
