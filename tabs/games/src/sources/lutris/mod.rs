//! Reads Lutris's games from the table `games` in `pga.db`. `game_config` works out what each
//! one starts.

mod game_config;

use super::launcher_db::{LauncherDb, Row};
use super::scanner::{Scanner, first_file, played_at};
use super::{availability, json, links, not_games};
use crate::ini;
use crate::platform::{Launcher, LauncherRoot, Machine, real_path};
use game_config::GameConfig;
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
    let native = real_path(&machine.data.join("lutris")).ok();
    let has_native = roots.iter().any(|root| root.flatpak.is_none() && !root.is_leftover);
    let mut histories = Histories::new();
    for root in roots {
        let handles_links = root.flatpak.is_some() || native.as_ref() == Some(&root.path);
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
                takes_all_links: root.flatpak.is_some() && !has_native,
            };
            if let Err(error) = install.read(&mut histories, scanner) {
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

/// The identities of the games read so far, by id, slug and configuration. A game in another
/// database with the same three was copied from it, along with its play time.
type Histories = HashMap<[Option<String>; 3], String>;

struct Installation<'a> {
    machine: &'a Machine,
    root: &'a LauncherRoot,
    config: &'a Path,
    database: &'a Path,
    cache: &'a Path,
    /// Whether `lutris:` links refer to this database. Each database numbers its games from 1, and
    /// links go to the installed Lutris.
    handles_links: bool,
    /// Whether this is the Flatpak, and also gets the links that do not name it.
    takes_all_links: bool,
}

impl Installation<'_> {
    fn read(&self, histories: &mut Histories, scanner: &mut Scanner) -> rusqlite::Result<()> {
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
            self.add_game(&row, &id, title, &categories, histories, scanner);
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
        histories: &mut Histories,
        scanner: &mut Scanner,
    ) {
        let identity =
            self.handles_links.then(|| format!("lutris:{}", links::scoped_id(self.root, id)));
        let config = GameConfig { row, settings: self.settings(row).unwrap_or_default() };
        let target = config.target();
        if not_games::is_tool_or_launcher(&title, target.copy_of.as_deref()) {
            if let Some(identity) = identity {
                scanner.mark_not_a_game(identity);
            }
            return;
        }
        let slug = row.text("slug").unwrap_or_default();
        let configured = !row.has("configpath") || row.text("configpath").is_some();
        let installed = row.flag("installed") && configured;
        let unavailable_reason =
            if installed { config.unavailable_reason(self.machine, self.root) } else { None };
        let mut details = details(row, categories, unavailable_reason);
        target.describe(&mut details);
        let mut copy_of = target.copy_of;
        if config.mirrors_steam() || row.text("runner").as_deref() == Some("flatpak") {
            details.needs_original &= config.runs_through_steam();
            details.runs_independently |= config.mirrors_steam() && !config.runs_through_steam();
        }
        let history = ["id", "slug", "configpath"].map(|column| row.text(column));
        if copy_of.is_none() && !slug.is_empty() {
            copy_of = histories.get(&history).cloned();
            details.runs_independently = copy_of.is_some();
        }
        if let Some(identity) = &identity {
            histories.entry(history).or_insert_with(|| identity.clone());
        }
        details.aliases.push(format!("lutris-slug:{slug}"));
        if self.takes_all_links {
            details.aliases.push(format!("lutris:{id}"));
        }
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

    fn settings(&self, row: &Row) -> Option<serde_json::Value> {
        let name = format!("games/{}.yml", row.text("configpath")?);
        let file =
            first_file([self.config.join("lutris").join(&name), self.root.path.join(&name)])?;
        // Discard any warning, because Lutris reports damaged configurations itself.
        json::from_yaml(&Scanner::default().read_text(&file)?).ok()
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

fn details(row: &Row, categories: &[String], unavailable_reason: Option<String>) -> GameDetails {
    let mut details = availability::details_with_reason(unavailable_reason);
    let is_reserved = |name: &str| name.starts_with('.') || matches!(name, "all" | "favorite");
    details.collections = categories.iter().filter(|name| !is_reserved(name)).cloned().collect();
    details.favourite = categories.iter().any(|name| name == "favorite");
    details.release_year = row.number("year").map(|year| year as i16);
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
