//! Bottles: the programs in its library, and those that the user has added to a bottle.

use super::json::{self, entries, field, text, word};
use super::report::{Report, file_name, first_file};
use super::{links, needs, not_games};
use crate::platform::{Launcher, Machine, Root};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

pub fn fits(folder: &Path) -> bool {
    folder.join("bottles").is_dir()
        && ["library.yml", "data.yml"].iter().any(|name| folder.join(name).is_file())
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    for root in report.find_roots(machine, Launcher::Bottles, extra, fits) {
        let settings = yaml(&root.path.join("data.yml"), report);
        let custom = text(&settings, "custom_bottles_path").map(|path| machine.expand_home(path));
        let home = custom.unwrap_or(root.path.join("bottles"));
        let library_file = root.path.join("library.yml");
        let library = yaml(&library_file, report);
        report.mark_read(&library_file);

        // Each bottle's entries in the library. Steam's games are Steam's to list.
        let mut bottles = BTreeMap::<PathBuf, Vec<&Value>>::new();
        for (_, entry) in entries(&library).filter(|(_, entry)| field(entry, "steam") != true) {
            if let Some(folder) = word(entry, "bottle/path").or(word(entry, "bottle/name")) {
                bottles.entry(bottle_folder(&home.join(folder), report)).or_default().push(entry);
            }
        }
        if let Some(folders) = report.list(&home) {
            for folder in folders {
                bottles.entry(bottle_folder(&folder, report)).or_default();
            }
            report.mark_read(&home);
        }
        for (folder, listed) in bottles {
            let settings = yaml(&folder.join("bottle.yml"), report);
            Bottle { machine, root: &root, folder, settings }.add_programs(
                &listed,
                &library_file,
                report,
            );
        }
    }
}

/// A bottle that lies elsewhere leaves a file that says where.
fn bottle_folder(folder: &Path, report: &mut Report) -> PathBuf {
    text(&yaml(&folder.join("placeholder.yml"), report), "Path")
        .map_or(folder.into(), PathBuf::from)
}

fn yaml(path: &Path, report: &mut Report) -> Value {
    let text = report.text(path).unwrap_or_default();
    json::from_yaml(&text).map_err(|cause| report.damaged(path, cause)).unwrap_or_default()
}

struct Bottle<'a> {
    machine: &'a Machine,
    root: &'a Root,
    folder: PathBuf,
    /// Null if the bottle is missing or damaged.
    settings: Value,
}

impl Bottle<'_> {
    fn add_programs(&self, listed: &[&Value], library_file: &Path, report: &mut Report) {
        let programs = || entries(field(&self.settings, "External_Programs"));
        let mut in_library = BTreeSet::new();
        for entry in listed {
            let by_id = programs().find(|(id, _)| word(entry, "id").as_ref() == Some(id));
            let by_name =
                || programs().find(|(_, program)| word(program, "name") == word(entry, "name"));
            let program = by_id.or_else(by_name);
            in_library.extend(program.map(|(id, _)| id));
            self.add(
                entry,
                program.map_or(&Value::Null, |(_, program)| program),
                library_file,
                report,
            );
        }
        for (_, program) in programs().filter(|(id, _)| !in_library.contains(id)) {
            self.add(&Value::Null, program, &self.folder.join("bottle.yml"), report);
        }
    }

    /// Either of the library's `entry` and the bottle's `program` may be null.
    fn add(&self, entry: &Value, program: &Value, origin: &Path, report: &mut Report) {
        let Some(name) = word(program, "name").or(word(entry, "name")) else {
            return report
                .warn(origin, "a program has no name and was skipped. Name it in Bottles");
        };
        if field(program, "removed") == true || not_games::is_tool_or_launcher(&name, None) {
            return;
        }
        let folder_name = file_name(&self.folder);
        let bottle = word(&self.settings, "Name")
            .or(word(entry, "bottle/name"))
            .unwrap_or(folder_name.to_string());
        let mut command = self.machine.launcher_command(self.root);
        let mut needed = [&*self.folder].into_iter().chain(text(program, "path").map(Path::new));
        let obstacle = needs::launcher(self.machine, self.root, &command)
            .or_else(|| needed.find_map(|path| needs::path(self.machine, self.root, path)));
        command.extend(["run", "-b", &bottle, "-p", &name].map(String::from));
        let grid = text(entry, "thumbnail").and_then(|thumbnail| thumbnail.strip_prefix("grid:"));
        let icon = text(entry, "icon").map(PathBuf::from).filter(|path| path.is_absolute());
        let id = word(program, "id").unwrap_or(name.clone());
        let game = SourceGame {
            id: links::id_in(self.root, format_args!("{folder_name}/{id}")),
            identity: Some(links::bottles_identity(&bottle, &name)),
            title: word(entry, "name").unwrap_or(name),
            installed: true,
            cover: first_file(
                grid.map(|file| self.folder.join("grids").join(file)).into_iter().chain(icon),
            ),
            // Its command lasts as long as the game, so we can count the time.
            launch: Some(Launch::Program { command, folder: None }),
            origin: Some(origin.into()),
            ..Default::default()
        };
        report.add_from(self.root, game, needs::details_with(obstacle));
    }
}
