//! Lutris: the table `games` of `pga.db`.

use super::launcher_db::{LauncherDb, Row};
use super::report::{Report, first_file, played_at};
use super::{links, not_games};
use crate::platform::{Machine, Root};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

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
];

pub fn fits(folder: &Path) -> bool {
    folder.join("pga.db").is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    let roots = report.find_roots(machine.lutris_roots(), extra, fits);
    for (index, root) in roots.into_iter().enumerate() {
        let answers_links =
            root.flatpak.is_some() || index == 0 && machine.data.join("lutris").exists();
        let (config, cache) = match root.flatpak {
            Some(_) => (root.path.join("../../config"), root.path.join("../../cache")),
            None => (machine.config.clone(), machine.cache.clone()),
        };
        let settings = [config.join("lutris/lutris.conf"), root.path.join("lutris.conf")];
        let moved = first_file(settings).and_then(|path| moved_database(&report.text(&path)?));
        let own = root.path.join("pga.db");
        let database = moved.filter(|_| answers_links).unwrap_or(own.clone());
        if database.is_file() {
            let install =
                Install { root: &root, database: &database, cache: &cache, answers_links };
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

fn moved_database(settings: &str) -> Option<PathBuf> {
    let mut pairs = settings.lines().filter_map(|line| line.split_once('='));
    let (_, path) = pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case("pga_path"))?;
    Some(path.trim().into())
}

struct Install<'a> {
    root: &'a Root,
    database: &'a Path,
    cache: &'a Path,
    /// Each database numbers its games from 1, and links mean those of an installed Lutris.
    answers_links: bool,
}

impl Install<'_> {
    fn read(&self, report: &mut Report) -> rusqlite::Result<()> {
        let database = LauncherDb::open(self.database)?;
        // Old versions have no categories.
        let hidden = hidden_ids(&database).unwrap_or_default();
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
                identity.into_iter().for_each(|identity| report.not_a_game(identity));
                continue;
            }
            let slug = row.text("slug").unwrap_or_default();
            let configured = !row.has("configpath") || row.text("configpath").is_some();
            report.add(SourceGame {
                // Lutris gives the number of a deleted game to the next one.
                id: links::id_in(self.root, format_args!("{id}/{slug}")),
                title,
                identity,
                copy_of,
                installed: row.flag("installed") && configured,
                hidden: row.flag("hidden") || hidden.contains(&id),
                playtime_minutes: row.number("playtime").map(|hours| (hours * 60.0).round() as u64),
                last_played: row.number("lastplayed").and_then(|time| played_at(time as i64)),
                cover: self.cover(&slug),
                folder: row.text("directory").map(PathBuf::from),
                launch: Some(links::open_in(self.root, format!("lutris:rungameid/{id}"))),
                origin: Some(self.database.into()),
                ..Default::default()
            });
        }
        report.mark_read(self.database);
        Ok(())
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

fn hidden_ids(database: &LauncherDb) -> rusqlite::Result<HashSet<String>> {
    let categories = database.rows("categories", &["id", "name"])?;
    let hidden = categories.iter().find(|row| row.text("name").as_deref() == Some(".hidden"));
    let Some(hidden) = hidden.map(|row| row.text("id")) else {
        return Ok(HashSet::new());
    };
    let members = database.rows("games_categories", &["game_id", "category_id"])?;
    let members = members.iter().filter(|row| row.text("category_id") == hidden);
    Ok(members.filter_map(|row| row.text("game_id")).collect())
}
