//! Reads Lutris's games from the table `games` in `pga.db`.

use super::launcher_db::{LauncherDb, Row};
use super::scanner::{Scanner, first_file, played_at};
use super::{availability, json, links, not_games};
use crate::ini;
use crate::platform::{Launcher, LauncherRoot, Machine};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, SourceGame};

const COLUMNS: &[&str] = &[
    "id",
    "name",
    "slug",
    "runner",
    "installed",
    "configpath",
    "directory",
    "playtime",
    "lastplayed",
    "service",
    "service_id",
    "steamid",
    "hidden",
    "year",
];

pub fn is_data_folder(folder: &Path) -> bool {
    folder.join("pga.db").is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    let roots = scanner.find_roots(machine, Launcher::Lutris, extra, is_data_folder);
    for (index, root) in roots.into_iter().enumerate() {
        let handles_links =
            root.flatpak.is_some() || index == 0 && machine.data.join("lutris").exists();
        let (config, cache) = match root.flatpak {
            Some(_) => (root.path.join("../../config"), root.path.join("../../cache")),
            None => (machine.config.clone(), machine.cache.clone()),
        };
        let settings = [config.join("lutris/lutris.conf"), root.path.join("lutris.conf")];
        let moved = first_file(settings).and_then(|path| {
            Some(machine.expand_home(ini::value(&scanner.read_text(&path)?, "pga_path")?))
        });
        let own = root.path.join("pga.db");
        let database = match moved {
            Some(moved) if handles_links => moved,
            _ => own.clone(),
        };
        if database.is_file() {
            let install = Installation {
                machine,
                root: &root,
                database: &database,
                config: &config,
                cache: &cache,
                handles_links,
            };
            if let Err(error) = install.read(scanner) {
                scanner.warn_database(&database, error);
            }
        } else if database != own {
            scanner.warn(
                &database,
                "Lutris keeps its games here, but the file is missing. Connect its drive",
            );
        }
    }
}

struct Installation<'a> {
    machine: &'a Machine,
    root: &'a LauncherRoot,
    config: &'a Path,
    database: &'a Path,
    cache: &'a Path,
    /// Whether `lutris:` links refer to this database. Each database numbers its games from 1, and
    /// links go to the installed Lutris.
    handles_links: bool,
}

