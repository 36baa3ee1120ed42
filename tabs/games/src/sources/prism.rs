//! Reads Prism Launcher. Each Minecraft instance is a game.

use super::json::{entries, field, items};
use super::scanner::{Scanner, file_name, first_file, played_at};
use super::{availability, links};
use crate::ini;
use crate::platform::{Launcher, LauncherRoot, Machine};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

const SETTINGS: &str = "prismlauncher.cfg";

pub fn is_data_folder(folder: &Path) -> bool {
    folder.join(SETTINGS).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    for root in scanner.find_roots(machine, Launcher::Prism, extra, is_data_folder) {
        let mut command = machine.launcher_command(&root);
        if root.flatpak.is_none() && extra.contains(&root.path) {
            command.extend(["--dir".into(), root.path.to_string_lossy().into()]);
        }
        read(machine, &root, &command, scanner);
    }
}

fn read(machine: &Machine, root: &LauncherRoot, launcher: &[String], scanner: &mut Scanner) {
    let settings = scanner.read_text(&root.path.join(SETTINGS)).unwrap_or_default();
    let folder =
        |key, default: &str| root.path.join(value(&settings, key).unwrap_or(default.into()));
    let instances = folder("InstanceDir", "instances");
    let icons = folder("IconsDir", "icons");
    let Some(paths) = scanner.list(&instances) else {
        if !instances.starts_with(&root.path) && !root.is_leftover {
            scanner.warn(&instances, "Prism Launcher keeps its instances here, but the folder is missing. Connect its drive");
        }
        return;
    };
    let groups = scanner.read_json(&instances.join("instgroups.json")).unwrap_or_default();
    let unavailable_reason = availability::check_launcher(machine, root, launcher);
    for path in paths {
        let id = file_name(&path);
        let file = path.join("instance.cfg");
        let Some(settings) = scanner.read_text(&file) else {
            continue;
        };
        let number = |key| value(&settings, key)?.parse::<i64>().ok();
        let icon = value(&settings, "iconKey").unwrap_or_default();
        let own_icons =
            ["png", "jpg", "jpeg", "webp"].map(|kind| icons.join(format!("{icon}.{kind}")));
        let copied_icons = ["minecraft", ".minecraft"].map(|name| path.join(name).join("icon.png"));
        let mut details = availability::details_with_reason(unavailable_reason.clone());
        details.collections = entries(field(&groups, "groups"))
            .filter(|(_, group)| items(field(group, "instances")).any(|member| *member == *id))
            .map(|(name, _)| name.clone())
            .collect();
        // Each installation of the launcher keeps its own count. Equal totals mean that the
        // instance was copied, so they count once.
        details.playtime_counter = value(&settings, "totalTimePlayed");
        let game = SourceGame {
            id: links::scoped_id(root, &id),
            title: value(&settings, "name").unwrap_or(id.to_string()),
            identity: Some(format!("prism:{id}")),
            installed: true,
            playtime_minutes: number("totalTimePlayed")
                .map(|seconds| seconds.max(0).cast_unsigned() / 60),
            last_played: number("lastLaunchTime")
                .and_then(|milliseconds| played_at(milliseconds / 1000)),
            cover: first_file(own_icons.into_iter().chain(copied_icons)),
            launch: Some(Launch::Launcher {
                command: [launcher, &["--launch".into(), id.to_string()]].concat(),
            }),
            folder: Some(path.clone()),
            origin: Some(file),
            ..Default::default()
        };
        scanner.add_from(root, game, details);
    }
    scanner.mark_read(&instances);
}

/// Reads a value in Qt's format: optional quotes, C escapes, and `\x` before a UTF-16 unit.
fn value(settings: &str, key: &str) -> Option<String> {
    let raw = ini::value(settings, key)?;
    let raw = raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(raw);
    let mut units = Vec::new();
    let mut characters = raw.chars().peekable();
    while let Some(mut character) = characters.next() {
        if character == '\\' {
            character = match characters.next() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some('x') => {
                    let digits: String =
                        (0..4).map_while(|_| characters.next_if(char::is_ascii_hexdigit)).collect();
                    units.extend(u16::from_str_radix(&digits, 16));
                    continue;
                }
                other => other.unwrap_or('\\'),
            };
        }
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
    Some(String::from_utf16_lossy(&units)).filter(|text| !text.trim().is_empty())
}

#[cfg(test)]
mod tests {
    #[test]
    fn values_are_read_as_qt_wrote_them() {
        for (line, expected) in [
            (r#"name="Sky, \"Block\"""#, r#"Sky, "Block""#),
            (r"name=Caf\xe9 \xd83d\xde00", "Café 😀"),
            (r"name=Pack \#2 C:\\", r"Pack #2 C:\"),
        ] {
            assert_eq!(super::value(line, "name").unwrap(), expected);
        }
    }
}
