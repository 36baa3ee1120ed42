//! The non-Steam games in an account's `shortcuts.vdf`.

use super::account::Account;
use super::binary_vdf::{Cursor, Field};
use crate::platform::Root;
use crate::sources::report::{Report, played_at};
use crate::sources::{links, not_games};
use tab_contracts::SourceGame;

#[derive(Default)]
struct Shortcut {
    appid: Option<u32>,
    name: String,
    program: String,
    options: String,
    hidden: bool,
    last_played: u32,
}

pub fn read(root: &Root, account: &Account, report: &mut Report) {
    let path = account.config.join("shortcuts.vdf");
    let Some(bytes) = report.bytes(&path) else {
        return;
    };
    let (shortcuts, intact) = parse(&bytes);
    if !intact {
        report.warn(
            &path,
            format_args!("it is damaged; {} shortcuts could be read", shortcuts.len()),
        );
    }
    for shortcut in shortcuts {
        // Old files store no id; Steam then derives it like this.
        let derived = || {
            crc32fast::hash(format!("{}{}", shortcut.program, shortcut.name).as_bytes()) | 1 << 31
        };
        let appid = shortcut.appid.filter(|&id| id != 0).unwrap_or_else(derived);
        let game_id = u64::from(appid) << 32 | 0x0200_0000;
        let identity = format!("steam-shortcut:{game_id}");
        let copy_of = links::started_by(&format!("{} {}", shortcut.program, shortcut.options));
        if not_games::is_tool_or_launcher(&shortcut.name, copy_of.as_deref()) {
            report.not_a_game(identity);
            continue;
        }
        let usage = account.usage.get(&appid);
        report.add(SourceGame {
            id: links::id_in(root, game_id),
            title: shortcut.name,
            label: Some("Steam shortcut".into()),
            identity: Some(identity),
            copy_of,
            installed: true,
            hidden: shortcut.hidden,
            playtime_minutes: usage.and_then(|usage| usage.minutes),
            last_played: played_at(shortcut.last_played.into()),
            cover: account.custom_cover(appid),
            launch: Some(links::open_in(root, format!("steam://rungameid/{game_id}"))),
            origin: Some(path.clone()),
            ..Default::default()
        });
    }
    report.mark_read(&path);
}

/// The complete shortcuts, and whether the file was whole.
fn parse(bytes: &[u8]) -> (Vec<Shortcut>, bool) {
    let (mut shortcuts, mut next) = (Vec::new(), Shortcut::default());
    let walked = Cursor(bytes).walk(None, |path, field| match (path, field) {
        ([_, _], Field::End) => shortcuts.push(std::mem::take(&mut next)),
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
