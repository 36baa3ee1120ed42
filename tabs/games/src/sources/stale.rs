//! Tells the copy of a launcher that is in use from one that the user has moved away from, such as
//! a native Steam beside its Flatpak.

use crate::platform::{Launcher, LauncherRoot};
use std::collections::HashMap;
use std::fs::DirEntry;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use tab_contracts::{GameDetails, SourceGame};

/// A copy is stale if it was last used this long before another. Copies that are used in turn are
/// both live.
const STALE_AFTER: Duration = Duration::from_secs(7 * 24 * 3600);

/// Sets `is_stale`, and puts the live roots first. Readers give a shared id or folder to the first
/// root.
pub fn mark_and_sort(roots: &mut [LauncherRoot]) {
    if roots.len() < 2 {
        return;
    }
    let used: Vec<_> =
        roots.iter().map(|root| if root.is_leftover { None } else { last_used(root) }).collect();
    let limit = used.iter().flatten().max().and_then(|latest| latest.checked_sub(STALE_AFTER));
    for (root, used) in roots.iter_mut().zip(used) {
        root.is_stale = root.is_leftover || used < limit;
    }
    roots.sort_by_key(|root| (root.is_leftover, root.is_stale));
}

/// The time of the latest change to the files that the launcher writes whenever it is used.
fn last_used(root: &LauncherRoot) -> Option<SystemTime> {
    let names: &[&str] = match root.launcher {
        Launcher::Steam => &["config"],
        Launcher::Heroic => &["", "store", "store_cache"],
        Launcher::Itch => &["db"],
        Launcher::RetroArch => &["", "playlists"],
        Launcher::Lutris | Launcher::Bottles | Launcher::Prism => &[""],
    };
    let accounts = entries(&root.path.join("userdata")).map(|entry| entry.path().join("config"));
    let folders = names.iter().map(|name| root.path.join(name)).chain(accounts);
    let files = folders.flat_map(|folder| entries(&folder)).flat_map(|entry| entry.metadata());
    files.filter(|file| file.is_file()).flat_map(|file| file.modified()).max()
}

fn entries(folder: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    folder.read_dir().into_iter().flatten().flatten()
}

/// What the live copies of a launcher say about each game, by identity.
#[derive(Default)]
pub struct LiveGames(HashMap<String, LiveGame>);

struct LiveGame {
    title: String,
    hidden: bool,
    favourite: bool,
    collections: Vec<String>,
    is_playable: bool,
    folder: Option<PathBuf>,
}

impl LiveGames {
    pub fn insert(&mut self, game: &SourceGame, details: &GameDetails) {
        let Some(identity) = game.identity.clone() else {
            return;
        };
        self.0.entry(identity).or_insert_with(|| LiveGame {
            title: game.title.clone(),
            hidden: game.hidden,
            favourite: details.favourite,
            collections: details.collections.clone(),
            is_playable: game.installed && !details.unavailable,
            folder: game.folder.clone(),
        });
    }

    /// Corrects a game of the stale `root` from the live copy. The game keeps its play time, and
    /// stays installed only if it has a working install of its own.
    pub fn apply_to(&self, root: &LauncherRoot, game: &mut SourceGame, details: &mut GameDetails) {
        let mut identities = game.identity.iter().chain(&game.copy_of);
        let Some(live) = identities.find_map(|identity| self.0.get(identity)) else {
            return;
        };
        game.title.clone_from(&live.title);
        game.hidden = live.hidden;
        // These launchers' files do not show whether a total was copied to the live folder, as it
        // usually is. Without a counter, only the larger total counts.
        if matches!(root.launcher, Launcher::RetroArch | Launcher::Prism) {
            details.playtime_counter = None;
        }
        details.favourite = live.favourite;
        details.collections.clone_from(&live.collections);
        if !game.installed || details.unavailable || live.is_playable && live.folder == game.folder
        {
            game.installed = false;
            game.launch = None;
            game.install = None;
            details.unavailable = false;
            let name = root.launcher.name();
            details.note =
                Some(format!("You now use another copy of {name}, which lists this game."));
        }
    }
}
