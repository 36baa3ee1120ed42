//! Reads Bottles: the programs in its library, and those that the user has added to a bottle. `umu`
//! adds the games that have no bottle, and `playtime` reads Bottles' own count.

mod playtime;
mod umu;

use super::json::{self, entries, field, text, text_or_number};
use super::scanner::{Scanner, file_name, first_file};
use super::{availability, links, not_games, roms};
use crate::platform::{Launcher, LauncherRoot, Machine};
use playtime::{Totals, windows_path};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

pub fn is_data_folder(folder: &Path) -> bool {
    folder.join("bottles").is_dir()
        && ["library.yml", "data.yml"].iter().any(|name| folder.join(name).is_file())
}

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    for root in scanner.find_roots(machine, Launcher::Bottles, extra, is_data_folder) {
        let settings = yaml(&root.path.join("data.yml"), scanner);
        let custom = text(&settings, "custom_bottles_path").map(|path| machine.expand_home(path));
        let home = custom.unwrap_or(root.path.join("bottles"));
        let library_file = root.path.join("library.yml");
        let library = yaml(&library_file, scanner);
        scanner.mark_read(&library_file);

        let mut folders = scanner.list(&home);
        if folders.is_some() {
            scanner.mark_read(&home);
        }
        let totals = Totals::read(&root.path, scanner);
        let load = |folder: PathBuf, scanner: &mut Scanner| {
            let settings = yaml(&folder.join("bottle.yml"), scanner);
            Bottle { machine, root: &root, totals: &totals, folder, settings, listed: Vec::new() }
        };
        let mut bottles = BTreeMap::new();
        for folder in folders.get_or_insert_default() {
            let folder = bottle_folder(folder, scanner);
            bottles.insert(folder.clone(), load(folder, scanner));
        }
        // Steam games are left to the Steam reader.
        for (_, entry) in entries(&library).filter(|(_, entry)| field(entry, "steam") != true) {
            let name = text_or_number(entry, "bottle/name");
            let Some(folder) = text_or_number(entry, "bottle/path").or(name.clone()) else {
                continue;
            };
            let mut folder = bottle_folder(&home.join(folder), scanner);
            // Bottles goes by the name, so a bottle that has moved is still found.
            let has_program =
                |bottle: &&Bottle<'_>| bottle.name() == name && bottle.program_of(entry).is_some();
            if !folder.is_dir()
                && let Some(moved) = bottles.values().find(has_program)
            {
                folder = moved.folder.clone();
            }
            bottles
                .entry(folder.clone())
                .or_insert_with(|| load(folder, scanner))
                .listed
                .push(entry);
        }
        for bottle in bottles.values() {
            bottle.add_programs(&library_file, scanner);
        }
        umu::read(machine, &root, &library, scanner);
    }
}

/// Finds a bottle's real folder. A bottle that is stored elsewhere leaves a placeholder file with
/// its path.
fn bottle_folder(folder: &Path, scanner: &mut Scanner) -> PathBuf {
    text(&yaml(&folder.join("placeholder.yml"), scanner), "Path")
        .map_or(folder.into(), PathBuf::from)
}

fn yaml(path: &Path, scanner: &mut Scanner) -> Value {
    let text = scanner.read_text(path).unwrap_or_default();
    json::from_yaml(&text).map_err(|cause| scanner.warn_damaged(path, cause)).unwrap_or_default()
}

struct Bottle<'a> {
    machine: &'a Machine,
    root: &'a LauncherRoot,
    totals: &'a Totals,
    folder: PathBuf,
    /// Null if the bottle is missing or damaged.
    settings: Value,
    /// Its entries in the library.
    listed: Vec<&'a Value>,
}

