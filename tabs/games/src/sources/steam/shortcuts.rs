//! Reads the non-Steam games in an account's `shortcuts.vdf`.

use super::account::Account;
use super::art::CoverFolders;
use super::binary_vdf::{Cursor, Field};
use crate::platform::{LauncherRoot, Machine};
use crate::sources::scanner::{Scanner, played_at};
use crate::sources::{Target, availability, links, not_games, roms};
use std::collections::HashSet;
use std::path::Path;
use tab_contracts::SourceGame;

#[derive(Default)]
struct Shortcut {
    appid: Option<u32>,
    name: String,
    program: String,
    options: String,
    hidden: bool,
    tags: Vec<String>,
    last_played: u32,
}

impl Shortcut {
    /// The whole command. Steam runs it through a shell, which expands the home folder.
    fn command(&self, home: &Path) -> String {
        let home = home.display();
        let options = format!(" {}", self.options)
            .replace("$HOME/", &format!("{home}/"))
            .replace(" ~/", &format!(" {home}/"));
        format!("{}{options}", self.program)
    }
}

/// `tools` are the identities of the apps that are not games.
pub fn read(
    machine: &Machine,
    root: &LauncherRoot,
    account: &Account,
    art: &CoverFolders,
    tools: &HashSet<String>,
    scanner: &mut Scanner,
) {
    let path = account.config.join("shortcuts.vdf");
    let Some(bytes) = scanner.read_bytes(&path) else {
        return;
    };
    let (shortcuts, intact) = parse(&bytes);
    if !intact {
        scanner.warn(
            &path,
            format_args!("it is damaged; {} shortcuts could be read", shortcuts.len()),
        );
    }
    for shortcut in shortcuts {
        // Old files store no id. This is how Steam derives one for them.
        let derived = || {
            crc32fast::hash(format!("{}{}", shortcut.program, shortcut.name).as_bytes()) | 1 << 31
        };
        let appid = shortcut.appid.filter(|&id| id != 0).unwrap_or_else(derived);
        let game_id = u64::from(appid) << 32 | 0x0200_0000;
        let identity = format!("steam-shortcut:{game_id}");
        let mut target = Target::of(&shortcut.command(&machine.home));
        // A tool's arguments say which game it runs, in whatever form it takes them.
        if target.has_app_arguments {
            target.copy_of.take_if(|app| tools.contains(app));
        }
        if not_games::is_tool_or_launcher(&shortcut.name, target.copy_of.as_deref()) {
            scanner.mark_not_a_game(identity);
            continue;
        }
        let usage = account.usage.get(&appid);
        let mut app_categories = account.categories.get(&appid).cloned().unwrap_or_default();
        if !account.has_collections {
            for tag in &shortcut.tags {
                app_categories.add_tag(tag);
            }
        }
        let rom = if target.runs_retroarch() { target.rom.as_deref() } else { None };
        let rom = rom.map(|rom| Path::new(roms::split_archive(rom).0));
        let missing = [program_of(&shortcut.program)].into_iter().chain(rom).find(|needed| {
            let places = machine.host_paths(root, needed);
            !places.is_empty()
                && places.iter().all(|path| scanner.find_ignoring_case(path).is_none())
        });
        let mut details =
            availability::details_with_reason(missing.map(availability::missing_message));
        target.describe(&mut details);
        details.newly_counted_minutes = Some(usage.map_or(0, |usage| usage.offline_minutes));
        details.collections = app_categories.collections;
        details.favourite = app_categories.favourite;
        let game = SourceGame {
            id: links::scoped_id(root, game_id),
            title: shortcut.name,
            label: Some("Steam shortcut".into()),
            identity: Some(identity),
            copy_of: target.copy_of,
            installed: true,
            hidden: shortcut.hidden || app_categories.hidden,
            playtime_minutes: usage.and_then(|usage| usage.minutes),
            last_played: played_at(shortcut.last_played.into())
                .max(usage.and_then(|usage| usage.last_played)),
            cover: art.cover(appid, scanner),
            launch: Some(links::open_in(root, format!("steam://rungameid/{game_id}"))),
            origin: Some(path.clone()),
            ..Default::default()
        };
        scanner.add_from(root, game, details);
    }
    scanner.mark_read(&path);
}

/// The program in a shortcut's `Exe` field, or an empty path if it is unclear. The field is usually
/// a quoted path, but users also type whole commands into it.
fn program_of(field: &str) -> &Path {
    let field = field.trim();
    Path::new(match field.chars().next() {
        Some(quote @ ('"' | '\'')) => field.split(quote).nth(1).unwrap_or_default(),
        _ if field.contains(' ') => "",
        _ => field,
    })
}

/// Returns the shortcuts that could be read, and whether the file was undamaged.
fn parse(bytes: &[u8]) -> (Vec<Shortcut>, bool) {
    let mut shortcuts = Vec::new();
    let mut next = Shortcut::default();
    let walked = Cursor(bytes).walk(None, |path, field| match (path, field) {
        ([_, _], Field::End) => shortcuts.push(std::mem::take(&mut next)),
        ([_, _, block, _], tag) if block.eq_ignore_ascii_case(b"tags") => {
            next.tags.extend(tag.text())
        }
        ([_, _, key], field) => match (&*key.to_ascii_lowercase(), field) {
            (b"appid", Field::Number(id)) => next.appid = Some(id),
            (b"appname", Field::Text(text)) => next.name = String::from_utf8_lossy(text).into(),
            (b"exe", Field::Text(text)) => next.program = String::from_utf8_lossy(text).into(),
            (b"launchoptions", Field::Text(text)) => {
                next.options = String::from_utf8_lossy(text).into()
            }
            (b"ishidden", Field::Number(flag)) => next.hidden = flag != 0,
            (b"lastplaytime", Field::Number(time)) => next.last_played = time,
            _ => {}
        },
        _ => {}
    });
    (shortcuts, walked.is_some())
}
