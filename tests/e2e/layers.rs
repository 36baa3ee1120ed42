//! The shell's modules import only those before them, as `docs/architecture.md` lists them.

use std::{fs, path::Path};

const ROOMS: [&str; 19] = [
    "text",
    "ids",
    "platform",
    "work",
    "desk",
    "journal",
    "store",
    "access",
    "loader",
    "door",
    "runner",
    "catalog",
    "composition",
    "services",
    "snapshot",
    "host",
    "window",
    "cli",
    "lib",
];

fn source_of(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_of(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

/// The modules that follow each `crate::`, be it one or a list.
fn imports(source: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for path in source.split("crate::").skip(1) {
        let word_at =
            |at: usize| path[at..].trim_start().split(|c: char| !c.is_alphanumeric()).next();
        let mut depth = 0;
        found.extend(word_at(0));
        for (at, c) in path.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') => found.extend(word_at(at + 1)),
                _ => {}
            }
        }
    }
    found.retain(|word| !word.is_empty());
    found
}

#[test]
fn imports_point_one_way() {
    assert_eq!(imports("use crate::{a::{b, c}, d}; crate::e::f(g, h)"), ["a", "d", "e"]);
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shell/src");
    let rank = |room: &str| ROOMS.iter().position(|known| *known == room);
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let room = path.file_stem().unwrap().to_str().unwrap();
        for used in imports(&source_of(&path)) {
            assert!(rank(used).is_some() && rank(used) <= rank(room), "{room} must not use {used}");
        }
    }
}
