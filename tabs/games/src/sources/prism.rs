//! Prism Launcher: each Minecraft instance is a game.

use super::json::{entries, field, items};
use super::report::{Report, file_name, first_file, played_at};
use super::{links, needs};
use crate::ini;
use crate::platform::{Launcher, Machine, Root};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

const SETTINGS: &str = "prismlauncher.cfg";

pub fn fits(folder: &Path) -> bool {
    folder.join(SETTINGS).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    for root in report.find_roots(machine, Launcher::Prism, extra, fits) {
        let mut command = machine.launcher_command(&root);
        if root.flatpak.is_none() && extra.contains(&root.path) {
            command.extend(["--dir".into(), root.path.to_string_lossy().into()]);
        }
        read(machine, &root, &command, report);
    }
}

fn read(machine: &Machine, root: &Root, launcher: &[String], report: &mut Report) {
    let settings = report.text(&root.path.join(SETTINGS)).unwrap_or_default();
    let folder =
        |key, default: &str| root.path.join(value(&settings, key).unwrap_or(default.into()));
    let (instances, icons) = (folder("InstanceDir", "instances"), folder("IconsDir", "icons"));
    let Some(paths) = report.list(&instances) else {
        if !instances.starts_with(&root.path) && !root.leftover {
            report.warn(&instances, "Prism Launcher keeps its instances here, but the folder is missing. Connect its drive");
        }
        return;
    };
    let groups = report.json(&instances.join("instgroups.json")).unwrap_or_default();
    let obstacle = needs::launcher(machine, root, launcher);
    for path in paths {
        let (id, file) = (file_name(&path), path.join("instance.cfg"));
        let Some(settings) = report.text(&file) else {
            continue;
        };
        let number = |key| value(&settings, key)?.parse::<i64>().ok();
        let icon = value(&settings, "iconKey").unwrap_or_default();
        let own_icons =
            ["png", "jpg", "jpeg", "webp"].map(|kind| icons.join(format!("{icon}.{kind}")));
        let copied_icons = ["minecraft", ".minecraft"].map(|name| path.join(name).join("icon.png"));
        let mut details = needs::details_with(obstacle.clone());
        details.collections = entries(field(&groups, "groups"))
            .filter(|(_, group)| items(field(group, "instances")).any(|member| *member == *id))
            .map(|(name, _)| name.clone())
            .collect();
        // Each copy of the launcher counts by itself, unless the instance was copied as it is.
        details.playtime_counter = value(&settings, "totalTimePlayed");
        let game = SourceGame {
            id: links::id_in(root, &id),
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
        report.add_from(root, game, details);
    }
    report.mark_read(&instances);
}

/// A value as Qt writes it: perhaps quoted, with C's escapes, and `\x` before a UTF-16 unit.
fn value(settings: &str, key: &str) -> Option<String> {
    let raw = ini::value(settings, key)?;
    let raw = raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(raw);
    let mut units = Vec::new();
    let mut letters = raw.chars().peekable();
    while let Some(mut letter) = letters.next() {
        if letter == '\\' {
            letter = match letters.next() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some('x') => {
                    let digits: String =
                        (0..4).map_while(|_| letters.next_if(char::is_ascii_hexdigit)).collect();
                    units.extend(u16::from_str_radix(&digits, 16));
                    continue;
                }
                other => other.unwrap_or('\\'),
            };
        }
        units.extend_from_slice(letter.encode_utf16(&mut [0; 2]));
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