impl Installation<'_> {
    fn read(&self, scanner: &mut Scanner) -> rusqlite::Result<()> {
        let database = LauncherDb::open(self.database)?;
        // Old versions have no categories.
        let mut categories = categories(&database).unwrap_or_default();
        for row in database.rows("games", COLUMNS)? {
            let (Some(id), Some(title)) = (row.text("id"), row.text("name")) else {
                let id = row.text("id").unwrap_or_default();
                scanner
                    .warn(self.database, format_args!("game {id} has no name. Name it in Lutris"));
                continue;
            };
            let categories = categories.remove(&id).unwrap_or_default();
            self.add_game(&row, &id, title, &categories, scanner);
        }
        scanner.mark_read(self.database);
        Ok(())
    }

    fn add_game(
        &self,
        row: &Row,
        id: &str,
        title: String,
        categories: &[String],
        scanner: &mut Scanner,
    ) {
        let identity =
            self.handles_links.then(|| format!("lutris:{}", links::scoped_id(self.root, id)));
        let copy_of = copy_of(row);
        if not_games::is_tool_or_launcher(&title, copy_of.as_deref()) {
            if let Some(identity) = identity {
                scanner.mark_not_a_game(identity);
            }
            return;
        }
        let slug = row.text("slug").unwrap_or_default();
        let configured = !row.has("configpath") || row.text("configpath").is_some();
        let installed = row.flag("installed") && configured;
        let unavailable_reason = if installed { self.unavailable_reason(row) } else { None };
        let mut details = details(row, categories, unavailable_reason);
        details.aliases.push(format!("lutris-slug:{slug}"));
        // Lutris refuses to run a game that is not installed, so link to its installer. The
        // link is not stored as `install`, because that would keep the game listed after it is
        // deleted in Lutris.
        let link = if installed {
            format!("lutris:rungameid/{id}")
        } else {
            format!("lutris:install/{}", links::escape(&slug))
        };
        let game = SourceGame {
            // The id includes the slug, because Lutris reuses the number of a deleted game.
            id: links::scoped_id(self.root, format_args!("{id}/{slug}")),
            title,
            identity,
            copy_of,
            installed,
            hidden: row.flag("hidden") || categories.iter().any(|name| name == ".hidden"),
            playtime_minutes: row.number("playtime").map(|hours| (hours * 60.0).round() as u64),
            last_played: row.number("lastplayed").and_then(|time| played_at(time as i64)),
            cover: self.cover(&slug),
            folder: row.text("directory").map(PathBuf::from),
            launch: Some(links::open_in(self.root, link)),
            origin: Some(self.database.into()),
            ..Default::default()
        };
        scanner.add_from(self.root, game, details);
    }

    /// Why the game cannot be played, if it cannot. It checks the main file in the game's
    /// configuration, or else the install folder.
    fn unavailable_reason(&self, row: &Row) -> Option<String> {
        match row.text("runner").as_deref() {
            Some("flatpak") => {
                return availability::check_flatpak(self.machine, &row.text("service_id")?);
            }
            Some("steam") => return None,
            _ => {}
        }
        let main_file = || {
            let name = format!("games/{}.yml", row.text("configpath")?);
            let file =
                first_file([self.root.path.join(&name), self.config.join("lutris").join(&name)])?;
            // Discard any warning, because Lutris reports damaged configurations itself.
            let settings = json::from_yaml(&Scanner::default().read_text(&file)?).ok()?;
            let path =
                json::text(&settings, "game/exe").or(json::text(&settings, "game/main_file"))?;
            Some(self.machine.expand_home(path)).filter(|path| path.is_absolute())
        };
        let needed =
            main_file().or_else(|| Some(self.machine.expand_home(&row.text("directory")?)))?;
        let reason = availability::check_path(self.machine, self.root, &needed)?;
        // Wine ignores case, so a file whose path differs only in case is not missing.
        if Scanner::default().find_ignoring_case(&needed).is_some() { None } else { Some(reason) }
    }

    fn cover(&self, slug: &str) -> Option<PathBuf> {
        let data = &self.root.path;
        let folders =
            [data.join("coverart"), self.cache.join("lutris/coverart"), data.join("banners")];
        let art = folders
            .iter()
            .flat_map(|folder| ["jpg", "png"].map(|kind| folder.join(format!("{slug}.{kind}"))));
        let icon = data.with_file_name(format!("icons/hicolor/128x128/apps/lutris_{slug}.png"));
        first_file(art.chain([icon]))
    }
}

fn copy_of(row: &Row) -> Option<String> {
    let id = row.text("service_id");
    match (row.text("runner").as_deref(), row.text("service").as_deref()) {
        (Some("steam" | "winesteam"), _) | (_, Some("steam")) => {
            Some(format!("steam:{}", id.or(row.text("steamid")).unwrap_or_default()))
        }
        (Some("flatpak"), _) => Some(format!("desktop:{}", id?)),
        _ => None,
    }
}

fn details(row: &Row, categories: &[String], unavailable_reason: Option<String>) -> GameDetails {
    let mut details = availability::details_with_reason(unavailable_reason);
    let is_reserved = |name: &str| name.starts_with('.') || matches!(name, "all" | "favorite");
    details.collections = categories.iter().filter(|name| !is_reserved(name)).cloned().collect();
    details.favourite = categories.iter().any(|name| name == "favorite");
    details.release_year = row.number("year").map(|year| year as i16);
    details.needs_original = row.text("runner").as_deref() == Some("steam");
    details
}

/// The names of each game's categories, by its id.
fn categories(database: &LauncherDb) -> rusqlite::Result<HashMap<String, Vec<String>>> {
    let names = database.rows("categories", &["id", "name"])?;
    let names: HashMap<_, _> = names.iter().map(|row| (row.text("id"), row)).collect();
    let mut by_game = HashMap::<_, Vec<_>>::new();
    for member in database.rows("games_categories", &["game_id", "category_id"])? {
        let name = names.get(&member.text("category_id")).and_then(|row| row.text("name"));
        by_game.entry(member.text("game_id").unwrap_or_default()).or_default().extend(name);
    }
    Ok(by_game)
}
