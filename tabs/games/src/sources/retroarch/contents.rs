//! Joins an installation's playlists into one list of games.

use super::playlist::{self, CoreChoice, Item};
use super::settings::Settings;
use crate::sources::scanner::{Scanner, file_name};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const FAVOURITES: &str = "content_favorites.lpl";

/// One game, which may be in several playlists.
pub struct Content {
    /// Its paths are those on this machine.
    pub item: Item,
    /// The path that the playlist gives.
    pub listed_path: PathBuf,
    pub default_core: Option<CoreChoice>,
    pub origin: PathBuf,
    pub playlists: Vec<String>,
    pub favourite: bool,
}

impl Content {
    pub fn assigned_core(&self) -> Option<&CoreChoice> {
        self.item.core.as_ref().or(self.default_core.as_ref())
    }

    pub fn system(&self) -> Option<&str> {
        self.item.system.as_ref().or(self.playlists.first()).map(String::as_str)
    }

    /// The name of the game's logs. Every Quake game is a `pak0.pak`, so its folder's name is used.
    pub fn log_name(&self, core_names: &[String]) -> String {
        let is_quake = |name: &String| name.to_ascii_lowercase().contains("tyrquake");
        match Path::new(&self.item.path).parent() {
            Some(folder) if core_names.iter().any(is_quake) => file_name(folder).into(),
            _ => self.item.stem(),
        }
    }
}

pub fn read(settings: &Settings<'_>, playlists: &Path, scanner: &mut Scanner) -> Vec<Content> {
    let listed = scanner.list(playlists);
    if listed.is_some() {
        scanner.mark_read(playlists);
    }
    let mut files = listed.unwrap_or_default();
    // Skip RetroArch's built-in `content_` lists, which repeat games and also hold music,
    // images and videos.
    files.retain(|path| {
        file_name(path).to_lowercase().ends_with(".lpl") && !file_name(path).starts_with("content_")
    });
    let usual = [playlists.join("builtin"), playlists.into(), settings.root.path.clone()]
        .map(|folder| folder.join(FAVOURITES));
    let mut candidates = settings.path("content_favorites_path").into_iter().chain(usual);
    let favourites = candidates.find(|file| scanner.exists(file));
    let base = settings.portable_base();
    let mut contents = BTreeMap::<PathBuf, Content>::new();
    for file in files.iter().chain(&favourites) {
        let parsed = scanner.read_bytes(file).map(playlist::parse);
        let Some(mut playlist) =
            parsed.and_then(|items| items.map_err(|cause| scanner.warn_damaged(file, cause)).ok())
        else {
            continue;
        };
        scanner.mark_read(file);
        for mut item in std::mem::take(&mut playlist.items) {
            let listed_path = settings.resolve(&item.path);
            let others = item.subsystem.iter_mut().flat_map(|(_, files)| files);
            for path in others.chain([&mut item.path]) {
                let rebased = base.as_ref().and_then(|base| playlist.rebase(path, base));
                *path = rebased.unwrap_or_else(|| settings.resolve(path).to_string_lossy().into());
            }
            let core = item.core.clone();
            let content = contents.entry(item.path.clone().into()).or_insert(Content {
                item,
                listed_path,
                default_core: None,
                origin: file.clone(),
                playlists: Vec::new(),
                favourite: false,
            });
            content.item.core = content.item.core.take().or(core);
            content.default_core = content.default_core.take().or(playlist.default_core.clone());
            if favourites.as_ref() == Some(file) {
                content.favourite = true;
            } else {
                content
                    .playlists
                    .push(file.file_stem().unwrap_or_default().to_string_lossy().into());
            }
        }
    }
    contents.into_values().collect()
}