impl Bottle<'_> {
    fn name(&self) -> Option<String> {
        text_or_number(&self.settings, "Name")
    }

    fn programs(&self) -> impl Iterator<Item = (&String, &Value)> {
        entries(field(&self.settings, "External_Programs"))
    }

    /// The program that a library entry stands for.
    fn program_of(&self, entry: &Value) -> Option<(&String, &Value)> {
        let id = text_or_number(entry, "id");
        let name = text_or_number(entry, "name");
        let by_name =
            || self.programs().find(|(_, program)| text_or_number(program, "name") == name);
        self.programs().find(|(key, _)| id.as_ref() == Some(key)).or_else(by_name)
    }

    fn add_programs(&self, library_file: &Path, scanner: &mut Scanner) {
        let mut in_library = BTreeSet::new();
        for entry in &self.listed {
            let program = self.program_of(entry);
            in_library.extend(program.map(|(id, _)| id));
            self.add(
                entry,
                program.map_or(&Value::Null, |(_, program)| program),
                library_file,
                scanner,
            );
        }
        for (_, program) in self.programs().filter(|(id, _)| !in_library.contains(id)) {
            self.add(&Value::Null, program, &self.folder.join("bottle.yml"), scanner);
        }
    }

    /// Whether the time of a program's file is its own. Bottles counts by file, so among programs
    /// that pass different games to one emulator or launcher, none has a count.
    fn owns_file(&self, program: &Value) -> bool {
        let file = |program| text(program, "path").map(windows_path);
        let others = self.programs().map(|(_, other)| other);
        let all: Vec<_> = others.filter(|other| file(other) == file(program)).collect();
        all.len() == 1 || all.into_iter().find(|other| !has_arguments(other)) == Some(program)
    }

    /// Why a program's file cannot be run, if it is missing.
    fn check_file(&self, path: &str) -> Option<String> {
        let file = match path.strip_prefix(r"C:\") {
            Some(rest) => self.folder.join("drive_c").join(rest.replace('\\', "/")),
            None => path.into(),
        };
        availability::check_wine_path(self.machine, self.root, &file)
    }

    /// Adds one game. Either the library's `entry` or the bottle's `program` may be null.
    fn add(&self, entry: &Value, program: &Value, origin: &Path, scanner: &mut Scanner) {
        let Some(name) = text_or_number(program, "name").or(text_or_number(entry, "name")) else {
            return scanner
                .warn(origin, "a program has no name and was skipped. Name it in Bottles");
        };
        let path = text(program, "path");
        // With arguments, a launcher's program starts one of its games.
        let runs_launcher = !has_arguments(program)
            && path.is_some_and(|path| not_games::is_tool_or_launcher(roms::base_name(path), None));
        if field(program, "removed") == true
            || runs_launcher
            || not_games::is_tool_or_launcher(&name, None)
        {
            return;
        }
        let folder_name = file_name(&self.folder);
        let bottle =
            self.name().or(text_or_number(entry, "bottle/name")).unwrap_or(folder_name.to_string());
        let mut command = self.machine.launcher_command(self.root);
        let unavailable_reason = availability::check_launcher(self.machine, self.root, &command)
            .or_else(|| availability::check_path(self.machine, self.root, &self.folder))
            .or_else(|| self.check_file(path?));
        // A name starts the first program that has it. Older versions of Bottles take only names.
        let first = self
            .programs()
            .find(|(_, other)| text_or_number(other, "name").as_ref() == Some(&name));
        let is_shadowed = first.is_some_and(|(_, first)| first != program);
        let id = text_or_number(program, "id").unwrap_or(name.clone());
        let [option, value] = if is_shadowed { ["--program-id", &id] } else { ["-p", &name] };
        command.extend(["run", "-b", &bottle, option, value].map(String::from));
        let identity = links::bottles_identity(&bottle, value);
        let mut details = availability::details_with_reason(unavailable_reason);
        details.aliases.push(links::bottles_identity(&bottle, &id));
        let grid = text(entry, "thumbnail").and_then(|thumbnail| thumbnail.strip_prefix("grid:"));
        let icon = text(entry, "icon").map(PathBuf::from).filter(|path| path.is_absolute());
        let mut game = SourceGame {
            id: links::scoped_id(self.root, format_args!("{folder_name}/{id}")),
            identity: Some(identity),
            title: text_or_number(entry, "name").unwrap_or(name),
            installed: true,
            cover: first_file(
                grid.map(|file| self.folder.join("grids").join(file)).into_iter().chain(icon),
            ),
            // The command runs for as long as the game does, so Tabshell can count the time too.
            launch: Some(Launch::Program { command, folder: None }),
            origin: Some(origin.into()),
            ..Default::default()
        };
        if let Some(path) = path
            && self.owns_file(program)
        {
            details.aliases.push(links::bottles_identity(&bottle, path));
            self.totals.add_to(&bottle, path, &mut game, &mut details);
        }
        scanner.add_from(self.root, game, details);
    }
}

fn has_arguments(program: &Value) -> bool {
    text_or_number(program, "arguments").is_some() && field(program, "arguments_enabled") != false
}
