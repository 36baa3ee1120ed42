//! Whether an app is a game, according to `appcache/appinfo.vdf`.

use super::binary_vdf::{Cursor, Field};
use crate::sources::report::Report;
use std::collections::{HashMap, HashSet};
use std::path::Path;

/// The apps among `wanted` whose type is known, and whether each is a game.
pub fn read(root: &Path, wanted: &HashSet<u32>, report: &mut Report) -> HashMap<u32, bool> {
    let path = root.join("appcache/appinfo.vdf");
    let mut is_game = HashMap::new();
    if let Some(bytes) = report.bytes(&path)
        && parse(&bytes, wanted, &mut is_game).is_none()
    {
        report.warn(
            &path,
            "it is damaged or in an unknown format, so tools are told from games by name",
        );
    }
    is_game
}

fn parse(bytes: &[u8], wanted: &HashSet<u32>, is_game: &mut HashMap<u32, bool>) -> Option<()> {
    let mut file = Cursor(bytes);
    let (magic, _universe) = (file.u32()?, file.u32()?);
    let (entry_header, keys) = match magic {
        0x0756_4427 => (40, None),
        0x0756_4428 => (60, None),
        0x0756_4429 => {
            let (entries, table) = bytes.split_at_checked(file.u64()?.try_into().ok()?)?;
            file = Cursor(entries.get(16..)?);
            let mut table = Cursor(table);
            (60, Some((0..table.u32()?).map(|_| table.text()).collect::<Option<Vec<_>>>()?))
        }
        _ => return None,
    };
    let mut intact = Some(());
    while let Some(appid) = file.u32().filter(|&appid| appid != 0) {
        let size = file.u32()?;
        let entry = file.take(size as usize)?;
        if wanted.contains(&appid) {
            let walked = Cursor(entry.get(entry_header..)?).walk(keys.as_deref(), |path, field| {
                if let ([_, block, key], Field::Text(kind @ [_, ..])) = (path, field)
                    && block.eq_ignore_ascii_case(b"common")
                    && key.eq_ignore_ascii_case(b"type")
                {
                    let kinds = ["game", "demo", "mod", "beta"];
                    is_game.insert(
                        appid,
                        kinds.iter().any(|game| kind.eq_ignore_ascii_case(game.as_bytes())),
                    );
                }
            });
            intact = intact.and(walked);
        }
    }
    intact
}
