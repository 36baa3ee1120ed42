//! Reads Bottles: the programs in its library, and those that the user has added to a bottle.

use super::json::{self, entries, field, text, text_or_number};
use super::scanner::{Scanner, file_name, first_file};
use super::{availability, links, not_games};
use crate::platform::{Launcher, LauncherRoot, Machine};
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

        // Group the library's entries by bottle. Steam games are left to the Steam reader.
        let mut bottles = BTreeMap::<PathBuf, Vec<&Value>>::new();
        for (_, entry) in entries(&library).filter(|(_, entry)| field(entry, "steam") != true) {
            if let Some(folder) =
                text_or_number(entry, "bottle/path").or(text_or_number(entry, "bottle/name"))
            {
                bottles.entry(bottle_folder(&home.join(folder), scanner)).or_default().push(entry);
            }
        }
        if let Some(folders) = scanner.list(&home) {
            for folder in folders {
                bottles.entry(bottle_folder(&folder, scanner)).or_default();
            }
            scanner.mark_read(&home);
        }
        for (folder, listed) in bottles {
            let settings = yaml(&folder.join("bottle.yml"), scanner);
            Bottle { machine, root: &root, folder, settings }.add_programs(
                &listed,
                &library_file,
                scanner,
            );
        }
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
    folder: PathBuf,
    /// Null if the bottle is missing or damaged.
    settings: Value,
}

impl Bottle<'_> {
    fn add_programs(&self, listed: &[&Value], library_file: &Path, scanner: &mut Scanner) {
        let programs = || entries(field(&self.settings, "External_Programs"));
        let mut in_library = BTreeSet::new();
        for entry in listed {
            let by_id = programs().find(|(id, _)| text_or_number(entry, "id").as_ref() == Some(id));
            let by_name = || {
                programs().find(|(_, program)| {
                    text_or_number(program, "name") == text_or_number(entry, "name")
                })
            };
            let program = by_id.or_else(by_name);
            in_library.extend(program.map(|(id, _)| id));
            self.add(
                entry,
                program.map_or(&Value::Null, |(_, program)| program),
                library_file,
                scanner,
            );
        }
        for (_, program) in programs().filter(|(id, _)| !in_library.contains(id)) {
            self.add(&Value::Null, program, &self.folder.join("bottle.yml"), scanner);
        }
    }

    /// Adds one game. Either the library's `entry` or the bottle's `program` may be null.
    fn add(&self, entry: &Value, program: &Value, origin: &Path, scanner: &mut Scanner) {
        let Some(name) = text_or_number(program, "name").or(text_or_number(entry, "name")) else {
            return scanner
                .warn(origin, "a program has no name and was skipped. Name it in Bottles");
        };
        if field(program, "removed") == true || not_games::is_tool_or_launcher(&name, None) {
            return;
        }
        let folder_name = file_name(&self.folder);
        let bottle = text_or_number(&self.settings, "Name")
            .or(text_or_number(entry, "bottle/name"))
            .unwrap_or(folder_name.to_string());
        let mut command = self.machine.launcher_command(self.root);
        let mut needed = [&*self.folder].into_iter().chain(text(program, "path").map(Path::new));
        let unavailable_reason = availability::check_launcher(self.machine, self.root, &command)
            .or_else(|| {
                needed.find_map(|path| availability::check_path(self.machine, self.root, path))
            });
        command.extend(["run", "-b", &bottle, "-p", &name].map(String::from));
        let grid = text(entry, "thumbnail").and_then(|thumbnail| thumbnail.strip_prefix("grid:"));
        let icon = text(entry, "icon").map(PathBuf::from).filter(|path| path.is_absolute());
        let id = text_or_number(program, "id").unwrap_or(name.clone());
        let game = SourceGame {
            id: links::scoped_id(self.root, format_args!("{folder_name}/{id}")),
            identity: Some(links::bottles_identity(&bottle, &name)),
            title: text_or_number(entry, "name").unwrap_or(name),
            installed: true,
            cover: first_file(
                grid.map(|file| self.folder.join("grids").join(file)).into_iter().chain(icon),
            ),
            // The command runs for as long as the game does, so Tabshell can count the time.
            launch: Some(Launch::Program { command, folder: None }),
            origin: Some(origin.into()),
            ..Default::default()
        };
        scanner.add_from(self.root, game, availability::details_with_reason(unavailable_reason));
    }
}
