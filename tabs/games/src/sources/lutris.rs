//! Lutris: the table `games` of `pga.db`.

use super::launcher_db::{LauncherDb, Row};
use super::report::{Report, first_file, played_at};
use super::{json, links, needs, not_games};
use crate::ini;
use crate::platform::{Launcher, Machine, Root};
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

pub fn fits(folder: &Path) -> bool {
    folder.join("pga.db").is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    let roots = report.find_roots(machine, Launcher::Lutris, extra, fits);
    for (index, root) in roots.into_iter().enumerate() {
        let answers_links =
            root.flatpak.is_some() || index == 0 && machine.data.join("lutris").exists();
        let (config, cache) = match root.flatpak {
            Some(_) => (root.path.join("../../config"), root.path.join("../../cache")),
            None => (machine.config.clone(), machine.cache.clone()),
        };
        let settings = [config.join("lutris/lutris.conf"), root.path.join("lutris.conf")];
        let moved = first_file(settings).and_then(|path| {
            Some(machine.expand_home(ini::value(&report.text(&path)?, "pga_path")?))
        });
        let own = root.path.join("pga.db");
        let database = moved.filter(|_| answers_links).unwrap_or(own.clone());
        if database.is_file() {
            let install = Install {
                machine,
                root: &root,
                database: &database,
                config: &config,
                cache: &cache,
                answers_links,
            };
            if let Err(error) = install.read(report) {
                report.damaged(&database, error);
            }
        } else if database != own {
            report.warn(
                &database,
                "Lutris keeps its games here, but the file is missing. Connect its drive",
            );
        }
    }
}

struct Install<'a> {
    machine: &'a Machine,
    root: &'a Root,
    config: &'a Path,
    database: &'a Path,
    cache: &'a Path,
    /// Each database numbers its games from 1, and links mean those of an installed Lutris.
    answers_links: bool,
}

impl Install<'_> {
    fn read(&self, report: &mut Report) -> rusqlite::Result<()> {
        let database = LauncherDb::open(self.database)?;
        // Old versions have no categories.
        let mut categories = categories(&database).unwrap_or_default();
        for row in database.rows("games", COLUMNS)? {
            let (Some(id), Some(title)) = (row.text("id"), row.text("name")) else {
                let id = row.text("id").unwrap_or_default();
                report
                    .warn(self.database, format_args!("game {id} has no name. Name it in Lutris"));
                continue;
            };
            let identity =
                self.answers_links.then(|| format!("lutris:{}", links::id_in(self.root, &id)));
            let copy_of = copy_of(&row);
            if not_games::is_tool_or_launcher(&title, copy_of.as_deref()) {
                if let Some(identity) = identity {
                    report.not_a_game(identity);
                }
                continue;
            }
            let slug = row.text("slug").unwrap_or_default();
            let configured = !row.has("configpath") || row.text("configpath").is_some();
            let installed = row.flag("installed") && configured;
            let categories = categories.remove(&id).unwrap_or_default();
            let mut details = details(&row, &categories, self.obstacle(&row).filter(|_| installed));
            details.aliases.push(format!("lutris-slug:{slug}"));
            // Lutris refuses to run what is not installed. The link is no `install`, with which a
            // game would stay listed after it was deleted there.
            let link = if installed {
                format!("lutris:rungameid/{id}")
            } else {
                format!("lutris:install/{}", links::escape(&slug))
            };
            let game = SourceGame {
                // Lutris gives the number of a deleted game to the next one.
                id: links::id_in(self.root, format_args!("{id}/{slug}")),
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
            report.add_from(self.root, game, details);
        }
        report.mark_read(self.database);
        Ok(())
    }

    /// The file that its configuration names says more than the folder that it was installed in.
    fn obstacle(&self, row: &Row) -> Option<String> {
        match row.text("runner").as_deref() {
            Some("flatpak") => return needs::flatpak(self.machine, &row.text("service_id")?),
            Some("steam") => return None,
            _ => {}
        }
        let main_file = || {
            let name = format!("games/{}.yml", row.text("configpath")?);
            let file =
                first_file([self.root.path.join(&name), self.config.join("lutris").join(&name)])?;
            // Lutris reports its own damaged configurations.
            let settings = json::from_yaml(&Report::default().text(&file)?).ok()?;
            let path =
                json::text(&settings, "game/exe").or(json::text(&settings, "game/main_file"))?;
            Some(self.machine.expand_home(path)).filter(|path| path.is_absolute())
        };
        let needed =
            main_file().or_else(|| Some(self.machine.expand_home(&row.text("directory")?)))?;
        // Wine finds a file whatever its case.
        needs::path(self.machine, self.root, &needed)
            .filter(|_| Report::default().locate(&needed).is_none())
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

fn details(row: &Row, categories: &[String], obstacle: Option<String>) -> GameDetails {
    let mut details = needs::details_with(obstacle);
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
