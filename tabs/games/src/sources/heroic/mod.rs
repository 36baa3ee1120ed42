//! Reads Heroic, by joining each store's cached library to its list of installs. `listing` parses
//! those lists, and `preferences` reads the user's data.

mod listing;
mod preferences;

use super::json::{field, items, text, text_or_number};
use super::scanner::{Scanner, file_name, first_file, played_at_iso};
use super::{availability, links, not_games};
use crate::platform::{Launcher, LauncherRoot, Machine};
use crate::text::sha256_hex;
use listing::Listing;
use preferences::Preferences;
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, SourceGame};

/// The query that Heroic appends to the URL of an Epic cover.
const EPIC_RESIZE: &str = "?h=400&resize=1&w=300";

/// One of Heroic's stores. Each list of files has the newest format first.
struct Store {
    runner: &'static str,
    label: &'static str,
    owned: &'static [&'static str],
    installed: &'static [&'static str],
    /// The installs that EA's or Ubisoft's client manages.
    delegated: &'static [&'static str],
}

const STORES: [Store; 5] = [
    Store {
        runner: "legendary",
        label: "Epic (Heroic)",
        owned: &["store_cache/legendary_library.json", "lib-cache/library.json"],
        installed: &["legendaryConfig/legendary/installed.json", "../legendary/installed.json"],
        delegated: &["legendaryConfig/legendary/third-party-installed.json"],
    },
    Store {
        runner: "gog",
        label: "GOG (Heroic)",
        owned: &["store_cache/gog_library.json", "gog_store/library.json"],
        installed: &["gog_store/installed.json"],
        delegated: &[],
    },
    Store {
        runner: "nile",
        label: "Amazon (Heroic)",
        owned: &["store_cache/nile_library.json"],
        installed: &["nile_config/nile/installed.json"],
        delegated: &[],
    },
    Store {
        runner: "zoom",
        label: "ZOOM (Heroic)",
        owned: &["store_cache/zoom_library.json"],
        installed: &["zoom_store/installed.json"],
        delegated: &[],
    },
    Store {
        runner: "sideload",
        label: "Heroic",
        owned: &["sideload_apps/library.json"],
        installed: &[],
        delegated: &[],
    },
];

pub fn is_data_folder(folder: &Path) -> bool {
    ["store_cache", "gog_store", "sideload_apps", "legendaryConfig"]
        .iter()
        .any(|name| folder.join(name).is_dir())
}

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    for root in scanner.find_roots(machine, Launcher::Heroic, extra, is_data_folder) {
        let preferences = Preferences::read(&root.path, scanner);
        for store in &STORES {
            let mut read = |names| Listing::read(&root.path, names, scanner);
            let files = StoreFiles {
                machine,
                root: &root,
                preferences: &preferences,
                store,
                owned: read(store.owned),
                installed: read(store.installed),
                delegated: read(store.delegated),
            };
            let ids: BTreeSet<_> =
                files.owned.entries.keys().chain(files.installed.entries.keys()).collect();
            for id in ids {
                files.add(id, scanner);
            }
        }
    }
}

/// The files of one store in one installation of Heroic.
struct StoreFiles<'a> {
    machine: &'a Machine,
    root: &'a LauncherRoot,
    preferences: &'a Preferences,
    store: &'a Store,
    owned: Listing,
    installed: Listing,
    delegated: Listing,
}

impl StoreFiles<'_> {
    fn add(&self, id: &str, scanner: &mut Scanner) {
        let runner = self.store.runner;
        let listed = self.owned.entries.get(id);
        let entry = listed.unwrap_or(&Value::Null);
        let install = self.installed.entries.get(id).unwrap_or(&Value::Null);
        let folder = [
            (install, "install_path"),
            (install, "path"),
            (entry, "install/install_path"),
            (entry, "folder_name"),
        ]
        .into_iter()
        .find_map(|(value, key)| text(value, key).map(PathBuf::from));
        let title = self
            .preferences
            .user_override(id, "title")
            .or(text(entry, "title"))
            .or(text(install, "title"));
        let identity = links::heroic_identity(runner, id);
        let is_dlc = [entry, field(entry, "install"), install]
            .iter()
            .any(|value| field(value, "is_dlc") == true);
        let is_launcher = runner == "sideload"
            && title.is_some_and(|title| not_games::is_tool_or_launcher(title, None));
        if is_dlc || is_launcher || id == "gog-redist" {
            return scanner.mark_not_a_game(identity);
        }
        let origin = listed.and(self.owned.path.clone()).or(self.installed.path.clone());
        // Without the library's cache, the folder's name serves as the title.
        let guess = || match &folder {
            Some(path) if !self.owned.damaged => Some(file_name(path).into_owned()),
            _ => None,
        };
        let Some(title) = title.map(String::from).or_else(guess) else {
            if !self.owned.damaged
                && let Some(path) = origin
            {
                scanner
                    .warn(&path, format_args!("{id} has no title. Refresh the library in Heroic"));
            }
            return;
        };
        let installed = self.is_installed(id, entry);
        let folder = folder.filter(|path| installed && path.is_absolute());
        let program = if installed && runner == "sideload" {
            text(entry, "install/executable")
        } else {
            None
        };
        let mut needed = folder.as_deref().into_iter().chain(program.map(Path::new));
        let unavailable_reason =
            needed.find_map(|path| availability::check_path(self.machine, self.root, path));
        let times = self.preferences.times(id);
        let url = format!("heroic://launch?appName={}&runner={runner}", links::escape(id));
        let game = SourceGame {
            id: links::scoped_id(self.root, &identity),
            title,
            label: Some(self.store.label.into()),
            identity: Some(identity),
            installed,
            hidden: self.preferences.hidden.contains(id),
            playtime_minutes: field(times, "totalPlayed").as_f64().map(|minutes| minutes as u64),
            last_played: text(times, "lastPlayed").and_then(played_at_iso),
            cover: self.cover(id, entry),
            folder,
            launch: Some(links::open_in(self.root, url)),
            origin,
            ..Default::default()
        };
        scanner.add_from(self.root, game, self.details(id, entry, unavailable_reason));
    }

    /// The cache's `is_installed` flag is often stale, so it is used only if the list of installs
    /// is missing or damaged.
    fn is_installed(&self, id: &str, entry: &Value) -> bool {
        let flag =
            field(entry, "is_installed").as_bool().unwrap_or(self.store.installed.is_empty());
        let is_delegated = text(entry, "thirdPartyManagedApp").is_some();
        let own = self.installed.lists(id);
        let delegated = self.delegated.lists(id);
        own == Some(true)
            || delegated == Some(true)
            || flag && if is_delegated { delegated.is_none() } else { own.is_none() }
    }

    fn details(&self, id: &str, entry: &Value, unavailable_reason: Option<String>) -> GameDetails {
        let runner = self.store.runner;
        let mut details = availability::details_with_reason(unavailable_reason);
        if runner == "zoom" {
            details.note.get_or_insert(
                "No link starts a ZOOM game, so this opens Heroic. Start it there.".into(),
            );
        }
        details.aliases = vec![links::heroic_identity(links::ANY_RUNNER, id)];
        details.collections = self.preferences.categories(id, runner);
        details.favourite = self.preferences.favourites.contains(id);
        details.genres = items(field(entry, "extra/genres"))
            .filter_map(Value::as_str)
            .map(String::from)
            .collect();
        details.developers = text(entry, "developer").map(String::from).into_iter().collect();
        details.release_year =
            text(entry, "extra/releaseDate").and_then(|date| date.get(..4)?.parse().ok());
        let store_art = text(entry, "art_square").map(|url| match runner {
            "legendary" if !url.contains('?') => format!("{url}{EPIC_RESIZE}"),
            _ => url.into(),
        });
        let art = self.preferences.user_override(id, "art_square").map(String::from).or(store_art);
        details.cover_url = art.map(|url| url.replace("{ext}", "jpg").replace(' ', "%20"));
        // Each installation of Heroic keeps its own count, unless its folder was copied from
        // another. Equal values here show that it was.
        let times = self.preferences.times(id);
        details.playtime_counter =
            text_or_number(times, "firstPlayed").or(text_or_number(times, "totalPlayed"));
        details
    }

    /// Prefers upright art, then a desktop shortcut's icon, then wide art.
    fn cover(&self, id: &str, entry: &Value) -> Option<PathBuf> {
        let art = |key| {
            self.preferences
                .user_override(id, key)
                .into_iter()
                .chain(text(entry, key))
                .flat_map(|url| self.files_of(url))
        };
        let icons = ["jpg", "png"].map(|kind| self.root.path.join(format!("icons/{id}.{kind}")));
        first_file(art("art_square").chain(icons).chain(art("art_cover")))
    }

    fn files_of(&self, url: &str) -> Vec<PathBuf> {
        let cached = |url: &str| self.root.path.join("images-cache").join(sha256_hex(url));
        let mut files = vec![cached(&format!("{url}{EPIC_RESIZE}")), cached(url)];
        let local = Path::new(url.strip_prefix("file://").unwrap_or(url));
        files.extend(self.machine.host_paths(self.root, local));
        files
    }
}
